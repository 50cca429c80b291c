//! Exported pages in Chromium, and exported shaders back in firebox.

use std::os::unix::fs::MetadataExt;

use base64::Engine;
use firebox_testing::*;
use image::RgbaImage;

/// ANGLE on the system's GL, so that both sides draw with the same driver.
const CHROMIUM: &str = "--headless --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync \
    --ignore-gpu-blocklist --enable-gpu --use-gl=angle --use-angle=gl --disable-gpu-watchdog --virtual-time-budget=30000 --user-data-dir=profile --dump-dom";

/// Exports, and gives the page's canvas at 0.1 s once `script` has run, and the document.
fn in_chromium(scratch: &Scratch, arguments: &str, script: &str) -> (RgbaImage, String) {
    scratch
        .run(&format!("export {arguments} -o page.html"))
        .ok();
    let reader = format!(
        "<script>new MutationObserver((_, observer) => {{
            observer.disconnect();
            const canvas = document.querySelector('canvas');
            {script};
            document.body.append('PNG' + canvas.toDataURL() + ' ');
        }}).observe(document.querySelector('canvas'), {{ attributeFilter: ['data-frame'] }});</script>"
    );
    scratch.write(
        "page.html",
        scratch
            .read("page.html")
            .replacen("<script id", &format!("{reader}<script id"), 1),
    );

    let desktop = Desktop::start();
    let mut command = scratch.command(tool("chromium"), CHROMIUM);
    // Chromium's sandbox refuses to start as root.
    command.args((scratch.path("").metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    command
        .arg(format!(
            "file://{}#time=0.1&size=64x48",
            scratch.path("page.html").display()
        ))
        .env("DISPLAY", &desktop.display);
    let document = Outcome::of(&mut command).ok().text();
    let problem = || {
        document
            .split_once("id=\"problem\"")
            .map(|(_, rest)| rest[..300].to_owned())
    };
    let encoded = document
        .split_once("PNGdata:image/png;base64,")
        .and_then(|(_, rest)| rest.split(' ').next())
        .unwrap_or_else(|| panic!("{:?}", problem()));
    (
        image::load_from_memory(
            &base64::engine::general_purpose::STANDARD
                .decode(encoded)
                .unwrap(),
        )
        .unwrap()
        .into_rgba8(),
        document,
    )
}

#[track_caller]
fn assert_same_in_chromium(scratch: &Scratch, arguments: &str, context: &str) {
    let (picture, document) = in_chromium(scratch, arguments, "");
    assert!(
        distance(
            &picture,
            &scratch.render(&format!("{arguments} --time 0.1"))
        ) < 0.5
    );
    assert!(document.contains(&format!("\"context\":\"{context}\"")));
}

#[test]
fn a_page_draws_a_fire_on_webgl_1() {
    assert_same_in_chromium(
        &Scratch::new(),
        "project:shaders/fire.frag --preset gas",
        "webgl",
    );
}

#[test]
fn a_page_runs_passes_textures_and_godot() {
    let scratch = Scratch::with(
        "#iChannel0 \"b.frag\"\n#iChannel0::MinFilter \"LinearMipMapLinear\"\n#iChannel1 \"t.png\"\n#iKeyboard\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel1, p / 50.0) * textureLod(iChannel0, p / 64.0, 2.0) / 9.0 + float(isKeyDown(65)); }",
    );
    scratch.write("b.frag", "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0) + p.x / iChannelResolution[0].x; }");
    scratch.write_corners("t.png");
    assert_same_in_chromium(&scratch, "a.frag", "webgl2");
    assert_same_in_chromium(
        &scratch,
        "project:examples/flame.gdshader --texture fuel=noise",
        "webgl2",
    );
}

#[test]
fn a_pages_sliders_and_mouse_work_and_its_text_stays_text() {
    let name = "<img>&\"a\".frag";
    let scratch = Scratch::new();
    let declaration = "uniform float level; // = 0.2 in 0..1 </script><script>document.write('<marquee>')</script> /* sketch */\n// preset <blink>: level=1\n";
    scratch.write(
        name,
        format!("{declaration}{}", shader("level, iMouse.z > 0.0, 0")),
    );
    let script = "canvas.dispatchEvent(new PointerEvent('pointerdown', { clientX: 50, clientY: 50 }));
        Object.assign(document.querySelector('input'), { value: 0.6 }).dispatchEvent(new Event('input', { bubbles: true }));
        document.body.append('TAGS' + document.querySelectorAll('img, marquee, blink').length)";
    let (picture, document) = in_chromium(&scratch, name, script);
    assert_solid(&picture, [153, 255, 0]);
    assert!(
        document.contains("TAGS0")
            && document.contains("<title>&lt;img&gt;&amp;\"a\".frag</title>")
    );
}

#[test]
fn a_baked_constant_keeps_its_description_and_loses_its_old_value() {
    let declarations = "uniform float speed; // = 1.8 in 0..4 How fast
uniform float gain; // = 0.25
uniform float lift; /* = 0.75 How high */ // Kept.
";
    let scratch = Scratch::with(format!("{declarations}{}", shader("speed, gain, lift")));
    for target in ["webgl1", "shadertoy"] {
        scratch
            .run(&format!(
                "export a.frag --set speed=0.5 --to {target} -o b.glsl"
            ))
            .ok();
        let text = scratch.read("b.glsl");
        let constants = "const float speed = 0.5; // How fast
const float gain = 0.25;
const float lift = 0.75; /* How high */ // Kept.
";
        assert!(text.contains(constants), "{text}");
    }
}

#[test]
fn a_baked_field_loses_its_old_value_too() {
    let declarations = "struct Lamp {
    float power; // = 0.25 in 0..1 How strong
    float reach /* = 0.5 */, lift; // = 0.75
};
uniform Lamp lamps[2];
";
    let colour = shader("lamps[0].power, lamps[1].reach, lamps[1].lift");
    let scratch = Scratch::with(format!("{declarations}{colour}"));
    scratch.run("export a.frag --to shadertoy -o b.glsl").ok();
    let text = scratch.read("b.glsl");
    let fields = "    float power; // How strong\n    float reach, lift;\n";
    assert!(text.contains(fields), "{text}");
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
fn what_cannot_be_expressed_is_refused_with_the_reason() {
    for (text, home, reason) in [
        (
            "void mainImage(out vec4 c, vec2 p) { c = vec4(iFrame % 2); }",
            "webgl1",
            "GLSL ES 3.00",
        ),
        (
            "#iChannel0 \"self\"\nvoid mainImage(out vec4 c, vec2 p) {}",
            "shadertoy",
            "buffers or feedback",
        ),
        ("shader_type canvas_item;", "shadertoy", "Godot"),
        (
            "#version 330\nout vec4 c; void main() { float a = 1; c = vec4(a); }",
            "html",
            "cannot convert",
        ),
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
        let scratch = Scratch::with(text);
        let expected = scratch.render("a.frag --time 2");
        for home in ["webgl1", "shadertoy"] {
            scratch
                .run(&format!("export a.frag --to {home} -o flat.glsl"))
                .ok();
            assert!(
                scratch.render("flat.glsl --time 2") == expected,
                "{}",
                scratch.read("flat.glsl")
            );
        }
    }
}

/// Checks that both flat exports of `a.frag` draw as it does, and gives what was said and written for Shadertoy.
#[track_caller]
fn assert_flat_exports_draw_the_same(scratch: &Scratch, flags: &str) -> (String, String) {
    let expected = scratch.render(&format!("a.frag --time 2 {flags}"));
    let mut said = String::new();
    for home in ["webgl1", "shadertoy"] {
        said = scratch
            .run(&format!("export a.frag --to {home} -o flat.glsl {flags}"))
            .ok()
            .stderr;
        assert!(
            scratch.render("flat.glsl --time 2") == expected,
            "{}",
            scratch.read("flat.glsl")
        );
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

    scratch.write(
        "a.frag",
        format!(
            "#version 330\n#ifdef GL_ES\n#define K 0.8\n#else\n#define K 0.4\n#endif\n{}",
            shader("K")
        ),
    );
    scratch
        .run("export a.frag -o page.html")
        .ok()
        .says(&["a.frag", "other branches"]);
}

#[test]
fn exports_edit_by_symbol() {
    let lamps = "struct Lamp { vec2 at; float active[2]; };\nuniform Lamp lamps[2];\n";
    for (text, flags) in [
        (
            lamps.to_owned() + &shader("lamps[1].at, lamps[0].active[1]"),
            "--set lamps[1].at=0.2,0.4 --set lamps[0].active=0,0.6",
        ),
        (
            "#define TUNE(a, b) uniform float a; uniform float b;\nTUNE(g, h)\n".to_owned()
                + &shader("g, h, 0"),
            "--set g=0.4",
        ),
        (shader("gl_TexCoord[0].st * gl_Color.rg, 0"), ""),
        ("uniform sampler2D texture, sample;\n".to_owned() + &shader("texture2D(texture, vec2(0)).a + texture2D(sample, vec2(0)).r"), ""),
        ("uniform sampler2D a;\nfloat f(float iChannel0) { return texture2D(a, vec2(0)).a * iChannel0; }\n".to_owned() + &shader("f(0.4)"), ""),
        ("float mainImage = 0.4;\n".to_owned() + &shader("mainImage"), ""),
        (
            "#version 120\nvarying vec4 gl_TexCoord[];\n".to_owned()
                + &shader("gl_TexCoord[0].ts, 0"),
            "",
        ),
        (
            "uniform float time;\nstruct S { float time; };\n#define SINCE(iTime) (time - iTime)\n"
                .to_owned()
                + &shader("SINCE(S(1.5).time)"),
            "",
        ),
        (
            "#define SQUARE(x) x * x\nfloat g = 0.1 * SQUARE(iTime);\n".to_owned() + &shader("g"),
            "",
        ),
        (
            "float g = step(1., iTime);\nuniform float step; // = 0.4\n".to_owned()
                + &shader("g, step, 0"),
            "",
        ),
        (
            "uniform float iTime; // = 0.4\nuniform float time;\n".to_owned()
                + &shader("iTime, time * 0.1, 0"),
            "",
        ),
    ] {
        let (said, flat) = assert_flat_exports_draw_the_same(&Scratch::with(&text), flags);
        assert!(!said.contains("expanded"), "{text}\n{said}{flat}");
    }
}

#[test]
fn arrays_that_move_into_the_entry_point_keep_their_lengths() {
    let arrays = "float[] a = float[](iTime, 0.2), b = float[](0.4, iTime, 0.);\nfloat c[] = float[](iTime / 4.);\n";
    let scratch = Scratch::with(arrays.to_owned() + &shader("a[1], b[0], c[0]"));
    scratch
        .run("export a.frag --to shadertoy -o flat.glsl")
        .ok();
    assert!(scratch.render("flat.glsl --time 2") == scratch.render("a.frag --time 2"));
}
