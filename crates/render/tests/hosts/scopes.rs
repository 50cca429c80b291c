//! Legal code whose meaning depends on scopes, types or what is active. Each shader is green if it is read rightly.

use crate::harness::*;

const GREEN_IMAGE: &str = "void mainImage(out vec4 c, vec2 p) { c = vec4(0, 1, 0, 1); }";

#[test]
fn a_function_that_runs_off_its_end_gives_zero_even_if_its_type_is_hidden() {
    let head = "struct S { float t; }; S f(bool b) { S S = S(1.); if (b) return S; }";
    testing(head, "f(false).t == 0. && f(true).t == 1.").draws(GREEN);
    let head = "struct S { float t; }; S g() { return S(1.); } S f(bool S) { if (S) return g(); }";
    testing(head, "f(false).t == 0.").draws(GREEN);
    let head = "const int N = 2; float[N] f(bool b) { float N = 1.; if (b) return float[](N, N); }";
    testing(head, "f(false)[1] == 0.").draws(GREEN);
}

#[test]
fn a_global_that_is_moved_into_main_keeps_its_meaning() {
    let head = "float edge = step(-1., iTime); float step = 0.25;";
    testing(head, "edge == 1. && step == 0.25").draws(GREEN);
    let head = "float a = max(iTime, 2.); uniform float max; // = 3";
    testing(head, "a == 2. && max == 3.").draws(GREEN);
    let head = "float[] a = float[](iTime, 2.), b = float[](3.);";
    testing(head, "a.length() + b.length() == 3 && a[1] + b[0] == 5.").draws(GREEN);
    let head = "struct S { float time; }; const S k = S(2.); float a = k.time, b = a + iTime;";
    testing(head, "b == 2.").draws(GREEN);
    let text = "float late(); void main() { gl_FragColor = vec4(0, late(), 0, 1); } float g = 1. + iTime; float late() { return g; }";
    frag(text).draws(GREEN);
    let lists = "#version 430\nfloat a[][] = {{iTime, 2.}}; float[] b[2] = {{iTime, 1., 3.}, {0., 0., 0.}};";
    let fixture = testing(lists, "a[0][1] == 2. && b[0][2] == 3.");
    assert_solid(&fixture.render(), GREEN);
}

#[test]
fn a_mistake_in_what_firebox_rewrites_is_shown_where_it_was_made() {
    assert_snapshot!(frag("void mainImage(out vec4 c  vec2 p) {}").errors(), @"a.frag:1:28: error: `vec2`: syntax error");
    assert_snapshot!(frag("float a = iTime +;\nvoid main() {}").errors(), @"a.frag:1:18: error: `;`: syntax error");
    let godot = "shader_type spatial;\nvarying vec2 p\nvoid fragment() {}";
    assert_snapshot!(frag(godot).errors(), @"a.frag:2:15: error: expected `;`");
}

#[test]
fn renaming_follows_symbols() {
    let head = "#version 120\nstruct Lamp { float active, active_; }; uniform Lamp sample[2];";
    testing(head, "sample[1].active + sample[0].active_ == 2.").draws(GREEN);
    let head = "#version 330\nuniform sampler2D t; float f() { vec4 texture = vec4(1); return texture.x + texture2D(t, vec2(0)).x; }";
    testing(head, "f() == 1.").draws(GREEN);
    let head = "#version 330\nfloat glFragColor = 1., textureLod = 2.; uniform sampler2D t;";
    let condition = "glFragColor + textureLod + texture2DLod(t, vec2(0), 0.).x == 3.";
    testing(head, condition).draws(GREEN);
    let head =
        "#version 330\nin Data { vec2 uv; } v; float uv_in = 1.; float f(vec2 v) { return v.x; }";
    testing(head, "f(vec2(2)) + uv_in == 3. && v.uv.x > 0.").draws(GREEN);
    let text = "shader_type canvas_item; uniform float sin = 0.5, sin_ = 0.25; struct S { float half; };
         void fragment() { float cos = cos(0); S s = S(1); COLOR = vec4(sin(0), cos * s.half * (sin + 2 * sin_), 0, 1); }";
    frag(text).draws(GREEN);
}

