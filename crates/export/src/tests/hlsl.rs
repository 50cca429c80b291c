//! The text of exports in HLSL.

use firebox_core::files::MemoryFiles;
use insta::assert_snapshot;

use super::{ExportCase, assert_constructs};
use crate::Blend;
use crate::ExportTarget::{Hlsl, Unity, Unreal};

const CONTROLS: &str = r#"// ENDCG in a comment.

#iChannel0 "wood.png"
#iChannel0::WrapMode "Mirror"
uniform float speed; // = 1.5 in 0..5 How "fast" it's going (roughly), ENDCG
uniform int octaves; // = 3 in 1..8
uniform bool smoke;  // = true
uniform vec3 tint;   // = 1, 0.5, 0 color
uniform vec2 Time;   // = 1, -2
uniform int stage;   // = flame of noise|flame
uniform mat2 turn;
const float PI = 3.0;

vec4 read(sampler2D picture, vec2 at) {
    return texture(picture, at) + texelFetch(picture, ivec2(at), 0);
}

vec4 wood(vec2 at) {
    return read(iChannel0, turn * at) + textureLodOffset(iChannel0, at, 0.0, ivec2(1, 2));
}

void mainImage(out vec4 color, in vec2 coord) {
    color = wood(coord + Time) * vec4(tint, smoke) * speed * PI * float(octaves + stage);
}
"#;

fn with_controls(blend: Blend) -> ExportCase {
    let mut case = ExportCase::of(CONTROLS);
    case.files = MemoryFiles::of(&[("a.frag", CONTROLS), ("wood.png", "")]);
    case.settings.blend = blend;
    case
}

#[test]
fn constructs() {
    assert_constructs("hlsl", Hlsl);
}

#[test]
fn what_fxc_refuses_is_rewritten() {
    assert_snapshot!(ExportCase::of(include_str!("hlsl_traps.frag")).text(Hlsl));
}

#[test]
fn shader_graph_gets_the_controls_as_arguments() {
    assert_snapshot!(with_controls(Blend::Opaque).text(Hlsl));
}

#[test]
fn unity_gets_the_controls_as_properties() {
    assert_snapshot!(with_controls(Blend::Alpha).text(Unity));
}

#[test]
fn unreal_gets_the_controls_as_inputs() {
    assert_snapshot!(with_controls(Blend::Premultiplied).text(Unreal));
}

#[test]
fn unity_has_each_blend() {
    for (blend, line) in [
        (Blend::Opaque, "\"Geometry\" }\n        Cull Off"),
        (Blend::Premultiplied, "Blend One OneMinusSrcAlpha\n"),
        (Blend::Additive, "Blend One One\n"),
    ] {
        assert!(with_controls(blend).text(Unity).contains(line), "{blend:?}");
    }
}

#[test]
fn unity_is_told_how_to_import_and_bind_a_texture() {
    let files = with_controls(Blend::Opaque).run(Unity).unwrap().other_files;
    let metas = files.iter().filter(|(name, _)| name.ends_with(".meta"));
    let text: String = metas
        .map(|(name, bytes)| format!("# {name}\n{}", String::from_utf8_lossy(bytes)))
        .collect();
    assert_snapshot!(text);
}

#[test]
fn a_function_that_hlsl_lacks_is_refused_at_its_line() {
    let text = "#version 400\nout vec4 color;\nvoid main() {\n    color = vec4(bitfieldExtract(int(gl_FragCoord.x), 1, 2));\n}";
    let said = ExportCase::of(text).text(Hlsl);
    assert!(
        said.contains("a.frag:4:") && said.contains("`bitfieldExtract`"),
        "{said}"
    );
}
