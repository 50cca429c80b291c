//! Exported pages in Chromium, and exported shaders back in firebox.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use firebox_testing::*;
use image::RgbaImage;

/// These flags put ANGLE on the system's GL, so that both sides draw with the same driver.
const CHROMIUM: &str = "--headless --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync \
    --ignore-gpu-blocklist --enable-gpu --use-gl=angle --use-angle=gl --disable-gpu-watchdog --user-data-dir=profile";

/// Prepares Chromium to run in `scratch`, and to draw on `desktop`.
pub fn chromium(scratch: &Scratch, desktop: &Desktop) -> Command {
    let mut command = scratch.command(tool("chromium"), CHROMIUM);
    // Chromium's sandbox refuses to start as root.
    command.args((scratch.path("").metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    command.env("DISPLAY", &desktop.display);
    command
}

/// Decodes the PNG whose Base64 starts `text`, and ends at a space.
pub fn decoded_png(text: &str) -> RgbaImage {
    let png = STANDARD.decode(text.split(' ').next().unwrap()).unwrap();
    image::load_from_memory(&png).unwrap().into_rgba8()
}

/// Exports with success, and gives what was said.
#[track_caller]
fn export(scratch: &Scratch, arguments: &str) -> String {
    scratch.run(&format!("export {arguments}")).ok().stderr
}

/// Exports, and gives the page's canvas at 0.1 s once `script` has run, and the document.
fn in_chromium(scratch: &Scratch, arguments: &str, script: &str) -> (RgbaImage, String) {
    export(scratch, &format!("{arguments} -o page.html"));
    let reader = format!(
        "<script>new MutationObserver((_, observer) => {{
            observer.disconnect();
            const canvas = document.querySelector('canvas');
            {script};
            document.body.append('PNG' + canvas.toDataURL() + ' ');
        }}).observe(document.querySelector('canvas'), {{ attributeFilter: ['data-frame'] }});</script>"
    );
    let page = scratch.read("page.html");
    let page = page.replacen("<script id", &format!("{reader}<script id"), 1);
    scratch.write("page.html", page);

    let desktop = Desktop::start();
    let mut command = chromium(scratch, &desktop);
    command.args(["--virtual-time-budget=30000", "--dump-dom"]);
    let path = scratch.path("page.html");
    command.arg(format!("file://{}#time=0.1&size=64x48", path.display()));
    let document = Outcome::of(&mut command).ok().text();
    let Some((_, rest)) = document.split_once("PNGdata:image/png;base64,") else {
        let problem = document.split_once("id=\"problem\"");
        panic!("{:?}", problem.map(|(_, rest)| &rest[..300]));
    };
    (decoded_png(rest), document)
}

#[track_caller]
fn assert_same_in_chromium(scratch: &Scratch, arguments: &str, context: &str) {
    let (picture, document) = in_chromium(scratch, arguments, "");
    let expected = scratch.render(&format!("{arguments} --time 0.1"));
    assert!(distance(&picture, &expected) < 0.5);
    assert!(document.contains(&format!("\"context\":\"{context}\"")));
}

#[test]
fn a_page_draws_a_fire_on_webgl_1() {
    let fire = "project:shaders/fire.frag --preset gas";
    assert_same_in_chromium(&Scratch::new(), fire, "webgl");
}

#[test]
fn a_page_runs_passes_textures_and_godot() {
    let scratch = Scratch::with(
        "#iChannel0 \"b.frag\"\n#iChannel0::MinFilter \"LinearMipMapLinear\"\n#iChannel1 \"t.png\"\n#iKeyboard\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel1, p / 50.0) * textureLod(iChannel0, p / 64.0, 2.0) / 9.0 + float(isKeyDown(65)); }",
    );
    scratch.write("b.frag", "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0) + p.x / iChannelResolution[0].x; }");
    scratch.write_corners("t.png");
    assert_same_in_chromium(&scratch, "a.frag", "webgl2");
    let flame = "project:examples/flame.gdshader --texture fuel=noise";
    assert_same_in_chromium(&scratch, flame, "webgl2");
}

