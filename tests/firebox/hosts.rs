//! three.js, p5.js, ISF, twigl and Bonzomatic.

use firebox_testing::{BLUE, GREEN, RED, Scratch, WHITE, asserting, rgb};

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

/// A condition that holds if two values of GLSL are nearly equal.
fn near(value: &str, wanted: &str) -> String {
    format!("distance({value}, {wanted}) < 2e-3")
}

#[test]
fn threes_functions_have_their_values() {
    for fact in [
        near("sRGBTransferOETF(vec4(0.214, 0.001, 1, 0.3))", "vec4(0.5, 0.0129, 1, 0.3)"),
        near("sRGBTransferEOTF(vec4(0.5, 0.02, 1, 0.3))", "vec4(0.214, 0.0015, 1, 0.3)"),
        near("F_Schlick(vec3(0.04, 0.5, 1), 1.0, 0.5)", "vec3(0.0726, 0.517, 1)"),
        near("F_Schlick(0.04, 0.8, 0.0) + BRDF_Lambert(vec3(PI)).x", "1.8"),
        near("transposeMat3(mat3(1, 2, 3, 4, 5, 6, 7, 8, 9))[0]", "vec3(1, 4, 7)"),
        near("packDepthToRGBA(float(0x102030) / 16777216.0) * 255.0", "vec4(16, 32, 48, 0)"),
        "abs(unpackRGBAToDepth(packDepthToRGBA(0.3)) - 0.3) < 1e-6".into(),
        "abs(unpackRGBToDepth(packDepthToRGB(0.3)) + unpackRGToDepth(packDepthToRG(0.4)) - 0.7) < 1e-6".into(),
        near("pack2HalfToRGBA(vec2(0.5, 0.25))", "vec4(127.0 / 255.0, 0.5, 63.0 / 255.0, 0.75)"),
        near("unpackRGBATo2Half(vec4(0.2, 1, 0.4, 0))", "vec2(0.2039, 0.4)"),
        near("packNormalToRGB(unpackRGBToNormal(vec3(0.5, 0.8, 0.9)))", "vec3(0.5, 0.8, 0.9)"),
        near("vec2(viewZToPerspectiveDepth(-2.0, 1.0, 5.0), perspectiveDepthToViewZ(0.625, 1.0, 5.0))", "vec2(0.625, -2)"),
        near("vec2(viewZToOrthographicDepth(-2.0, 1.0, 5.0), orthographicDepthToViewZ(0.25, 1.0, 5.0))", "vec2(0.25, -2)"),
    ] {
        let text = format!("#include <common>\n#include <packing>\nvoid main() {{ gl_FragColor = vec4(0, {fact}, NUM_DIR_LIGHTS, 1); }}");
        assert_eq!(rgb(&Scratch::with(text).render("a.frag"), 0, 0), GREEN, "{fact}");
    }
}

#[test]
fn a_port_from_shadertoy_is_still_its_hosts() {
    let port = |head: &str, green: &str| {
        format!(
            "{head}\nvoid mainImage(out vec4 c, in vec2 p) {{ c = vec4(0, {green}, 0, 1); }}\nvoid main() {{ mainImage(gl_FragColor, gl_FragCoord.xy); }}"
        )
    };
    for text in [
        port("#include <common>", "saturate(PI)"),
        port("", "cameraPosition.z"),
        port(
            "varying vec2 vTexCoord; uniform vec2 canvasSize;",
            "canvasSize.x",
        ),
        port("/*{ \"CREDIT\": \"\" }*/", "RENDERSIZE.x"),
    ] {
        Scratch::with(text).draws("a.frag", GREEN);
    }
}

