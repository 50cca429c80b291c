//! The ways that ordinary files name their includes and pictures, and files that are not GLSL.

use crate::harness::*;

const SHOW: &str =
    "uniform sampler2D u_tex0; void main() { gl_FragColor = texture2D(u_tex0, vec2(0.25, 0.75)); }";

#[test]
fn every_way_to_write_an_include_finds_the_file() {
    let mut fixture = Fixture::default();
    fixture.write(".vscode/settings.json", "{}");
    fixture.write("lib/ink.glsl", "vec3 ink() { return vec3(0, 1, 0); }");
    for line in [
        "#pragma include \"../lib/ink.glsl\"",
        "#include ../lib/ink.glsl;",
        "#include '../lib/ink';",
        "#include \"file://../lib/ink.glsl\"",
        "#include \"lib/ink.glsl\"",
        "#include /lib/ink",
    ] {
        fixture.write("src/a.frag", format!("{line}\n{}", shader("ink()")));
        fixture.given("src/a.frag").draws(GREEN);
    }
}

#[test]
fn a_file_may_be_included_twice_and_a_template_still_is() {
    let counts = "float count() { float sum = 0.0;\n#include \"step.glsl\"\n#include \"step.glsl\"\nreturn sum; }\n";
    let templates = "#define T float\n#include \"twice.glsl\"\n#undef T\n#define T int\n#include \"twice.glsl\"\n";
    let holds = "twice(one()) == count() && twice(2) == 4";
    let mut fixture = testing(&[templates, counts].concat(), holds);
    let text =
        "struct Ink { float level; };\nconst float ONE = 1.0;\nfloat one() { return ONE; }\n";
    fixture.write("base.glsl", text);
    let text = "#include \"base.glsl\"\nT twice(T x) { return x + x; }\n";
    fixture.write("twice.glsl", text);
    fixture.write("step.glsl", "sum += 1.0;\n");

    fixture.draws(GREEN);
}

#[test]
fn a_picture_is_named_in_a_comment_in_the_settings_or_after_the_shader() {
    let mut fixture = frag(SHOW);
    fixture.write_corners("corners.png");
    fixture.given("corners.png").draws(RED);

    let commented = fixture.replacing("u_tex0;", "u_tex0; // corners.png\n");
    commented.draws(RED);
    let text = "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel1, vec2(0.25)); }";
    fixture.write("src/b.glsl", text);
    let settings =
        "{ // a comment\n\"shader-toy.textures\": { \"1\": \"file://./corners.png\", }, }";
    fixture.write(".vscode/settings.json", settings);
    fixture.given("src/b.glsl").draws(BLUE);
}

#[test]
fn glsl_canvas_has_its_textures_in_the_settings() {
    let mut fixture = Fixture::default();
    fixture.write_corners("corners.png");
    let settings = r#"{ "glsl-canvas.textures": { "0": "./corners.png", "1": "corners.png?repeat=true", "2": "gone.png" } }"#;
    fixture.write(".vscode/settings.json", settings);
    for (name, colour) in [
        ("u_texture_0", GREEN),
        ("u_tex0", GREEN),
        ("u_texture_1", RED),
    ] {
        let text = format!(
            "uniform sampler2D {name}, u_texture_2; void main() {{ gl_FragColor = texture2D({name}, vec2(1.25, 0.75)); }}"
        );
        fixture.write("src/a.frag", text);
        fixture.given("src/a.frag").draws(colour);
    }
    fixture.write("a.frag", SHOW.replace("u_tex0", "u_texture_2"));
    assert_snapshot!(fixture.errors(), @".vscode/settings.json:1:88: error: cannot use the texture `gone.png`: there is no such file");
}