#[test]
fn a_pages_sliders_and_mouse_work_and_its_text_stays_text() {
    let name = "<img>&\"a\".frag";
    let scratch = Scratch::new();
    let declaration = "uniform float level; // = 0.2 in 0..1 </script><script>document.write('<marquee>')</script> /* sketch */\n// preset <blink>: level=1\n";
    let colour = shader("level, iMouse.z > 0.0, 0");
    scratch.write(name, format!("{declaration}{colour}"));
    let script = "canvas.dispatchEvent(new PointerEvent('pointerdown', { clientX: 50, clientY: 50 }));
        Object.assign(document.querySelector('input'), { value: 0.6 }).dispatchEvent(new Event('input', { bubbles: true }));
        document.body.append('TAGS' + document.querySelectorAll('img, marquee, blink').length)";
    let (picture, document) = in_chromium(&scratch, name, script);
    assert_solid(&picture, [153, 255, 0]);
    assert!(document.contains("TAGS0"));
    assert!(document.contains("<title>&lt;img&gt;&amp;\"a\".frag</title>"));
}

#[test]
fn flat_exports_are_valid_over_there_and_draw_the_same() {
    let scratch = Scratch::new();
    scratch.write(
        "lib.glsl",
        "// A kept comment.\nfloat wave(float time) { return 0.5 + 0.5 * sin(time); } // with no line end",
    );
    for text in [
        "precision mediump float;\nuniform float time, gain; // = 0.5\nuniform vec2 resolution;\nvarying vec2 vUv;\n#include \"lib.glsl\"\nfloat twice = time * 2.0;
         void main() { float sample = wave(twice); gl_FragColor = vec4(vUv * gain, sample * resolution.y / 64.0, 1); }",
        "#include \"lib.glsl\"\nuniform vec2 resolution; uniform float gain; // = 0.5\n#define iResolution resolution\nfloat iTime = 0.25; vec2 fragCoord = gl_FragCoord.xy;
         float round(float x) { return x * gain; }\n#if defined(GL_OES_standard_derivatives) && __VERSION__ == 100
         void main() { gl_FragColor = vec4(fragCoord / iResolution, round(iTime), 1); }\n#endif",
        "#iUniform float gain = 0.5\n#include \"lib.glsl\"\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(p / u_resolution * gain, wave(iGlobalTime) * LEVEL + dFdx(p.x) * 1e-1f, 0); }",
        "#version 300 es\n#include \"lib.glsl\"\nuniform float gain; // = 0.5\nuniform float w[2]; // = 0.1, 0.7\nuniform int n; // = 3\nin vec2 uv;\nout vec4 fragColor;
         void main() { for (int i = 0; i < n; i++) fragColor += vec4(uv * gain * w[0], w[1] / 3.0, 1); }",
    ] {
        scratch.write("a.frag", text);
        let expected = scratch.render("a.frag --time 2 --set gain=0.9 -D LEVEL=0.5");
        for (home, browser) in [("webgl1", "webgl1"), ("shadertoy", "webgl2")] {
            scratch.run(&format!("export a.frag --set gain=0.9 -D LEVEL=0.5 --to {home} -o flat/{home}.glsl")).ok();
            let flat = scratch.read(&format!("flat/{home}.glsl"));
            scratch.run(&format!("check flat/{home}.glsl --target {browser}")).ok();
            assert!(distance(&scratch.render(&format!("flat/{home}.glsl --time 2")), &expected) < 0.1, "{flat}");
            assert!(flat.contains("// A kept comment.") && flat.contains("const float gain = 0.9;"), "{flat}");
            assert!(home == "webgl1" || !(flat.contains("uniform") || flat.contains("void main(")), "{flat}");
        }
    }
}

