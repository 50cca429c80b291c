//! Legal code whose meaning depends on scopes, types or what is active. Each shader is green if it is read rightly.

use firebox_testing::*;

const GREEN_IMAGE: &str = "void mainImage(out vec4 c, vec2 p) { c = vec4(0, 1, 0, 1); }";

#[track_caller]
fn assert_green(shaders: &[String]) {
    for text in shaders {
        println!("{text}");
        Scratch::with(text).draws("a.frag", GREEN);
    }
}

/// `declarations`, and then a `main` that is green where `condition` holds.
fn holds(declarations: &str, condition: &str) -> String {
    format!("{declarations}\n{}", asserting(condition))
}

#[test]
fn a_function_that_runs_off_its_end_gives_zero_even_if_its_type_is_hidden() {
    assert_green(&[
        holds(
            "struct S { float t; }; S f(bool b) { S S = S(1.); if (b) return S; }",
            "f(false).t == 0. && f(true).t == 1.",
        ),
        holds(
            "struct S { float t; }; S g() { return S(1.); } S f(bool S) { if (S) return g(); }",
            "f(false).t == 0.",
        ),
        holds(
            "const int N = 2; float[N] f(bool b) { float N = 1.; if (b) return float[](N, N); }",
            "f(false)[1] == 0.",
        ),
    ]);
}

#[test]
fn a_global_that_is_moved_into_main_keeps_its_meaning() {
    assert_green(&[
        holds("float edge = step(-1., iTime); float step = 0.25;", "edge == 1. && step == 0.25"),
        holds("float a = max(iTime, 2.); uniform float max; // = 3", "a == 2. && max == 3."),
        holds("float[] a = float[](iTime, 2.), b = float[](3.);", "a.length() + b.length() == 3 && a[1] + b[0] == 5."),
        holds("struct S { float time; }; const S k = S(2.); float a = k.time, b = a + iTime;", "b == 2."),
        "float late(); void main() { gl_FragColor = vec4(0, late(), 0, 1); } float g = 1. + iTime; float late() { return g; }".into(),
    ]);
    let lists = "#version 430\nfloat a[][] = {{iTime, 2.}}; float[] b[2] = {{iTime, 1., 3.}, {0., 0., 0.}};";
    let scratch = Scratch::with(holds(lists, "a[0][1] == 2. && b[0][2] == 3."));
    assert_solid(&scratch.render("a.frag"), GREEN);
}

#[test]
fn a_mistake_in_what_firebox_rewrites_is_shown_where_it_was_made() {
    for (text, said) in [
        (
            "void mainImage(out vec4 c  vec2 p) {}",
            ["a.frag:1:28", "syntax error"],
        ),
        (
            "float a = iTime +;\nvoid main() {}",
            ["a.frag:1:18", "syntax error"],
        ),
        (
            "shader_type spatial;\nvarying vec2 p\nvoid fragment() {}",
            ["a.frag:2:15", "expected `;`"],
        ),
    ] {
        Scratch::with(text).run("check a.frag").fails(&said);
    }
}

#[test]
fn renaming_follows_symbols() {
    assert_green(&[
        holds("#version 120\nstruct Lamp { float active, active_; }; uniform Lamp sample[2];", "sample[1].active + sample[0].active_ == 2."),
        holds("#version 330\nuniform sampler2D t; float f() { vec4 texture = vec4(1); return texture.x + texture2D(t, vec2(0)).x; }", "f() == 1."),
        holds("#version 330\nfloat glFragColor = 1., textureLod = 2.; uniform sampler2D t;", "glFragColor + textureLod + texture2DLod(t, vec2(0), 0.).x == 3."),
        holds("#version 330\nin Data { vec2 uv; } v; float uv_in = 1.; float f(vec2 v) { return v.x; }", "f(vec2(2)) + uv_in == 3. && v.uv.x > 0."),
        "shader_type canvas_item; uniform float sin = 0.5, sin_ = 0.25; struct S { float half; };
         void fragment() { float cos = cos(0); S s = S(1); COLOR = vec4(sin(0), cos * s.half * (sin + 2 * sin_), 0, 1); }".into(),
    ]);
}

#[test]
fn a_renamed_uniform_keeps_its_name_on_the_command_line() {
    let scratch = Scratch::with(holds(
        "#version 120\nstruct Lamp { float active; }; uniform Lamp sample;",
        "sample.active == 3.",
    ));
    scratch.draws("a.frag --set sample.active=3", GREEN);
}

