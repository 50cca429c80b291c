//! Single passes of GLSL, as people write and paste them.

mod uniform_blocks;

use firebox_testing::*;

#[test]
fn each_language_is_recognised_by_its_tokens() {
    for text in [
        "// void mainImage(out vec4 c, vec2 p)\n/* shader_type spatial; */ void main() { gl_FragColor = vec4(0, 1, 0, 1); }",
        "uniform int n; // = 4\nvoid main() { float g; for (int i = 0; i < n; i++) g += 0.25; gl_FragColor = vec4(0, g, 0, 1); }",
        "void main() { gl_FragColor = vec4(0, 7 % 2, 0, 1); }",
        "void main() { float g = 1; gl_FragColor = vec4(0, g * 1, 0, 1); }",
        "// Title\n\n#version 300 es\nout vec4 c; void main() { c = vec4(0, 2u >> 1, 0, 1); }",
        "#version 120\nuniform float smooth = 0.5; void main() { gl_FragColor = vec4(0, smooth * 2, 0, 1) * gl_Color; }",
        "#version 330 core\nin vec2 TexCoords; out vec4 c; void main() { c = vec4(0, TexCoords.x > 0, 0, 1); }",
        "void mainImage(out vec4 c, vec2 p) { c.g += 1.0 + texture2D(iChannel0, p).g + iGlobalTime; }",
        "float round(float x) { return x; } void mainImage(out vec4 c, vec2 p) { c = vec4(0, round(1.0), 0, 0); }",
        "#define mainImage(c, p) c = vec4(0, 1, 0, 1)",
        "#define main oops\n#define color 1.0\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(0, color, 0, 1); }",
        "void mainImage(out vec4 c, vec2 p) { c = vec4(0, 1, 0, 1) + texture(iChannel1, vec3(p, 1)); }",
        "void mainImage(out vec4 c, vec2 p) { c = vec4(1, 0, 0, 1); } void main() { mainImage(gl_FragColor, vec2(0)); gl_FragColor = gl_FragColor.grba; }",
        "vec4 f(vec3 d, samplerCube s) { return texture(s, d); } void mainImage(out vec4 c, vec2 p) { c = vec4(0, 1, 0, 1) + f(vec3(p, 1), iChannel2); }",
        "void main() { gl_FragColor = vec4(0, fwidth(gl_FragCoord.x), 0, 1); }",
    ] {
        println!("{text}");
        Scratch::with(text).draws("a.frag", GREEN);
    }
}

#[test]
fn built_in_names_are_fed_declared_or_not() {
    for (declarations, condition) in [
        (
            "",
            "iTime == 2.5 && u_time == 2.5 && uTime == 2.5 && u_timeSeconds == 2.5 && time == 2.5",
        ),
        (
            "",
            "iResolution == vec3(64, 48, 1) && u_resolution == vec2(64, 48) && u_screenSize == resolution",
        ),
        (
            "",
            "iFrame == 25 && u_frame == 25 && iTimeDelta == 0.1 && iFrameRate == 10.0 && iDate == vec4(2000, 0, 1, 2.5)",
        ),
        (
            "uniform vec2 iResolution; uniform float iFrame, u_delta;",
            "iResolution.y == 48.0 && iFrame == 25.0 && u_delta == 0.1",
        ),
        (
            "",
            "distance(v_texcoord * vec2(64, 48), gl_FragCoord.xy) < 0.001",
        ),
        (
            "varying vec2 surfacePosition;",
            "distance(surfacePosition * 48.0 + vec2(32, 24), gl_FragCoord.xy) < 0.001",
        ),
        (
            "varying vec2 vUv; float a, twice = iTime * 2.0; vec2 p = vUv;",
            "twice == 5.0 && a == 0.0 && p.x > 0.0",
        ),
        (
            "float time = 7.0; vec2 mouse() { return vec2(1); }",
            "time == 7.0 && mouse().x == 1.0",
        ),
        (
            "uniform vec3 time; uniform float uTime; // = 4",
            "time == vec3(1) && uTime == 4.0",
        ),
        ("precision mediump float;", "fract(iTime * 4000.1) > 0.2"),
    ] {
        println!("{declarations} {condition}");
        Scratch::with(format!("{declarations}\n{}", asserting(condition)))
            .draws("a.frag --time 2.5 --fps 10", GREEN);
    }
}