#[test]
fn a_refusal_names_the_file_and_the_reason_and_writes_nothing() {
    let desktop = "#version 330\nout vec4 c; void main() { float a = 1; c = vec4(a); }";
    let modern = "void mainImage(out vec4 c, vec2 p) { c = vec4(iFrame & 2); }";
    let feedback = "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) {}";
    for (text, home, reason) in [
        (modern, "webgl1", "GLSL ES 3.00"),
        (feedback, "shadertoy", "--sheet"),
        (desktop, "html", "cannot convert"),
    ] {
        let scratch = Scratch::with(text);
        scratch
            .run(&format!("export a.frag --to {home} -o out"))
            .fails(&["cannot export", "a.frag", reason]);
        assert_eq!(scratch.names(), ["a.frag"]);
    }
}

#[test]
fn a_shaders_own_names_and_macros_do_not_capture_what_an_export_writes() {
    for text in [
        "uniform float time; void main() { float iTime = time * 0.25; gl_FragColor = vec4(iTime, time * 0.1, 0, 1); }",
        "float f(vec2 iResolution) { return iResolution.x / resolution.x; } void main() { gl_FragColor = vec4(f(vec2(16))); }",
        "void mainImage(out vec4 c, vec2 p) { c = vec4(0.2, iTime / 4.0, 0, 1); }\n#define mainImage(c, p) mainImage(c, p); c.r = 1.0",
        "void main() { gl_FragData[0] = vec4(0.2, 0.4, iTime / 4.0, 1); }",
    ] {
        assert_flat_exports_draw_the_same(&Scratch::with(text), "");
    }
}

/// Checks that both flat exports of `a.frag` draw as it does, and gives what was said and written for Shadertoy.
#[track_caller]
fn assert_flat_exports_draw_the_same(scratch: &Scratch, flags: &str) -> (String, String) {
    let expected = scratch.render(&format!("a.frag --time 2 {flags}"));
    let mut said = String::new();
    for home in ["webgl1", "shadertoy"] {
        said = export(scratch, &format!("a.frag --to {home} -o flat.glsl {flags}"));
        let is_same = scratch.render("flat.glsl --time 2") == expected;
        assert!(is_same, "{}", scratch.read("flat.glsl"));
    }
    (said, scratch.read("flat.glsl"))
}

#[test]
fn macros_that_would_change_the_picture_are_written_expanded() {
    let image = |colour: &str| {
        format!("void mainImage(out vec4 c, vec2 p) {{ c = vec4({colour}, 0, 0, 1); }}")
    };
    for (text, flags) in [
        (format!("#define K 0.2\nfloat g = K * iTime;\n#undef K\n#define K 0.0\n{}", image("g + K")), ""),
        (format!("uniform float time;\n#define NOW time\nfloat f(float time) {{ return NOW; }}\n{}", shader("f(0.2) * NOW")), ""),
        (format!("#define LET(value, name) float name = value;\nLET(0.2 * iTime, g)\n{}", image("g")), ""),
        (format!("uniform float time;\n{}", shader("0.2 * NOW")), "-D NOW=time"),
        (format!("#version 330\n#ifdef GL_ES\n#define K 0.8\n#else\n#define K 0.4\n#endif\n{}", shader("K")), ""),
        ("#define K 0.2\nfloat g = K * iTime;\n#undef K\n#define K 0.1\n#define mainImage(c, p) c = vec4(g, K, 0, 1)".into(), ""),
    ] {
        let scratch = Scratch::with(format!("// A kept comment.\n{text}"));
        let (said, flat) = assert_flat_exports_draw_the_same(&scratch, flags);
        assert!(said.contains("written expanded") && flat.contains("// A kept comment.\n"), "{text}\n{said}{flat}");
    }
}

#[test]
fn macros_that_do_no_harm_stay_as_they_are_written() {
    for text in [
        format!("uniform vec2 resolution;\n#define R (resolution)\n#define W resolution\n{}", shader("R.y / W.x")),
        format!("#version 330\n#ifdef GL_ES\nprecision mediump float;\n#endif\n#define R 0.4\n{}", shader("R")),
        "#define R iResolution.xy\n#define mainImage(c, p) c = vec4(p / R, 0, 1)".into(),
        format!("#define R 0.4\nuniform sampler2D a;\n{}", shader("R * texture2D(a, vec2(0)).a")),
        "#define R 0.4\nfloat sample_ = R; void main() { float sample = 0.2; gl_FragColor = vec4(sample_, sample, 0, 1); }".into(),
    ] {
        let (said, flat) = assert_flat_exports_draw_the_same(&Scratch::with(&text), "");
        assert!(!said.contains("expanded") && flat.contains("#define R "), "{said}{flat}");
    }
}

