//! three.js, p5.js, ISF, twigl and Bonzomatic.

use crate::support::{BLUE, GREEN, RED, Scratch, WHITE, asserting, rgb};

const BONZOMATIC: &str = "#version 410 core
uniform float fGlobalTime; uniform vec2 v2Resolution; uniform sampler1D texFFT;
uniform sampler2D texPreviousFrame, texLogo;
layout(location = 0) out vec4 out_color;\n";

/// The colours at the top left and the bottom left.
fn left_corners(scratch: &Scratch, arguments: &str) -> [[u8; 3]; 2] {
    let picture = scratch.render(arguments);
    [rgb(&picture, 0, 0), rgb(&picture, 0, 47)]
}

#[test]
fn three_has_its_chunks_and_its_camera() {
    let scratch = Scratch::with(
        "#include <common>\nvarying vec3 vNormal;
void main() { gl_FragColor = vec4(saturate(-PI), 0.5, dot(vNormal, normalize(cameraPosition)), 1.0);
#include <tonemapping_fragment>\n#include <colorspace_fragment>\n}",
    );
    scratch.draws("a.frag", [0, 188, 255]);
    scratch.write(
        "a.frag",
        "void main() {\n#include <lights_fragment_begin>\n}",
    );
    scratch
        .run("check a.frag")
        .fails(&["three.js", "lights_fragment_begin"]);
    scratch.write(
        "a.frag",
        "void main() { csm_DiffuseColor.rg = vec2(0.0, 0.5); csm_Roughness = PI; }",
    );
    scratch.draws("a.frag", [0, 188, 255]);
    scratch.write("a.frag", "void mainImage(const in vec4 before, const in vec2 uv, out vec4 after) { after = before.bgra; }");
    scratch.write_corners("corners.png");
    assert_eq!(
        left_corners(&scratch, "a.frag --texture inputBuffer=corners.png"),
        [BLUE, RED]
    );
}

#[test]
fn a_point_sprite_fills_the_picture_from_its_top_left() {
    Scratch::with(asserting(
        "distance(gl_PointCoord, vec2(vUv.x, 1.0 - vUv.y)) < 0.001",
    ))
    .draws("a.frag", GREEN);
}

#[test]
fn p5_pictures_are_upright_with_each_vertex_shader() {
    let sampling = |uv: &str| {
        format!(
            "precision mediump float; varying vec2 vTexCoord; uniform sampler2D tex0; void main() {{ gl_FragColor = texture2D(tex0, {uv}); }}"
        )
    };
    let attributes = "attribute vec3 aPosition; attribute vec2 aTexCoord; varying vec2 vTexCoord;";
    let by_hand = format!(
        "{attributes} void main() {{ vTexCoord = aTexCoord; gl_Position = vec4(aPosition * 2.0 - 1.0, 1.0); }}"
    );
    let by_matrix = format!(
        "{attributes} uniform mat4 uProjectionMatrix; void main() {{ vTexCoord = aTexCoord; gl_Position = uProjectionMatrix * vec4(aPosition, 1.0); }}"
    );
    let turned = "vec2(vTexCoord.x, 1.0 - vTexCoord.y)";
    for (uv, vertex) in [
        (turned, Some(by_hand)),
        (turned, None),
        ("vTexCoord", Some(by_matrix)),
        ("vTexCoord", None),
    ] {
        let scratch = Scratch::with(sampling(uv));
        scratch.write_corners("corners.png");
        vertex.iter().for_each(|text| scratch.write("a.vert", text));
        assert_eq!(
            left_corners(&scratch, "a.frag corners.png"),
            [RED, BLUE],
            "{uv} {vertex:?}"
        );
    }
    Scratch::with(asserting(
        "canvasSize == vec2(64, 48) && texelSize.x == 1.0 / 64.0",
    ))
    .draws("a.frag --host p5", GREEN);
}

#[test]
fn isf_inputs_are_parameters() {
    let scratch = Scratch::with(
        r#"/*{ "INPUTS": [
  { "NAME": "time", "TYPE": "float", "MIN": 0.2, "MAX": 0.6 }, { "NAME": "sample", "TYPE": "point2D", "DEFAULT": [1, 2] },
  { "NAME": "mode", "TYPE": "long", "DEFAULT": 4, "VALUES": [1, 4], "LABELS": ["low", "high"] },
  { "NAME": "lit", "TYPE": "bool" }, { "NAME": "bang", "TYPE": "event" }, ] }*/
void main() { gl_FragColor = vec4(time, mode / 5.0, lit && !bang ? sample.y / 10 : 0, 1); }"#,
    );
    scratch.draws("a.frag", [102, 204, 51]);
    scratch.draws(
        "a.frag --set mode=low --set time=1 --set bang=true",
        [255, 51, 0],
    );
    let trace = scratch.run("trace a.frag --pixel 1,1 --format json").json();
    assert_eq!(
        trace["color"][1]
            .as_f64()
            .map(|green| (green * 10.0).round()),
        Some(8.0)
    );
}