#[test]
fn three_unrolls_the_loops_that_are_marked() {
    let looping = |end: &str, body: &str| {
        Scratch::with(format!(
            "void main() {{ float sum = 0.0;\n#pragma unroll_loop_start\nfor (int i = 1; i < {end}; i ++) {{\n{body}\n}}\n#pragma unroll_loop_end\ngl_FragColor = vec4(sum / 255.0, 0, 0, 1); }}"
        ))
    };
    let body = "for (int j = 0; j < 2; j++) { const int turn = UNROLLED_LOOP_INDEX; sum += float(turn) * vec4(0, 1, 10, 20)[i]; }";
    looping("4", body).draws("a.frag", [162, 0, 0]);
    looping("2000000000", body)
        .run("check a.frag")
        .fails(&["a.frag:3", "limit"]);
    looping("4", "#if UNROLLED_LOOP_INDEX > 1\nsum += 1.0;\n#endif")
        .run("check a.frag")
        .fails(&["a.frag", "`#if` cannot test"]);
}

#[test]
fn an_effect_has_what_its_library_declares() {
    let facts = [
        near(
            "vec3(aspect, texelSize * resolution)",
            "vec3(4.0 / 3.0, 1, 1)",
        ),
        near("vec2(depth, readDepth(uv))", "vec2(0.2)"),
        near(
            "getViewZ(0.5)",
            "perspectiveDepthToViewZ(0.5, cameraNear, cameraFar)",
        ),
        near(
            "RGBToHSL(vec3(0.2, 0.4, 0.6))",
            "vec3(7.0 / 12.0, 0.5, 0.4)",
        ),
        near(
            "HSLToRGB(vec3(7.0 / 12.0, 0.5, 0.4))",
            "vec3(0.2, 0.4, 0.6)",
        ),
        near("unpackRGBAToFloat(packFloatToRGBA(0.3))", "0.3"),
        near("saturate(PI2) + pow3(2.0) + rand(0.5)", "9.5"),
    ];
    let scratch = Scratch::with(format!(
        "float rand(float own) {{ return own; }}
void mainImage(vec4 before, vec2 uv, float depth, out vec4 after) {{ after = {} ? before.grba : before; }}",
        facts.join(" && ")
    ));
    for (name, colour) in [("red.png", RED), ("depth.png", [51, 0, 0])] {
        image::RgbImage::from_pixel(1, 1, colour.into())
            .save(scratch.path(name))
            .unwrap();
    }
    scratch.draws("a.frag red.png --texture depthBuffer=depth.png", GREEN);
    scratch
        .run("render a.frag -o a.png")
        .ok()
        .says(&["nothing is bound to `depthBuffer`"]);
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
fn p5_is_known_by_any_vertex_shader_of_its_own() {
    let attributes = "attribute vec3 aPosition; attribute vec2 aTexCoord; varying vec2 at;";
    let spread = "gl_Position = vec4(aPosition * 2.0 - 1.0, 1.0);";
    let turned = "varying vec2 at; uniform sampler2D photo; void main() { gl_FragColor = texture2D(photo, vec2(at.x, 1.0 - at.y)); }";
    let by_pixel = "uniform sampler2D photo; void main() { vec2 at = gl_FragCoord.xy / u_resolution; gl_FragColor = texture2D(photo, vec2(at.x, 1.0 - at.y)); }";
    let straight = "varying vec2 at; uniform sampler2D photo; void main() { gl_FragColor = texture2D(photo, clamp(at, 0.25, 0.75)); }";
    for (fragment, name, vertex) in [
        (turned, "a.vert", format!("{attributes} uniform mat4 uProjectionMatrix; void main() {{ at = aTexCoord; {spread} }}")),
        (turned, "basic.vert", format!("{attributes} void main() {{ at = aTexCoord; {spread} }}")),
        (turned, "a.vert", format!("{attributes} void main() {{ at = aPosition.xy * 0.5 + 0.5; gl_Position = vec4(aPosition, 1.0); }}")),
        (by_pixel, "a.vert", format!("attribute vec3 aPosition; void main() {{ {spread} }}")),
        // This one is plain WebGL, whose pictures are flipped.
        (straight, "a.vert", "attribute vec2 aPosition; varying vec2 at; void main() { at = aPosition * 0.5 + 0.5; gl_Position = vec4(aPosition, 0.0, 1.0); }".into()),
    ] {
        let scratch = Scratch::with(fragment);
        scratch.write_corners("corners.png");
        scratch.write("another.vert", format!("attribute vec3 aPosition; varying vec2 other; void main() {{ {spread} }}"));
        scratch.write(name, &vertex);
        assert_eq!(left_corners(&scratch, "a.frag --texture photo=corners.png"), [RED, BLUE], "{vertex}");
        let said = scratch.run("render a.frag -o a.png").ok().stderr;
        assert_eq!(said.contains("`basic.vert`"), name == "basic.vert", "{said}");
    }
    let scratch = Scratch::with(
        "varying vec2 pos; void main() { gl_FragColor = vec4(0, distance(pos, gl_FragCoord.xy / u_resolution) < 0.001, 0, 1); }",
    );
    scratch.write("a.vert", format!("attribute vec3 aPosition; attribute vec2 aTexCoord; varying vec2 pos; void main() {{ pos = aTexCoord; {spread} }}"));
    scratch.draws("a.frag", GREEN);
}

#[test]
fn a_p5_filter_is_known_by_any_of_its_uniforms() {
    let showing = |before: &str, inside: &str, fact: &str| {
        Scratch::with(format!(
            "varying vec2 vTexCoord; {before} void main() {{ {inside} gl_FragColor = vec4(0, {fact}, 0, 1); }}"
        ))
    };
    let runs_down = near("vTexCoord.y + gl_FragCoord.y * texelSize.y", "1.0");
    showing("uniform vec2 texelSize;", "", &runs_down).draws("a.frag", GREEN);
    let runs_up = near("vTexCoord", "gl_FragCoord.xy * texelSize");
    showing("", "vec2 texelSize = 1.0 / u_resolution;", &runs_up).draws("a.frag", GREEN);
    showing(
        "uniform vec2 texelSize;",
        "vec2 uv = vTexCoord; uv = 1.0 - uv;",
        &runs_up,
    )
    .draws("a.frag", GREEN);
}

#[test]
fn only_p5_multiplies_a_picture_by_its_alpha() {
    let scratch = Scratch::with(
        "uniform sampler2D tex0; void main() { gl_FragColor = texture2D(tex0, vec2(0.5)); }",
    );
    image::RgbaImage::from_pixel(1, 1, [200, 100, 250, 51].into())
        .save(scratch.path("bytes.png"))
        .unwrap();
    let deep = image::Rgba([200_u16, 100, 250, 51].map(|level| level * 257));
    image::ImageBuffer::from_pixel(1, 1, deep)
        .save(scratch.path("deep.png"))
        .unwrap();
    scratch.draws("a.frag bytes.png --host p5", [40, 20, 50]);
    scratch.draws("a.frag deep.png --host p5", [40, 20, 50]);
    scratch.draws("a.frag bytes.png", [200, 100, 250]);
}

#[test]
fn an_isf_header_may_leave_out_what_its_hosts_do_not_need() {
    let passes = r#""PASSES": [{ "TARGET": "a", "WIDTH": null, "FLOAT": null }, { "TARGET": "" }]"#;
    for (header, colour) in [
        (
            passes,
            "PASSINDEX == 0 ? ink : IMG_NORM_PIXEL(a, vec2(0.5), -8.0)",
        ),
        (passes, "PASSINDEX == 0 ? ink : IMG_PIXEL(a, vec2(3), 1.0)"),
        (
            r#""PASSES": [{ "TARGET": "a" }, {}]"#,
            "ink / 2.0 + texture2D(a, vec2(0.5))",
        ),
        (r#""DESCRIPTION": "none""#, "ink + float(FRAMEINDEX)"),
        (
            r#""INPUTS": [{}, { "NAME": "on", "TYPE": "bool", "DEFAULT": null }]"#,
            "ink * float(on)",
        ),
        (
            r#""PASSES": [{ "TARGET": "a", "WIDTH": 4, "FLOAT": true }, { "TARGET": "a" }, {}]"#,
            "PASSINDEX < 2 ? ink * 8.0 : IMG_THIS_PIXEL(a) / IMG_SIZE(a).x / 2.0",
        ),
    ] {
        Scratch::with(format!(
            "/*{{ {header} }}*/ void main() {{ vec4 ink = vec4(0, 1, 0, 1); gl_FragColor = {colour}; }}"
        ))
        .draws("a.frag", GREEN);
    }
}

#[test]
fn what_an_isf_header_says_to_no_effect_is_warned_of() {
    let scratch = Scratch::with(
        r#"/*{ "INPUTS": [{ "NAME": "level", "TYPE": "float", "DEFAULT": "bright", "IDENTITY": 0 },
{ "NAME": "mode", "TYPE": "long", "DEFAULT": "hihg", "VALUES": [1, 4], "LABELS": ["low", "high"] },
{ "NAME": "at", "TYPE": "point2D", "DEFAULT": ["left", 1] },
{ "NAME": "nameless" }],
"PASSES": [{ "PERSISTANT": true }] }*/ void main() { gl_FragColor = vec4(level, at, 1); }"#,
    );
    let outcome = scratch.run("check a.frag").ok();
    outcome.says(&["a.frag:1", "a.frag:2", "a.frag:3", "a.frag:4", "a.frag:5"]);
    outcome.says(&[
        "`DEFAULT` is not a number",
        "did you mean 4",
        "needs a `NAME` and a `TYPE`",
        "did you mean `PERSISTENT`",
    ]);
    assert!(!outcome.stderr.contains("`IDENTITY`"));
    scratch.draws("a.frag", [128, 0, 0]);
}

