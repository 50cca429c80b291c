//! Errors as you type, and their quick fixes.

use super::*;

/// Gives the code, the line and the words of the first problem of the first file, or else nothing.
fn first_problem(files: &[(&str, &str)]) -> String {
    let found = Fixture(files.to_vec()).ask(|_, context| problems(&context));
    let first = found
        .first()
        .map(|it| format!("{} {}", it.code, it.short()));
    first.unwrap_or_default()
}

#[test]
fn every_host_is_judged_with_its_own_names_and_no_gpu() {
    // The `|` marks a name to misspell.
    let judged = |name, text: &str| {
        assert_eq!(first_problem(&[(name, &text.replace('|', ""))]), "");
        first_problem(&[(name, &text.replace('|', "no"))])
    };
    let godot = "shader_type canvas_item;\nvoid fragment() { COLOR = vec4(|UV, TIME, 1); }";
    let plain = "uniform float u_time;\nvoid main() { gl_FragColor = vec4(|u_time); }";
    let desktop = "#version 330\nout vec4 c; void main() { c = vec4(|gl_FragCoord.x * 2); }";
    let directive = "#iUniform float k = 1.0\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(|k); }";
    let cube = "void mainCubemap(out vec4 c, vec2 p, vec3 from, vec3 ray) { c = vec4(|ray, 1); }";
    assert_snapshot!(judged("a.gdshader", godot), @"unknown-name /a.gdshader:2:32: error: `noUV`: undeclared identifier");
    assert_snapshot!(judged("a.frag", plain), @"unknown-name /a.frag:2:35: error: `nou_time`: undeclared identifier (did you mean `u_time`?)");
    assert_snapshot!(judged("a.frag", desktop), @"unknown-name /a.frag:2:36: error: `nogl_FragCoord`: undeclared identifier");
    assert_snapshot!(judged("a.frag", directive), @"unknown-name /a.frag:2:47: error: `nok`: undeclared identifier");
    assert_snapshot!(judged("cube.frag", cube), @"unknown-name /cube.frag:1:70: error: `noray`: undeclared identifier (did you mean `ray`?)");
}

#[test]
fn an_include_is_judged_in_a_shader_that_uses_it() {
    let files = |library| [("lib/rise.glsl", library), ("a.frag", SHADER)];
    assert_eq!(first_problem(&files(LIBRARY)), "");
    let help = Fixture(files(LIBRARY).into()).hover("|GAIN");
    assert!(help.contains("How steep."));
    let misspelt = LIBRARY.replace("GAIN", "HALT");
    assert_snapshot!(first_problem(&files(&misspelt)), @"unknown-name /lib/rise.glsl:2:34: error: `HALT`: undeclared identifier (did you mean `HALF`?)");
}

#[test]
fn a_library_that_nothing_uses_has_only_its_syntax_judged() {
    let unended = "float f() { return 1.0 }";
    assert_eq!(first_problem(&[("rise.glsl", LIBRARY)]), "");
    assert_snapshot!(first_problem(&[("rise.glsl", unended)]), @"syntax-error /rise.glsl:1:24: error: `}`: syntax error");
    let hinted = "uniform vec3 tint : source_color;";
    assert_eq!(first_problem(&[("a.gdshaderinc", hinted)]), "");
}

/// Gives the title of the first problem's fix, and the last line of the text after it.
fn fixed(fixture: &Fixture<'_>) -> String {
    let found = fixture.ask(|_, context| fix(&context.index, &problems(&context)[0]));
    let Some(found) = found else {
        return "no fix".into();
    };
    let mut text = fixture.0[0].1.to_owned();
    for (span, replacement) in found.edits.iter().rev() {
        text.replace_range(span.range(), replacement);
    }
    format!("{}: {}", found.title, text.lines().nth(1).unwrap())
}

#[test]
fn hints_are_quick_fixes() {
    let mended = |line: &str| {
        let text = format!("void mainImage(out vec4 c, vec2 p) {{\n{line}\nc = vec4(x); }}");
        fixed(&Fixture::shader(&text))
    };
    assert_snapshot!(mended("float x = iTme;"), @"Change `iTme` to `iTime`: float x = iTime;");
    assert_snapshot!(mended("float x = frac(p.x);"), @"Change `frac` to `fract`: float x = fract(p.x);");
    assert_snapshot!(mended("float x = 1.0"), @"Add the `;`: float x = 1.0;");
    assert_snapshot!(mended("float x = p.x * 2 + 1;"), @"Write the integers as floats: float x = p.x * 2.0 + 1.0;");
    assert_snapshot!(mended("float x = 1.0 − p.x;"), @"Change `−` to `-`: float x = 1.0 - p.x;");
    assert_snapshot!(mended("float x = saturate(p.x);"), @"no fix");

    let shader = (
        "a.gdshader",
        "shader_type spatial;\nglobal uniform float wnd;",
    );
    let globals = "[shader_globals]\nwind={\"type\": \"float\", \"value\": 1.0}";
    let godot = Fixture(vec![shader, ("project.godot", globals)]);
    assert_snapshot!(fixed(&godot), @"Change `wnd` to `wind`: global uniform float wind;");
}