#[test]
fn a_graphs_functions_can_use_its_variables() {
    let graph = |text: &str| frag(text).render();
    let expected = graph("y = x * 0.5;");
    for text in [
        "float slope = 0.5;\nfloat line(float at) { return at * slope; }\ny = line(x);",
        "float one = 1.0, along = x * one; float line() { return along * 0.5; } y = line();",
        "float sum = 0.0; void add() { sum += 0.25; } add(); add(); y = x * sum;",
        "float y = x; y = y * 0.5;",
    ] {
        assert!(graph(text) == expected, "{text}");
    }
}

#[test]
fn deep_and_unusual_pictures_keep_their_values() {
    use exr::prelude::{Image, SpecificChannels, WritableImage};
    let mut fixture = frag(SHOW);
    let grey = SpecificChannels::build()
        .with_channel("Y")
        .with_pixel_fn(|_| (0.4_f32,));
    let mut bytes = std::io::Cursor::new(Vec::new());
    let picture = Image::from_channels((2, 2), grey);
    picture.write().to_buffered(&mut bytes).unwrap();
    fixture.write("grey.exr", bytes.into_inner());
    fixture.given("grey.exr").draws([102; 3]);
    let radiance = b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x40\x80\xC0\x80";
    fixture.write("a.hdr", radiance);
    fixture.given("a.hdr").draws([64, 128, 191]);
    let deep = image::ImageBuffer::from_pixel(1, 1, image::Rgb([0x8080_u16; 3]));
    fixture.write_picture("deep.png", deep);
    fixture.write("b.frag", "#iChannel0 \"deep.png\"\n#iChannel0::SRGB \"true\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }");
    fixture.given("b.frag").draws([55; 3]);
    fixture.write("a.dds", "DDS |");
    fixture.given("a.dds").fails(&["a.dds", "DDS format"]);
}

#[test]
fn a_range_with_no_value_starts_inside_it() {
    let head = "#iUniform float level in { 0.2, 0.6 }";
    let fixture = colouring(
        head,
        "saturate(level) + iMouseButton.x + iChannelResolution[9].x",
    );
    fixture.draws([51; 3]);
    let godot = "shader_type canvas_item; uniform float level : hint_range(0.2, 0.6); void fragment() { COLOR = vec4(vec3(level), 1); }";
    file("a.gdshader", godot).draws([153; 3]);
}

#[test]
fn a_file_of_both_stages_runs_both() {
    let text = "varying vec3 ink; uniform float level; // = 0.2
#if defined(VERTEX)
attribute vec4 VertexCoord; uniform mat4 MVPMatrix;
void main() { ink = vec3(level, 0, 0); gl_Position = MVPMatrix * VertexCoord; }
#elif defined(FRAGMENT)
void main() { gl_FragColor = vec4(ink + vec3(0, 2 * level, 0), 1); }
#endif";
    frag(text).draws([51, 102, 0]);
}

#[test]
fn glslviewer_blends_over_black_only_when_it_is_named() {
    let text = "void main() { gl_FragColor = vec4(0.4, 0.8, 1.0, 0.5); }";
    let fixture = frag(text);
    fixture.draws([102, 204, 255]);
    fixture.given("--host glslviewer").draws([51, 102, 128]);
    frag(format!("// host application\n// host glslViewer\n{text}")).draws([51, 102, 128]);
}

#[test]
fn other_languages_are_named() {
    let hlsl = "float4 shade(float2 uv : TEXCOORD0) : SV_Target { return 1; }";
    assert_snapshot!(frag(hlsl).errors(), @"a.frag:1:37: error: this shader is HLSL (firebox runs GLSL and Godot's language, so port it first)");
    let wgsl = "@fragment fn shade() -> @location(0) vec4f { return vec4f(1.0); }";
    frag(wgsl).fails(&["a.frag:1", "is WGSL"]);
    frag("#include <metal_stdlib>\nusing namespace metal;").fails(&["a.frag:1", "Metal"]);
    let glslify = "#pragma glslify: fbm = require('glsl-fbm')\nvoid main() { gl_FragColor = vec4(fbm(1.0)); }";
    frag(glslify).fails(&["a.frag:1", "needs glslify"]);
}
