//! The ways that ordinary files name their includes and pictures, and files that are not GLSL.

use firebox_testing::{BLUE, GREEN, RED, Scratch, asserting, shader};

const SHOW: &str =
    "uniform sampler2D u_tex0; void main() { gl_FragColor = texture2D(u_tex0, vec2(0.25, 0.75)); }";

#[test]
fn every_way_to_write_an_include_finds_the_file() {
    let scratch = Scratch::new();
    scratch.write(".vscode/settings.json", "{}");
    scratch.write("lib/ink.glsl", "vec3 ink() { return vec3(0, 1, 0); }");
    for line in [
        "#pragma include \"../lib/ink.glsl\"",
        "#include ../lib/ink.glsl;",
        "#include '../lib/ink';",
        "#include \"file://../lib/ink.glsl\"",
        "#include \"lib/ink.glsl\"",
        "#include /lib/ink",
    ] {
        scratch.write("src/a.frag", format!("{line}\n{}", shader("ink()")));
        scratch.draws("src/a.frag", GREEN);
    }
}

#[test]
fn a_file_may_be_included_twice_and_a_template_still_is() {
    let scratch = Scratch::new();
    scratch.write(
        "base.glsl",
        "struct Ink { float level; };\nconst float ONE = 1.0;\nfloat one() { return ONE; }\n",
    );
    scratch.write(
        "twice.glsl",
        "#include \"base.glsl\"\nT twice(T x) { return x + x; }\n",
    );
    scratch.write("step.glsl", "sum += 1.0;\n");
    let counts = "float count() { float sum = 0.0;\n#include \"step.glsl\"\n#include \"step.glsl\"\nreturn sum; }\n";
    let templates = "#define T float\n#include \"twice.glsl\"\n#undef T\n#define T int\n#include \"twice.glsl\"\n";
    scratch.write(
        "a.frag",
        [
            templates,
            counts,
            &asserting("twice(one()) == count() && twice(2) == 4"),
        ]
        .concat(),
    );
    scratch.draws("a.frag", GREEN);
}

#[test]
fn a_picture_is_named_in_a_comment_in_the_settings_or_after_the_shader() {
    let scratch = Scratch::with(SHOW);
    scratch.write_corners("corners.png");
    scratch.draws("a.frag corners.png", RED);
    scratch
        .run("render a.frag corners.png corners.png -o b.png")
        .fails(&["u_tex1"]);
    scratch.write(
        "a.frag",
        SHOW.replace("u_tex0;", "u_tex0; // corners.png\n"),
    );
    scratch.draws("a.frag", RED);
    scratch.write(
        "src/b.glsl",
        "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel1, vec2(0.25)); }",
    );
    scratch.write(
        ".vscode/settings.json",
        "{ // a comment\n\"shader-toy.textures\": { \"1\": \"file://./corners.png\", }, }",
    );
    scratch.draws("src/b.glsl", BLUE);
}

#[test]
fn glsl_canvas_has_its_textures_in_the_settings() {
    let scratch = Scratch::new();
    scratch.write_corners("corners.png");
    scratch.write(
        ".vscode/settings.json",
        r#"{ "glsl-canvas.textures": { "0": "./corners.png", "1": "corners.png?repeat=true", "2": "gone.png" } }"#,
    );
    for (name, colour) in [
        ("u_texture_0", GREEN),
        ("u_tex0", GREEN),
        ("u_texture_1", RED),
    ] {
        let text = format!(
            "uniform sampler2D {name}, u_texture_2; void main() {{ gl_FragColor = texture2D({name}, vec2(1.25, 0.75)); }}"
        );
        scratch.write("src/a.frag", text);
        scratch.draws("src/a.frag", colour);
    }
    scratch.write("a.frag", SHOW.replace("u_tex0", "u_texture_2"));
    scratch
        .run("check a.frag")
        .fails(&["settings.json:1", "gone.png"]);
}

#[test]
fn a_graphs_functions_can_use_its_variables() {
    let graph = |text: &str| Scratch::with(text).render("a.frag");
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
    let scratch = Scratch::with(SHOW);
    let grey = SpecificChannels::build()
        .with_channel("Y")
        .with_pixel_fn(|_| (0.4_f32,));
    Image::from_channels((2, 2), grey)
        .write()
        .to_file(scratch.path("grey.exr"))
        .unwrap();
    scratch.draws("a.frag grey.exr", [102; 3]);
    scratch.write(
        "a.hdr",
        b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x40\x80\xC0\x80",
    );
    scratch.draws("a.frag a.hdr", [64, 128, 191]);
    image::ImageBuffer::from_pixel(1, 1, image::Rgb([0x8080_u16; 3]))
        .save(scratch.path("deep.png"))
        .unwrap();
    scratch.write("b.frag", "#iChannel0 \"deep.png\"\n#iChannel0::SRGB \"true\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }");
    scratch.draws("b.frag", [55; 3]);
    scratch.write("a.dds", "DDS |");
    scratch
        .run("render a.frag a.dds -o b.png")
        .fails(&["a.dds", "DDS format"]);
}

#[test]
fn a_range_with_no_value_starts_inside_it() {
    let scratch = Scratch::with(format!(
        "#iUniform float level in {{ 0.2, 0.6 }}\n{}",
        shader("saturate(level) + iMouseButton.x + iChannelResolution[9].x")
    ));
    scratch.draws("a.frag", [51; 3]);
    scratch.write("a.gdshader", "shader_type canvas_item; uniform float level : hint_range(0.2, 0.6); void fragment() { COLOR = vec4(vec3(level), 1); }");
    scratch.draws("a.gdshader", [153; 3]);
}

#[test]
fn a_file_of_both_stages_runs_both() {
    let scratch = Scratch::with(
        "varying vec3 ink; uniform float level; // = 0.2
#if defined(VERTEX)
attribute vec4 VertexCoord; uniform mat4 MVPMatrix;
void main() { ink = vec3(level, 0, 0); gl_Position = MVPMatrix * VertexCoord; }
#elif defined(FRAGMENT)
void main() { gl_FragColor = vec4(ink + vec3(0, 2 * level, 0), 1); }
#endif",
    );
    scratch.draws("a.frag", [51, 102, 0]);
}

#[test]
fn glslviewer_blends_over_black_only_when_it_is_named() {
    let text = "void main() { gl_FragColor = vec4(0.4, 0.8, 1.0, 0.5); }";
    let scratch = Scratch::with(text);
    scratch.draws("a.frag", [102, 204, 255]);
    scratch.draws("a.frag --host glslviewer", [51, 102, 128]);
    scratch.write(
        "a.frag",
        format!("// host application\n// host glslViewer\n{text}"),
    );
    scratch.draws("a.frag", [51, 102, 128]);
    assert_eq!(scratch.run("check a.frag --host unity").status, Some(2));
}

#[test]
fn other_languages_are_named() {
    for (text, name) in [
        (
            "float4 shade(float2 uv : TEXCOORD0) : SV_Target { return 1; }",
            "is HLSL",
        ),
        (
            "@fragment fn shade() -> @location(0) vec4f { return vec4f(1.0); }",
            "is WGSL",
        ),
        ("#include <metal_stdlib>\nusing namespace metal;", "Metal"),
        (
            "#pragma glslify: fbm = require('glsl-fbm')\nvoid main() { gl_FragColor = vec4(fbm(1.0)); }",
            "needs glslify",
        ),
    ] {
        Scratch::with(text)
            .run("check a.frag")
            .fails(&[name, "a.frag:1"]);
    }
}
