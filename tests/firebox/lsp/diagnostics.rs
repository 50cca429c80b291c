//! Errors as you type, and their quick fixes.

use super::*;

#[test]
fn errors_have_the_words_of_check_and_inactive_code_is_dimmed() {
    let mut editor = shader_with_library();
    let [inactive] = &editor.diagnostics[..] else {
        panic!("{:?}", editor.diagnostics)
    };
    assert_eq!(
        [&inactive["range"]["start"]["line"], &inactive["tags"]],
        [&json!(11), &json!([1])]
    );

    let broken =
        "/* 🔥é */ void mainImage(out vec4 c, vec2 p) {\r\n  /* 🔥 */ c = vec4(iTme);\r\n}";
    assert_eq!(
        editor.retype(broken),
        ["1:20-24 `iTme`: undeclared identifier (did you mean `iTime`?)"]
    );
    editor.scratch.write("b.frag", broken);
    editor
        .scratch
        .run("check b.frag --format short")
        .fails(&["`iTme`: undeclared identifier (did you mean `iTime`?)"]);

    let at = json!({ "line": 1, "character": 22 });
    let typed = editor.client.change(
        &editor.uri,
        json!({ "range": { "start": at, "end": at }, "text": "i" }),
    );
    assert_eq!(typed, [] as [Value; 0]);
    assert_eq!(
        editor.scratch.names(),
        ["b.frag", "lib"],
        "the server writes nothing"
    );
}

#[test]
fn every_dialect_is_judged_with_its_own_names_and_no_gpu() {
    for (name, good, bad) in [
        (
            "a.gdshader",
            "shader_type canvas_item;\nvoid fragment() { COLOR = vec4(UV, TIME, 1); }",
            "UV",
        ),
        (
            "a.frag",
            "uniform float u_time;\nvoid main() { gl_FragColor = vec4(u_time); }",
            "u_time)",
        ),
        (
            "a.frag",
            "#version 330\nout vec4 c; void main() { c = vec4(gl_FragCoord.x * 2); }",
            "gl_FragCoord",
        ),
        (
            "a.frag",
            "#iUniform float k = 1.0\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(k); }",
            "k)",
        ),
    ] {
        let mut editor = Editor::open(name, good, &[]);
        assert_eq!(summaries(&editor.diagnostics), [] as [&str; 0]);
        let errors = editor.retype(&good.replace(bad, &format!("no{bad}")));
        assert!(
            errors[0].starts_with("1:") && errors[0].contains("undeclared"),
            "{errors:?}"
        );
    }
}

#[test]
fn an_include_is_judged_in_a_shader_that_uses_it() {
    let mut editor = Editor::open("lib/rise.glsl", LIBRARY, &[("a.frag", SHADER)]);
    assert_eq!(summaries(&editor.diagnostics), [] as [&str; 0]);
    assert!(editor.hover("GAIN").contains("How steep."));
    assert!(editor.retype(&LIBRARY.replace("GAIN", "HALT"))[0].contains("did you mean `HALF`?"));

    let in_shader = summaries(
        &editor
            .client
            .open(&uri(&editor.scratch.path("a.frag")), SHADER),
    );
    assert!(
        in_shader[0].starts_with("2:9-24 in rise.glsl:3: `HALT`"),
        "{in_shader:?}"
    );
}

#[test]
fn a_library_that_nothing_uses_has_only_its_syntax_judged() {
    let mut editor = Editor::open("rise.glsl", LIBRARY, &[]);
    assert_eq!(summaries(&editor.diagnostics), [] as [&str; 0]);
    assert!(editor.retype("float f() { return 1.0 }")[0].contains("syntax error"));
}

#[test]
fn an_include_that_is_deleted_or_comes_back_is_noticed_with_no_key() {
    let mut editor = shader_with_library();
    let first_message = |message: &Value| {
        message["params"]["diagnostics"][0]["message"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    };
    fs::remove_file(editor.scratch.path("lib/rise.glsl")).unwrap();
    editor
        .client
        .wait_for(|message| first_message(message).contains("cannot include `lib/rise.glsl`"));
    editor.scratch.write("lib/rise.glsl", LIBRARY);
    editor
        .client
        .wait_for(|message| first_message(message) == "this code is not active");
}

#[test]
fn hints_are_quick_fixes() {
    let mut editor = Editor::open("a.frag", "", &[]);
    for (wrong, right) in [
        ("float x = iTme;", "float x = iTime;"),
        ("float x = frac(p.x);", "float x = fract(p.x);"),
        ("float x = 1.0\n", "float x = 1.0;\n"),
        ("float x = p.x * 2 + 1;", "float x = p.x * 2.0 + 1.0;"),
        ("float x = 1.0 − p.x;", "float x = 1.0 - p.x;"),
    ] {
        let text = |statement: &str| {
            format!("void mainImage(out vec4 c, vec2 p) {{\n{statement} c = vec4(x); }}")
        };
        editor.retype(&text(wrong));
        let parameters =
            json!({ "range": editor.diagnostics[0]["range"], "context": { "diagnostics": [] } });
        let actions = editor.ask("codeAction", "c =", parameters).unwrap();
        assert_eq!(actions[0]["kind"], "quickfix", "{wrong}");
        editor.text = editor.text.replace('−', "_");
        assert_eq!(editor.edited("a.frag", &actions[0]["edit"]), text(right));
    }
}

#[test]
fn unsaved_text_is_read_through_a_link() {
    let shader = "#include \"link/lib.glsl\"\nvoid main() { gl_FragColor = vec4(level()); }";
    let mut editor = Editor::open(
        "a.frag",
        shader,
        &[("real/lib.glsl", "float level() { return 1.0; }")],
    );
    std::os::unix::fs::symlink("real", editor.scratch.path("link")).unwrap();
    assert_eq!(editor.retype(shader), [] as [&str; 0]);
    let library = uri(&editor.scratch.path("real/lib.glsl"));
    let diagnostics = editor
        .client
        .open(&library, "float level() { return nothing; }");
    assert!(summaries(&diagnostics)[0].contains("`nothing`"));
}

#[test]
fn a_cube_pass_is_judged_by_its_code_alone() {
    let text = "void mainCubemap(out vec4 c, vec2 p, vec3 from, vec3 ray) { c = vec4(ray, 1); }";
    let mut editor = Editor::open("cube.frag", text, &[]);
    assert_eq!(summaries(&editor.diagnostics), [] as [&str; 0]);
    assert!(editor.retype(&text.replace("(ray", "(rya"))[0].contains("`rya`"));
}