#[test]
fn written_precision_previews_a_phone() {
    // Sixteen bits cannot tell 2049 from 2048.
    let text = "precision mediump float;\nvoid main() { float x = gl_FragCoord.x; x = min(x, 0.5) * 4096.0; x += 1.0; gl_FragColor = mod(x, 2.0) == 1.0 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }";
    let scratch = Scratch::with(text);
    assert_solid(&scratch.render("a.frag --gl es"), GREEN);
    assert_solid(&scratch.render("a.frag --precision written"), RED);
}

#[test]
fn an_es_2_device_runs_webgl_1_and_says_what_it_cannot() {
    let scratch = Scratch::with(solid(GREEN));
    scratch.write(
        "new.frag",
        "void mainImage(out vec4 c, vec2 p) { c = vec4(1u); }",
    );
    let on_es2 = |name: &str| {
        Outcome::of(
            scratch
                .command(firebox(), &format!("render {name} --gl es -o a.png"))
                .env("MESA_GLES_VERSION_OVERRIDE", "2.0"),
        )
    };
    on_es2("a.frag").ok();
    assert_solid(&scratch.picture("a.png"), GREEN);
    on_es2("new.frag").fails(&["new.frag", "OpenGL ES 2"]);
}

#[test]
fn text_is_taken_as_people_save_and_paste_it() {
    let plain = format!("// très chaud\n#define G \\\n 1.0\n{}", shader("0, G, 0"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        format!("\u{FEFF}#version 100\n{plain}").into_bytes(),
        utf16(&format!("\u{FEFF}{plain}"), u16::to_be_bytes),
        utf16(&plain, u16::to_le_bytes),
        plain.chars().map(|c| c as u8).collect(),
        [b"// \x95\x5C\n", plain.replace('è', "e").as_bytes()].concat(),
        plain.replace('\n', "\r").into_bytes(),
        plain.replace('\n', "\r\n").into_bytes(),
        plain
            .replace(' ', "\u{A0}")
            .replace("main", "ma\u{200B}in")
            .into_bytes(),
        format!("```glsl\n{plain}```\n").into_bytes(),
        format!("<script type=\"x-shader/x-fragment\">\n{plain}</script>").into_bytes(),
    ] {
        assert_solid(&Scratch::with(bytes).render("a.frag"), GREEN);
    }
}

#[test]
fn includes_follow_guards_folders_and_defines() {
    let scratch = Scratch::with(format!(
        "#include \"lib/a.glsl\"\n#include <far.glsl>\n#ifdef NEVER\n#include \"absent\"\n#endif\n{}",
        shader("0, a() * far() * LEVEL, 0")
    ));
    scratch.write(
        "lib/a.glsl",
        "#ifndef A\n#define A\n#include \"b.glsl\"\nfloat a() { return b(); }\n#endif",
    );
    scratch.write(
        "lib/b.glsl",
        "#pragma once\n#include \"../lib/a.glsl\"\nfloat b() { return 1.0; } // no line end",
    );
    scratch.write(
        "elsewhere/far.glsl",
        "#include \"lib/b.glsl\"\n#define LEVEL 1.0\nfloat far() { return 1.0; }",
    );
    assert_solid(&scratch.render("a.frag -I elsewhere"), GREEN);
    assert_solid(
        &scratch.render("a.frag -I elsewhere -D LEVEL=0.2"),
        [0, 51, 0],
    );
    scratch
        .run("check a.frag")
        .fails(&["a.frag:2:10", "far.glsl"]);
    scratch
        .run("check a.frag -I elsewhere -D NEVER")
        .fails(&["a.frag:4:10", "absent"]);
}

#[test]
fn parameters_take_comments_presets_and_flags_in_that_order() {
    let declarations = "uniform float level; // = 0.2 in 0..1 How bright
        uniform vec3 tint; // = 0, 1, 0.5 color
        uniform bool isOn; // = true
        uniform int mode; // = plain of plain|swapped
        // preset loud: level=1 mode=swapped\n";
    let scratch = Scratch::with(format!(
        "{declarations}{}",
        shader("isOn ? (mode == 1 ? tint.gbr : tint) * level : vec3(1)")
    ));
    for (flags, colour) in [
        ("", [0, 51, 26]),
        ("--preset loud", [255, 128, 0]),
        (
            "--preset loud --set mode=plain --set tint=#ff0033",
            [255, 0, 51],
        ),
        ("--set isOn=false", WHITE),
    ] {
        scratch.draws(&format!("a.frag {flags}"), colour);
    }
    for (flags, said) in [
        ("--set levle=1", "did you mean `level`"),
        ("--set x=1", "isOn, level, mode, tint"),
        ("--set tint=1,2", "takes 3"),
        ("--set mode=odd", "plain, swapped"),
        ("--preset soft", "loud"),
    ] {
        scratch
            .run(&format!("render a.frag {flags} -o a.png"))
            .fails(&["a.frag", said]);
    }
}

#[test]
fn arrays_matrices_and_structs_are_parameters_too() {
    let declarations = "const int N = 2; struct Lamp { vec2 at; float power; };\nuniform Lamp lamp; uniform mat2 turn; uniform float weights[N]; // = 3, 4\n";
    let scratch = Scratch::with(format!(
        "{declarations}{}",
        asserting("turn * lamp.at == vec2(5, 6) && lamp.power == 1.0 && weights[1] == 4.0")
    ));
    scratch.draws("a.frag --set lamp.at=5,6", GREEN);
}

#[test]
fn nothing_is_black_or_guessed_in_silence() {
    for (text, said) in [
        (
            format!("uniform float heat;\n{}", shader("heat")),
            "--set heat=VALUE",
        ),
        (
            format!("uniform float heat; // = 0,5\n{}", shader("heat")),
            "warning: cannot read the comment on `heat`",
        ),
        (
            format!("// preset a: cold=1\n{}", solid(RED)),
            "warning: cannot read this preset",
        ),
        (
            format!("uniform float heat; // = 0\n{}", shader("heat")),
            "`heat` is zero",
        ),
        (shader("sqrt(-gl_FragCoord.x)"), "not a number"),
        (
            format!(
                "uniform sampler2D photo;\n{}",
                shader("texture2D(photo, vec2(0))")
            ),
            "--texture photo=FILE",
        ),
        (
            format!("varying float fog;\n{}", shader("1.0 - fog")),
            "no vertex shader writes the varying `fog`",
        ),
    ] {
        Scratch::with(text)
            .run("render a.frag -o a.png --size 8x8")
            .ok()
            .says(&[said]);
    }
}

#[test]
fn a_line_of_mathematics_is_drawn_as_a_graph() {
    // At this size a unit is 50 pixels, and the origin is in the middle.
    let picture = Scratch::with("float slope = 0.5;\ny = slope * x;\ny += 1.0;")
        .render("a.frag --size 400x300");
    let is_curve = |x: u32, y: u32| rgb(&picture, x, y) == [255, 153, 38];
    assert!(is_curve(200, 99) && is_curve(300, 49) && !is_curve(300, 99));
    assert_eq!(rgb(&picture, 330, 149), [166; 3], "the x axis");

    let jump = Scratch::with("y = step(1.0, x);").render("a.frag --size 400x300");
    assert_eq!(
        [75, 125, 175].map(|y| rgb(&jump, 250, y) == [255, 153, 38]),
        [false, true, false]
    );
}

#[test]
fn desktop_inputs_may_be_blocks_and_the_origin_may_move() {
    let program = |declarations: &str, condition: &str| {
        Scratch::with(format!(
            "#version 460 core\n{declarations}\nout vec4 c;\nvoid main() {{ c = ({condition}) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }}"
        ))
    };
    let from_bottom = "distance(uv * vec2(64, 48), gl_FragCoord.xy) < 0.01";
    program("in Block { vec2 uv; };", from_bottom).draws("a.frag", GREEN);
    program(
        "layout(location = 0) in Block { flat vec3 normal; vec2 uv; } vertex;\nvec2 uv = vertex.uv;",
        &format!("{from_bottom} && vertex.normal.z == 1.0"),
    )
    .draws("a.frag", GREEN);
    program(
        "layout(origin_upper_left, pixel_center_integer) in vec4 gl_FragCoord;\nin vec2 uv;",
        "distance(vec2(uv.x, 1.0 - uv.y) * vec2(64, 48) - 0.5, gl_FragCoord.xy) < 0.01",
    )
    .draws("a.frag", GREEN);
}

#[test]
fn a_uniform_that_cannot_be_fed_is_a_warning() {
    let scratch = Scratch::with(
        "#version 400\nuniform double zoom, idle;\nout vec4 c;\nvoid main() { c = vec4(zoom); }",
    );
    let outcome = scratch.run("check a.frag --format short").ok();
    assert_eq!(
        outcome.stderr,
        "a.frag:2:16: warning: firebox cannot feed a double, so `zoom` is zero\n"
    );
}

#[test]
fn a_function_that_runs_off_its_end_gives_zero() {
    let functions = "struct Hit { vec2 at; };
        float far(float x) { if (x < 0.0) return 5.0; }
        Hit hit(float x) { for (int i = 0; i < 3; i++) { if (x < float(-i)) { return Hit(vec2(x)); } } }\n";
    let condition =
        "far(gl_FragCoord.x) == 0.0 && far(-1.0) == 5.0 && hit(gl_FragCoord.x).at == vec2(0)";
    Scratch::with(format!("{functions}{}", asserting(condition))).draws("a.frag", GREEN);
    Scratch::with(format!("float none() {{ 1.0; }}\n{}", shader("none()")))
        .run("check a.frag")
        .fails(&["return"]);
}

#[test]
fn desktop_glsl_may_give_precisions() {
    let scratch = Scratch::with(
        "#version 330\nprecision mediump float;\nprecision highp sampler2D;\nuniform lowp sampler2D iChannel0;\nout highp vec4 c;
        void main() { precision lowp int; mediump float g = 1.0; c = vec4(0, g + texture(iChannel0, vec2(0)).g, 0, 1); }",
    );
    scratch.draws("a.frag", GREEN);
    scratch.write(
        "a.frag",
        "#version 330\nprecision highp sampler2D;\nout highp vec4 c;\nvoid main() { c = oops; }",
    );
    scratch
        .run("render a.frag --gl desktop -o a.png")
        .fails(&["a.frag:4:", "oops"]);
}

#[test]
fn smoothstep_with_equal_edges_is_a_step() {
    for (heading, output) in [("", "gl_FragColor"), ("#version 330\nout vec4 c;", "c")] {
        let scratch = Scratch::with(format!(
            "{heading}
            const float HALF = smoothstep(0.0, 2.0, 1.0);
            void main() {{
                float soft = 0.0, d = length(gl_FragCoord.xy / u_resolution);
                float below = smoothstep(5.0 - soft, 5.0 + soft, d);
                vec2 above = smoothstep(-1.0, -1.0, vec2(d));
                vec2 mixed = smoothstep(vec2(soft), vec2(soft, 2.0 * d), vec2(d));
                {output} = vec4(0.8 - below, 0.4 * above.y * mixed.x, 0.8 * HALF * mixed.y, 1.0);
            }}"
        ));
        scratch.draws("a.frag", [204, 102, 51]);
        scratch
            .run("check a.frag --run")
            .says(&["`smoothstep(5, 5, "]);
    }
}