#[test]
fn a_page_takes_the_branches_that_firebox_took_or_says_so() {
    let branches = "#if __VERSION__ == 300\n#define K 0.8\n#else\n#define K 0.4\n#endif\n";
    let scratch = Scratch::with(format!(
        "{branches}void mainImage(out vec4 c, vec2 p) {{ c = vec4(K); }}"
    ));
    assert_same_in_chromium(&scratch, "a.frag", "webgl2");

    let branches = branches.replace("#if __VERSION__ == 300", "#version 330\n#ifdef GL_ES");
    scratch.write("a.frag", branches + &shader("K"));
    let outcome = scratch.run("export a.frag -o page.html").ok();
    outcome.says(&["a.frag", "other branches"]);
}

#[test]
fn exports_edit_by_symbol() {
    let check = |declarations: &str, colour: &str, flags: &str| {
        let text = format!("{declarations}\n{}", shader(colour));
        let (said, flat) = assert_flat_exports_draw_the_same(&Scratch::with(&text), flags);
        assert!(!said.contains("expanded"), "{text}\n{said}{flat}");
    };
    let lamps = "struct Lamp { vec2 at; float active[2]; };\nuniform Lamp lamps[2];";
    let flags = "--set lamps[1].at=0.2,0.4 --set lamps[0].active=0,0.6";
    check(lamps, "lamps[1].at, lamps[0].active[1]", flags);
    let tune = "#define TUNE(a, b) uniform float a; uniform float b;\nTUNE(g, h)";
    check(tune, "g, h, 0", "--set g=0.4");
    check("", "gl_TexCoord[0].st * gl_Color.rg, 0", "");
    let both = "texture2D(texture, vec2(0)).a + texture2D(sample, vec2(0)).r";
    check("uniform sampler2D texture, sample;", both, "");
    let hiding = "uniform sampler2D a;\nfloat f(float iChannel0) { return texture2D(a, vec2(0)).a * iChannel0; }";
    check(hiding, "f(0.4)", "");
    check("float mainImage = 0.4;", "mainImage", "");
    let old = "#version 120\nvarying vec4 gl_TexCoord[];";
    check(old, "gl_TexCoord[0].ts, 0", "");
    let since =
        "uniform float time;\nstruct S { float time; };\n#define SINCE(iTime) (time - iTime)";
    check(since, "SINCE(S(1.5).time)", "");
    let square = "#define SQUARE(x) x * x\nfloat g = 0.1 * SQUARE(iTime);";
    check(square, "g", "");
    let step = "float g = step(1., iTime);\nuniform float step; // = 0.4";
    check(step, "g, step, 0", "");
    let times = "uniform float iTime; // = 0.4\nuniform float time;";
    check(times, "iTime, time * 0.1, 0", "");
}

#[test]
fn arrays_that_move_into_the_entry_point_keep_their_lengths() {
    let arrays = "float[] a = float[](iTime, 0.2), b = float[](0.4, iTime, 0.);\nfloat c[] = float[](iTime / 4.);\n";
    let scratch = Scratch::with(arrays.to_owned() + &shader("a[1], b[0], c[0]"));
    export(&scratch, "a.frag --to shadertoy -o flat.glsl");
    assert!(scratch.render("flat.glsl --time 2") == scratch.render("a.frag --time 2"));
}

