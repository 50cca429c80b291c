//! Bonzomatic.

use crate::harness::*;

/// This is how a shader for Bonzomatic starts.
pub const BONZOMATIC: &str = "#version 410 core
uniform float fGlobalTime; uniform vec2 v2Resolution; uniform sampler1D texFFT;
uniform sampler2D texPreviousFrame, texLogo;
layout(location = 0) out vec4 out_color;\n";

#[test]
fn bonzomatic_has_its_textures_and_its_last_frame() {
    let mut fixture = frag(format!("{BONZOMATIC}layout(r32ui) uniform coherent uimage2D[3] computeTex;
uniform float fMidiKnob; float long = 3 / 2;
float level(sampler1D spectrum) {{ return texture(spectrum, 1).r + texelFetch(spectrum, 3, 0).r; }}
void main() {{
  vec4 last = texture(texPreviousFrame, vec2(0.5));
  out_color = vec4(last.r + long / 5, last.a * fGlobalTime + level(texFFT) + fMidiKnob, texture(texLogo, vec2(0.25, 0.75)).b, 0);
}}"));
    let picture = image::RgbImage::from_fn(2, 2, |_, y| [0, 0, 128 * y as u8].into());
    fixture.write_picture("logo.png", picture);
    let settings = r#"{ "textures": { "texLogo": "logo.png", },  }"#;
    fixture.write("config.json", settings);
    fixture.given("--time 0.2 --fps 10").draws([153, 51, 55]);

    fixture.write("a.frag", format!("{BONZOMATIC}layout(r32ui) uniform uimage2D[3] computeTex;\nvoid main() {{ out_color = imageLoad(computeTex[0], ivec2(0)); }}"));
    fixture.fails(&["Bonzomatic's compute textures", "a.frag:6"]);
}