#[test]
fn a_renamed_uniform_keeps_its_name_on_the_command_line() {
    let head = "#version 120\nstruct Lamp { float active; }; uniform Lamp sample;";
    let fixture = testing(head, "sample.active == 3.");
    fixture.given("--set sample.active=3").draws(GREEN);
}

#[test]
fn a_hosts_name_is_declared_only_where_it_is_free() {
    let fixture = frag("float f(float iChannel0) { return iChannel0; }\n".to_owned() + GREEN_IMAGE);
    assert!(!fixture.notes().long().contains("nothing is bound"));
    let head = "#iChannel1 \"t.png\"\nuniform sampler2D iChannel;";
    let mut fixture = testing(head, "iChannelResolution[1].x == 2.");
    fixture.write_corners("t.png");
    fixture.draws(GREEN);
    let hides_time = "float f(float time) { return time; }";
    testing(hides_time, "f(2.) + time == 2.").draws(GREEN);
}

#[test]
fn any_constant_expression_can_be_a_default_or_a_length() {
    let head = "const vec2 K = vec2(1, 4); uniform float a = mix(K.x, K[1], true ? 1. : 0.);";
    testing(head, "a == 4.").draws(GREEN);
    let head = "uniform mat3 m = mat3(mat2(2.)) * mat3(2.);";
    testing(head, "m[1][1] == 4. && m[2][2] == 2. && m[2][0] == 0.").draws(GREEN);
    let head = "uniform float a[] = float[](1., 2.), b[int(sqrt(9.)) % 2 + 1];";
    testing(head, "a[1] == 2. && b[1] == 1.").draws(GREEN);
    let text = "shader_type canvas_item; const vec2 K = vec2(0, 2); uniform float g = K.y > 1 ? mix(K.x, K.y, 0.5) : 0;
         void fragment() { COLOR = vec4(0, g, 0, 1); }";
    frag(text).draws(GREEN);
}

#[test]
fn a_parameters_comment_may_follow_other_comments() {
    let head = "uniform float a /* one */ /* two */; /* three */ // = 0.5";
    testing(head, "a == 0.5").draws(GREEN);
    testing("uniform float a /* = 0.25 */; // = 0.5", "a == 0.25").draws(GREEN);
    let head = "uniform float a /* one */, b; // = 0.5";
    testing(head, "a == 1. && b == 0.5").draws(GREEN);
}

#[test]
fn the_host_and_the_version_are_told_from_active_code() {
    let text = format!("#ifdef GODOT\nshader_type spatial;\n#endif\n{GREEN_IMAGE}");
    frag(text).draws(GREEN);
    let head = "#if 0\n#version 300 es\n#else\n#version 100\n#endif\nuniform int shader_type;";
    testing(head, "__VERSION__ == 100").draws(GREEN);
    testing("#if 0\n#version 7\n#endif", "true").draws(GREEN);
    let text = "#if 0\nvoid main() {}\n#endif\n#ifdef SHADER_TOY\n";
    frag(format!("{text}{GREEN_IMAGE}\n#endif")).draws(GREEN);
    let both = format!(
        "#ifdef GODOT\nshader_type canvas_item; void fragment() {{ COLOR = vec4(1, 0, 0, 1); }}\n#else\n{GREEN_IMAGE}\n#endif"
    );
    frag(both).given("-D GODOT").draws(RED);
}

#[test]
fn a_graph_may_have_any_statements() {
    let graph = |text: &str| frag(text).render();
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
    let asserts = frag("void mainImage(out vec4 c, vec2 p) { st_assert(p.x < 0.); }");
    assert_snapshot!(asserts.notes(), @"a.frag:1:38: warning: `st_assert` is ignored: no pixel shows where it fails");
    let distances = frag("shader_type canvas_item; void fragment() { COLOR.r = texture_sdf(UV); }");
    assert_snapshot!(distances.notes(), @"a.frag:1:54: warning: `texture_sdf` finds nothing near: firebox has no occluders");
}
