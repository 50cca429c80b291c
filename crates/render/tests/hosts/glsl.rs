//! Single passes of GLSL, as people write and paste them.

use crate::harness::*;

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
        frag(text).draws(GREEN);
    }
}

#[test]
fn built_in_names_are_fed_declared_or_not() {
    // Each row has declarations, and what holds after them.
    let table = "\
        => iTime == 2.5 && u_time == 2.5 && uTime == 2.5 && u_timeSeconds == 2.5 && time == 2.5
        => iResolution == vec3(64, 48, 1) && u_resolution == vec2(64, 48) && u_screenSize == resolution
        => iFrame == 25 && u_frame == 25 && iTimeDelta == 0.1 && iFrameRate == 10.0 && iDate == vec4(2000, 0, 1, 2.5)
        uniform vec2 iResolution; uniform float iFrame, u_delta; => iResolution.y == 48.0 && iFrame == 25.0 && u_delta == 0.1
        => distance(v_texcoord * vec2(64, 48), gl_FragCoord.xy) < 0.001
        varying vec2 surfacePosition; => distance(surfacePosition * 48.0 + vec2(32, 24), gl_FragCoord.xy) < 0.001
        varying vec2 vUv; float a, twice = iTime * 2.0; vec2 p = vUv; => twice == 5.0 && a == 0.0 && p.x > 0.0
        float time = 7.0; vec2 mouse() { return vec2(1); } => time == 7.0 && mouse().x == 1.0
        uniform vec3 time; uniform float uTime; // = 4 => time == vec3(1) && uTime == 4.0
        precision mediump float; => fract(iTime * 4000.1) > 0.2";
    for row in table.lines() {
        println!("{row}");
        let (declarations, condition) = row.split_once("=>").unwrap();
        let fixture = testing(declarations, condition);
        fixture.given("--time 2.5 --fps 10").draws(GREEN);
    }
}

#[test]
fn text_is_taken_as_people_save_and_paste_it() {
    let plain = format!("// très chaud\n#define G \\\n 1.0\n{}", shader("0, G, 0"));
    let unbroken = plain.replace(' ', "\u{A0}");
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
        unbroken.replace("main", "ma\u{200B}in").into_bytes(),
        format!("```glsl\n{plain}```\n").into_bytes(),
        format!("<script type=\"x-shader/x-fragment\">\n{plain}</script>").into_bytes(),
    ] {
        assert_solid(&frag(bytes).render(), GREEN);
    }
}

#[test]
fn includes_follow_guards_folders_and_defines() {
    let head =
        "#include \"lib/a.glsl\"\n#include <far.glsl>\n#ifdef NEVER\n#include \"absent\"\n#endif";
    let mut fixture = colouring(head, "0, a() * far() * LEVEL, 0");
    let text = "#ifndef A\n#define A\n#include \"b.glsl\"\nfloat a() { return b(); }\n#endif";
    fixture.write("lib/a.glsl", text);
    let text = "#pragma once\n#include \"../lib/a.glsl\"\nfloat b() { return 1.0; } // no line end";
    fixture.write("lib/b.glsl", text);
    let text = "#include \"lib/b.glsl\"\n#define LEVEL 1.0\nfloat far() { return 1.0; }";
    fixture.write("elsewhere/far.glsl", text);

    let found = fixture.given("-I elsewhere");
    assert_solid(&found.render(), GREEN);
    assert_solid(&found.given("-D LEVEL=0.2").render(), [0, 51, 0]);
    assert_snapshot!(fixture.errors(), @"a.frag:2:10: error: cannot include `far.glsl`: it is not beside this file or in a folder given with -I");
    found.given("-D NEVER").fails(&["a.frag:4:10", "absent"]);
}

#[test]
fn parameters_take_comments_presets_and_flags_in_that_order() {
    let declarations = "uniform float level; // = 0.2 in 0..1 How bright
        uniform vec3 tint; // = 0, 1, 0.5 color
        uniform bool isOn; // = true
        uniform int mode; // = plain of plain|swapped
        // preset loud: level=1 mode=swapped\n";
    let colour = "isOn ? (mode == 1 ? tint.gbr : tint) * level : vec3(1)";
    let fixture = colouring(declarations, colour);
    fixture.draws([0, 51, 26]);
    let loud = fixture.given("--preset loud");
    loud.draws([255, 128, 0]);
    let changed = loud.given("--set mode=plain --set tint=#ff0033");
    changed.draws([255, 0, 51]);
    fixture.given("--set isOn=false").draws(WHITE);
    let refused = |flags: &str| fixture.given(flags).errors();
    assert_snapshot!(refused("--set levle=1"), @"a.frag:1:1: error: no parameter is named `levle` (did you mean `level`?)");
    assert_snapshot!(refused("--set x=1"), @"a.frag:1:1: error: no parameter is named `x` (the parameters are: isOn, level, mode, tint)");
    assert_snapshot!(refused("--set tint=1,2"), @"a.frag:1:1: error: cannot set `tint`: a vec3 takes 3 numbers, not 2");
    assert_snapshot!(refused("--set mode=odd"), @"a.frag:1:1: error: cannot set `mode`: `odd` is not one of plain, swapped");
    assert_snapshot!(refused("--preset soft"), @"a.frag:1:1: error: no preset is named `soft` (the presets are: loud)");
}