#[test]
fn an_unknown_host_in_a_comment_is_warned_of() {
    let white = "void main() { gl_FragColor = vec4(1); }";
    let scratch = Scratch::with(format!("// host glslveiwer\n{white}"));
    scratch
        .run("check a.frag")
        .ok()
        .says(&["warning", "a.frag:1", "did you mean `glslviewer`"]);
    assert!(
        !scratch
            .run("check a.frag --host p5")
            .ok()
            .stderr
            .contains("warning")
    );
    scratch.write("a.frag", format!("// host code\n// host p5\n{white}"));
    assert!(!scratch.run("check a.frag").ok().stderr.contains("warning"));
    scratch.write(
        "a.frag",
        "// host three.js\nvoid main() { gl_FragColor = vec4(PI); }",
    );
    for command in ["check a.frag", "render a.frag -o a.png"] {
        scratch
            .run(command)
            .fails(&["`PI`", "did you mean `three`"]);
    }
}

#[test]
fn a_flag_that_does_nothing_to_a_file_is_warned_of() {
    let scratch = Scratch::with("void main() { gl_FragColor = vec4(1); }");
    scratch.write("b.gdshader", "shader_type canvas_item;");
    for command in [
        "check a.frag",
        "render a.frag -o a.png",
        "check b.gdshader",
        "new c.frag --from fire",
    ] {
        let outcome = scratch.run(&format!("{command} --shader 2")).ok();
        outcome.says(&["warning", "`--shader 2` is ignored"]);
    }
    let outcome = scratch.run("check b.gdshader --host p5").ok();
    outcome.says(&["warning", "`--host p5` is ignored"]);
    let outcome = scratch.run("check b.gdshader --host godot").ok();
    assert!(!outcome.stderr.contains("ignored"));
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
            r#""INPUTS": [{ "NAME": "a", "TYPE": "cube" }]"#,
            "cube maps",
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