#[test]
fn a_hosts_name_is_declared_only_where_it_is_free() {
    let scratch =
        Scratch::with("float f(float iChannel0) { return iChannel0; }\n".to_owned() + GREEN_IMAGE);
    assert!(
        !scratch
            .run("check a.frag")
            .ok()
            .stderr
            .contains("nothing is bound")
    );
    let sizes = holds(
        "uniform sampler2D iChannel;",
        "iChannelResolution[1].x == 2.",
    );
    let scratch = Scratch::with(format!("#iChannel1 \"t.png\"\n{sizes}"));
    scratch.write_corners("t.png");
    scratch.draws("a.frag", GREEN);
    assert_green(&[holds(
        "float f(float time) { return time; }",
        "f(2.) + time == 2.",
    )]);
}

#[test]
fn any_constant_expression_can_be_a_default_or_a_length() {
    assert_green(&[
        holds("const vec2 K = vec2(1, 4); uniform float a = mix(K.x, K[1], true ? 1. : 0.);", "a == 4."),
        holds("uniform mat3 m = mat3(mat2(2.)) * mat3(2.);", "m[1][1] == 4. && m[2][2] == 2. && m[2][0] == 0."),
        holds("uniform float a[] = float[](1., 2.), b[int(sqrt(9.)) % 2 + 1];", "a[1] == 2. && b[1] == 1."),
        "shader_type canvas_item; const vec2 K = vec2(0, 2); uniform float g = K.y > 1 ? mix(K.x, K.y, 0.5) : 0;
         void fragment() { COLOR = vec4(0, g, 0, 1); }".into(),
    ]);
}

#[test]
fn a_parameters_comment_may_follow_other_comments() {
    assert_green(&[
        holds(
            "uniform float a /* one */ /* two */; /* three */ // = 0.5",
            "a == 0.5",
        ),
        holds("uniform float a /* = 0.25 */; // = 0.5", "a == 0.25"),
        holds(
            "uniform float a /* one */, b; // = 0.5",
            "a == 1. && b == 0.5",
        ),
    ]);
}

#[test]
fn the_host_and_the_version_are_told_from_active_code() {
    assert_green(&[
        format!("#ifdef GODOT\nshader_type spatial;\n#endif\n{GREEN_IMAGE}"),
        holds(
            "#if 0\n#version 300 es\n#else\n#version 100\n#endif\nuniform int shader_type;",
            "__VERSION__ == 100",
        ),
        holds("#if 0\n#version 7\n#endif", "true"),
        "#if 0\nvoid main() {}\n#endif\n#ifdef SHADER_TOY\n".to_owned() + GREEN_IMAGE + "\n#endif",
    ]);
    let both = format!(
        "#ifdef GODOT\nshader_type canvas_item; void fragment() {{ COLOR = vec4(1, 0, 0, 1); }}\n#else\n{GREEN_IMAGE}\n#endif"
    );
    Scratch::with(both).draws("a.frag -D GODOT", RED);
}

#[test]
fn a_folder_leaves_out_only_what_is_part_of_another_shader() {
    let scratch = Scratch::with(format!(
        "#ifdef PART\n#include \"b.frag\"\n#include \"library.frag\"\n#endif\n{GREEN_IMAGE}"
    ));
    scratch.write("b.frag", "void main() { oops; }");
    scratch.write("library.frag", "float f() { return 1.; }");
    let checked = scratch.run("check .");
    assert!(
        !checked.stderr.contains("library.frag"),
        "{}",
        checked.stderr
    );
    checked.fails(&["b.frag", "oops"]);

    scratch.write("b.frag", "#ifndef PART\nvoid main() { oops; }\n#endif");
    scratch.run("check . -D PART").ok();
}

#[test]
fn a_graph_may_have_any_statements() {
    let graph = |text: &str| Scratch::with(text).render("a.frag");
    let expected = graph("y = abs(x);");
    for text in [
        "if (x < 0.) { y = -x; } else if (x > 0.) { y = x; }",
        "uniform float length; // = 1\nfor (int i = 0; i < 2; i++) { y += abs(x) * 0.5 * length; }",
    ] {
        assert!(graph(text) == expected, "{text}");
    }
}

#[test]
fn what_firebox_only_stands_in_for_is_warned_of() {
    let asserts = Scratch::with("void mainImage(out vec4 c, vec2 p) { st_assert(p.x < 0.); }");
    asserts
        .run("check a.frag")
        .ok()
        .says(&["warning", "`st_assert` is ignored"]);
    let distances =
        Scratch::with("shader_type canvas_item; void fragment() { COLOR.r = texture_sdf(UV); }");
    distances
        .run("check a.frag")
        .ok()
        .says(&["warning", "no occluders"]);
}