#[test]
fn arrays_matrices_and_structs_are_parameters_too() {
    let declarations = "const int N = 2; struct Lamp { vec2 at; float power; };\nuniform Lamp lamp; uniform mat2 turn; uniform float weights[N]; // = 3, 4\n";
    let condition = "turn * lamp.at == vec2(5, 6) && lamp.power == 1.0 && weights[1] == 4.0";
    let fixture = testing(declarations, condition);
    fixture.given("--set lamp.at=5,6").draws(GREEN);
}

#[test]
fn nothing_is_black_or_guessed_in_silence() {
    let drawing = |head, colour| colouring(head, colour).notes_of_drawing();
    drawing("uniform float heat;", "heat").says(&["--set heat=VALUE"]);
    drawing("uniform float heat; // = 0,5", "heat")
        .says(&["warning: cannot read the comment on `heat`"]);
    drawing("// preset a: cold=1", "1, 0, 0").says(&["warning: cannot read this preset"]);
    assert_snapshot!(drawing("uniform float heat; // = 0", "heat"), @"a.frag:1:1: warning: the picture is all black (the parameter `heat` is zero)");
    drawing("", "sqrt(-gl_FragCoord.x)").says(&["not a number"]);
    drawing("uniform sampler2D photo;", "texture2D(photo, vec2(0))")
        .says(&["--texture photo=FILE"]);
    assert_snapshot!(drawing("varying float fog;", "1.0 - fog"), @"a.frag:1:15: warning: no vertex shader writes the varying `fog`, so it is zero");
}

#[test]
fn a_line_of_mathematics_is_drawn_as_a_graph() {
    // At this size a unit is 50 pixels, and the origin is in the middle.
    let graph = |text: &str| frag(text).given("--size 400x300").render();
    let picture = graph("float slope = 0.5;\ny = slope * x;\ny += 1.0;");
    let is_curve = |x: u32, y: u32| rgb(&picture, x, y) == [255, 153, 38];
    assert!(is_curve(200, 99) && is_curve(300, 49) && !is_curve(300, 99));
    assert_eq!(rgb(&picture, 330, 149), [166; 3], "the x axis");

    let jump = graph("y = step(1.0, x);");
    let is_on_curve = [75, 125, 175].map(|y| rgb(&jump, 250, y) == [255, 153, 38]);
    assert_eq!(is_on_curve, [false, true, false]);
}

#[test]
fn desktop_inputs_may_be_blocks_and_the_origin_may_move() {
    let program = |declarations: &str, condition: &str| {
        frag(format!(
            "#version 460 core\n{declarations}\nout vec4 c;\nvoid main() {{ c = ({condition}) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }}"
        ))
    };
    let from_bottom = "distance(uv * vec2(64, 48), gl_FragCoord.xy) < 0.01";
    program("in Block { vec2 uv; };", from_bottom).draws(GREEN);
    program(
        "layout(location = 0) in Block { flat vec3 normal; vec2 uv; } vertex;\nvec2 uv = vertex.uv;",
        &format!("{from_bottom} && vertex.normal.z == 1.0"),
    ).draws(GREEN);
    program(
        "layout(origin_upper_left, pixel_center_integer) in vec4 gl_FragCoord;\nin vec2 uv;",
        "distance(vec2(uv.x, 1.0 - uv.y) * vec2(64, 48) - 0.5, gl_FragCoord.xy) < 0.01",
    )
    .draws(GREEN);
}

#[test]
fn a_uniform_that_cannot_be_fed_is_a_warning() {
    let text =
        "#version 400\nuniform double zoom, idle;\nout vec4 c;\nvoid main() { c = vec4(zoom); }";
    assert_snapshot!(frag(text).notes(), @"a.frag:2:16: warning: firebox cannot feed a double, so `zoom` is zero");
}

#[test]
fn a_function_that_runs_off_its_end_gives_zero() {
    let functions = "struct Hit { vec2 at; };
        float far(float x) { if (x < 0.0) return 5.0; }
        Hit hit(float x) { for (int i = 0; i < 3; i++) { if (x < float(-i)) { return Hit(vec2(x)); } } }\n";
    let condition =
        "far(gl_FragCoord.x) == 0.0 && far(-1.0) == 5.0 && hit(gl_FragCoord.x).at == vec2(0)";
    testing(functions, condition).draws(GREEN);
    assert_snapshot!(colouring("float none() { 1.0; }", "none()").errors(), @"a.frag:1:1: error: `none`: function does not return a value:");
}

#[test]
fn desktop_glsl_may_give_precisions() {
    let text = "#version 330\nprecision mediump float;\nprecision highp sampler2D;\nuniform lowp sampler2D iChannel0;\nout highp vec4 c;
        void main() { precision lowp int; mediump float g = 1.0; c = vec4(0, g + texture(iChannel0, vec2(0)).g, 0, 1); }";
    frag(text).draws(GREEN);
    let broken =
        "#version 330\nprecision highp sampler2D;\nout highp vec4 c;\nvoid main() { c = oops; }";
    frag(broken).fails(&["a.frag:4:", "oops"]);
}

#[test]
fn smoothstep_with_equal_edges_is_a_step() {
    for (heading, output) in [("", "gl_FragColor"), ("#version 330\nout vec4 c;", "c")] {
        let fixture = frag(format!(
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
        fixture.draws([204, 102, 51]);
        fixture.undefined_operations().says(&["`smoothstep(5, 5, "]);
    }
}