#[test]
fn shaders_that_need_their_hosts_draw_the_same_when_flat() {
    let godot = "shader_type canvas_item; uniform float gain = 0.5;
        void fragment() { COLOR = vec4(UV * gain, sin(TIME), 1.0); }";
    let spatial = "shader_type spatial; render_mode unshaded; uniform float gain = 0.5;
        void fragment() { ALBEDO = vec3(UV, gain); }";
    let isf = r#"/*{"INPUTS": [{"NAME": "gain", "TYPE": "float", "DEFAULT": 0.5}]}*/
        void main() { gl_FragColor = vec4(isf_FragNormCoord * gain, TIME / RENDERSIZE.y, 1); }"#;
    let bonzomatic = "#version 410 core\nuniform float fGlobalTime, gain; uniform vec2 v2Resolution;
        layout(location = 0) out vec4 out_color;
        void main() { out_color = vec4(gl_FragCoord.xy / v2Resolution * gain, fGlobalTime / 4, 1); }";
    let three = "uniform float gain; varying vec2 vUv;
        void main() { gl_FragColor = vec4(vUv, gain, 1);\n#include <colorspace_fragment>\n}";
    let twigl = "for(float i,e;i++<9.;e+=.1)o.rgb+=hsv(e+t,FC.x/r.x,.1);o=tanh(o);";
    let gain = "--set gain=0.9";
    for (name, text, flags) in [
        ("a.gdshader", godot, gain),
        ("b.gdshader", spatial, gain),
        ("a.fs", isf, gain),
        ("a.glsl", bonzomatic, gain),
        ("a.frag", three, gain),
        ("b.frag", twigl, "--host twigl"),
    ] {
        let scratch = Scratch::new();
        scratch.write(name, text);
        let expected = scratch.render(&format!("{name} {flags} --time 2"));
        for (home, browser) in [("webgl1", "webgl1"), ("shadertoy", "webgl2")] {
            export(
                &scratch,
                &format!("{name} {flags} --to {home} -o flat.glsl"),
            );
            scratch
                .run(&format!("check flat.glsl --target {browser}"))
                .ok();
            let drawn = scratch.render("flat.glsl --time 2");
            assert!(
                distance(&drawn, &expected) < 0.5,
                "{}",
                scratch.read("flat.glsl")
            );
        }
    }
}

#[test]
fn what_webgl_1_lacks_is_rewritten_to_give_the_same() {
    let scratch = Scratch::with(
        "const float HALVES[2] = float[](0.5, trunc(1.7)), LAST = HALVES[1];
        void mainImage(out vec4 c, vec2 p) {
            float one = sign(p.x);
            int n = int(7.0 * one);
            n %= 4;
            mat2 a = mat2(1, 2, 3, 4) * one;
            mat3 b = mat3(2, 1, 0, 0, 3, 1, 1, 0, 4) * one;
            vec3 v = vec3(-0.5, 0.2, 0.7) * one;
            float error = length(inverse(a) * (a * v.xy) - v.xy) + length(inverse(b) * (b * v) - v);
            error += length(transpose(b) * v - v * b) + abs(determinant(a) + 2.0) + abs(determinant(b) - 25.0);
            error += length(atanh(tanh(v)) - v) + length(asinh(sinh(v)) - v) + length(acosh(cosh(v)) - abs(v));
            bool ok = error < 0.001 && max(n, 2) == 3 && LAST == one && round(v).z == one;
            ok = ok && mix(v.xy, v.zz, bvec2(false, true)) == v.xz;
            ok = ok && texelFetch(iChannel0, textureSize(iChannel0, 0) - ivec2(1, 2), 0) == vec4(1);
            c = vec4(!ok, ok, 0, 1);
        }",
    );
    scratch.write_corners("t.png");
    let texture = "--texture iChannel0=t.png";
    export(
        &scratch,
        &format!("a.frag {texture} --to webgl1 -o flat.glsl"),
    );
    assert_solid(&scratch.render(&format!("flat.glsl {texture}")), GREEN);

    let flow = "project:crates/export/src/tests/constructs/flow.frag";
    export(&scratch, &format!("{flow} --to webgl1 -o flat.glsl"));
    assert_solid(&scratch.render("flat.glsl"), GREEN);
}