#[test]
fn isf_passes_have_sizes_and_only_some_persist() {
    let scratch = Scratch::with(
        r#"/*{ "ISFVSN": "2", "INPUTS": [{ "NAME": "shrink", "TYPE": "float", "DEFAULT": 4 }], "PASSES": [
  { "TARGET": "sum", "PERSISTENT": true, "FLOAT": true, "WIDTH": "max(floor($WIDTH / $shrink), 1.0)" }, { "TARGET": "once" }, {} ] }*/
void main() {
  float count = IMG_THIS_PIXEL(sum).r, fresh = IMG_THIS_PIXEL(once).r;
  gl_FragColor = PASSINDEX == 0 ? vec4(count + 1.0) : PASSINDEX == 1 ? vec4(fresh + 0.2) : vec4(count / 5.0, fresh, IMG_SIZE(sum).x / 255.0, 1);
}"#,
    );
    scratch.draws("a.frag --time 0.2 --fps 10", [153, 51, 16]);
    scratch.draws("a.frag --set shrink=2", [51, 51, 32]);
}

#[test]
fn isf_runs_its_vertex_shader_and_gives_a_filter_a_picture() {
    let scratch = Scratch::new();
    scratch.write("a.fs", r#"/*{ "INPUTS": [{ "NAME": "inputImage", "TYPE": "image" }] }*/ varying vec2 at; void main() { gl_FragColor = IMG_NORM_PIXEL(inputImage, at); }"#);
    scratch.write("a.vs", "varying vec2 at; void main() { vv_vertShaderInit(); at = vec2(1, 0) + vec2(-1, 1) * vv_FragNormCoord; }");
    scratch.write_corners("corners.png");
    assert_eq!(left_corners(&scratch, "a.fs corners.png"), [GREEN, WHITE]);
    let [sky, ramp] = left_corners(&scratch, "a.fs");
    assert!(sky[2] > 2 * sky[0] && ramp[0] > 240, "{sky:?} {ramp:?}");
    scratch.write("a.vs", "void main() {\nisf_vertShaderInit(1); }");
    scratch.run("check a.fs").fails(&["a.vs:2"]);
}

#[test]
fn a_faulty_isf_header_is_named() {
    for (header, words) in [
        (r#""INPUTS": [{ "NAME": "a" "#, "ISF header"),
        (
            r#""INPUTS": [{ "NAME": "a", "TYPE": "flaot" }]"#,
            "did you mean `float`",
        ),
        (
            r#""INPUTS": [{ "NAME": "a; }", "TYPE": "float" }]"#,
            "ISF name",
        ),
        (
            r#""ISFVSN": "2", "PASSES": [{ "TARGET": "a", "WIDTH": "$NOTHING" }]"#,
            "size of an ISF pass",
        ),
    ] {
        Scratch::with(format!("/*{{ {header} }}*/ void main() {{}}"))
            .run("check a.frag")
            .fails(&[words, "a.frag:1"]);
    }
}

#[test]
fn twigl_runs_in_each_mode() {
    for text in [
        "precision highp float; uniform vec2 r; uniform float t; void main() { gl_FragColor = vec4(r / 255., t / 5., 1); }",
        "void main() { gl_FragColor = vec4(r / 255., t / 5., 1); }",
        "void main() { o += vec4(r / 255., t / 5., 1); }",
        "float i; for (; i++ < 2.;) o.b += t / 10.; o.rg = r / 255.;",
        "gl_FragColor += vec4(r / 255., t / 5., FC.w);",
        "o1 = vec4(1); o0 = vec4(r / 255., t / 5., 0);",
    ] {
        Scratch::with(text).draws("a.frag --time 1", [64, 48, 51]);
    }
    Scratch::with("uniform float frame; void main() { gl_FragColor = vec4(frame / 5.); }")
        .draws("a.frag --host twigl", [51; 3]);
}

#[test]
fn both_of_twigls_targets_are_read_from_the_last_frame() {
    let scratch = Scratch::with(
        "vec2 p = FC.xy / r; o1 = texture(b1, p) + 2.; o0 = vec4(texture(b1, p).r / 10., texture(b0, p).g + .2, f / 5., 1);",
    );
    scratch.draws("a.frag --time 0.2 --fps 10", [102, 153, 153]);
}

#[test]
fn twigls_helpers_have_their_values() {
    let near = |value: &str, wanted: &str| format!("distance({value}, {wanted}) < 2e-3");
    let facts = [
        near("rotate2D(PI / 2.) * vec2(1, 0)", "vec2(0, 1)"),
        near(
            "rotate3D(PI2 / 3., vec3(2)) * vec3(1, 0, 0)",
            "vec3(0, 1, 0)",
        ),
        near("hsv(.5, .5, .8)", "vec3(.4, .8, .8)"),
        // Read from twigl's own functions.
        near(
            "vec3(snoise2D(vec2(1.3, -2.7)), snoise3D(vec3(1.3, -2.7, .6)), snoise4D(vec4(1.3, -2.7, .6, 5.1)))",
            "vec3(-0.3023, 0.0212, 0.2354)",
        ),
    ];
    Scratch::with(format!(
        "o = {} ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);",
        facts.join(" && ")
    ))
    .draws("a.frag", GREEN);
}

#[test]
fn bonzomatic_has_its_textures_and_its_last_frame() {
    let scratch = Scratch::with(format!("{BONZOMATIC}layout(r32ui) uniform coherent uimage2D[3] computeTex;
uniform float fMidiKnob; float long = 3 / 2;
float level(sampler1D spectrum) {{ return texture(spectrum, 1).r + texelFetch(spectrum, 3, 0).r; }}
void main() {{
  vec4 last = texture(texPreviousFrame, vec2(0.5));
  out_color = vec4(last.r + long / 5, last.a * fGlobalTime + level(texFFT) + fMidiKnob, texture(texLogo, vec2(0.25, 0.75)).b, 0);
}}"));
    image::RgbImage::from_fn(2, 2, |_, y| [0, 0, 128 * y as u8].into())
        .save(scratch.path("logo.png"))
        .unwrap();
    scratch.write(
        "config.json",
        r#"{ "textures": { "texLogo": "logo.png", }, "postExitCmd": "touch ran", }"#,
    );
    scratch.draws("a.frag --time 0.2 --fps 10", [153, 51, 55]);
    assert!(!scratch.path("ran").exists());
    scratch.write("a.frag", format!("{BONZOMATIC}layout(r32ui) uniform uimage2D[3] computeTex;\nvoid main() {{ out_color = imageLoad(computeTex[0], ivec2(0)); }}"));
    scratch
        .run("check a.frag")
        .fails(&["Bonzomatic's compute textures", "a.frag:6"]);
}

#[test]
fn a_likeness_to_another_host_does_not_change_a_plain_file() {
    for text in [
        "#version 330 core\nin vec2 vTexCoord; uniform sampler2D tex0; out vec4 c; void main() { c = vec4(0, 1, texture(tex0, vTexCoord * 2).r, 1); }",
        "#include \"camera.glsl\"\nvoid main() { gl_FragColor = vec4(cameraPosition, 1); }",
        "void mainImage(out vec4 c, vec2 p) { vec4 backbuffer0 = vec4(0, 1, 0, 1); c = backbuffer0; }",
        "uniform vec2 r; uniform float s; void main() { gl_FragColor = vec4(u_time, r.x * s, 0, 1); }",
        "/* { old code } */\n#define TIME u_time\nvoid main() { gl_FragColor = vec4(TIME, 1, 0, 1); }",
    ] {
        let scratch = Scratch::with(text);
        scratch.write("camera.glsl", "const vec3 cameraPosition = vec3(0, 1, 0);");
        scratch.write("notes.txt", "if (o) return;");
        scratch.write("head.glsl", "uniform vec2 r;");
        scratch.draws(".", GREEN);
    }
}

#[test]
fn each_host_is_found_however_it_is_written() {
    for text in [
        "void main() { gl_FragColor = vec4(0, distance(vec3(0), cameraPosition), 0, 1); }",
        "uniform highp vec2 m, r; void main() { gl_FragColor = vec4(0, r.x > 2.0, 0, 1); }",
        "#version 300 es\nuniform vec2 r; layout(location = 1) out vec4 b; layout(location = 0) out vec4 a; void main() { a = vec4(0, 1, 0, 1); b = a.grba; }",
        "/* A licence. */\n/**{ \"INPUTS\": [{ \"NAME\": \"on\", \"TYPE\": \"bool\", \"DEFAULT\": \"false\" }] }**/ void main() { gl_FragColor = vec4(on, 1, 0, 1); }",
        &format!(
            "{BONZOMATIC}void main() {{ out_color = vec4(0, 1, 0, 1) + textureGrad(texFFT, 0.5, 0.1, 0.1).r + textureOffset(texFFT, 0.5, 1).r; }}"
        ),
    ] {
        Scratch::with(text).draws("a.frag", GREEN);
    }
    Scratch::with("o.g = 1.;")
        .run("export a.frag --to shadertoy -o b.glsl")
        .fails(&["twigl"]);
}
