//! Errors as you type, in the protocol's terms and with a real disk.

use super::*;

#[test]
fn errors_have_the_words_of_check_and_inactive_code_is_dimmed() {
    let mut editor = shader_with_library();
    let [inactive] = &editor.diagnostics[..] else {
        panic!("{:?}", editor.diagnostics)
    };
    assert_eq!(inactive["range"]["start"]["line"], 11);
    assert_eq!(inactive["tags"], json!([1]));
    assert_eq!(inactive.get("code"), None);

    let broken =
        "/* 🔥é */ void mainImage(out vec4 c, vec2 p) {\r\n  /* 🔥 */ c = vec4(iTme);\r\n}";
    let words = "`iTme`: undeclared identifier (did you mean `iTime`?)";
    assert_eq!(editor.retype(broken), [format!("1:20-24 {words}")]);
    assert_eq!(editor.diagnostics[0]["code"], "unknown-name");
    editor.scratch.write("b.frag", broken);
    let checked = editor.scratch.run("check b.frag --format short");
    checked.fails(&[words]);

    let at = json!({ "line": 1, "character": 22 });
    let key = json!({ "range": { "start": at, "end": at }, "text": "i" });
    assert_eq!(editor.client.change(&editor.uri, key), [] as [Value; 0]);
    let names = editor.scratch.names();
    assert_eq!(names, ["b.frag", "lib"], "the server writes nothing");
}

#[test]
fn an_error_in_an_include_is_marked_there_and_in_its_shader() {
    let mut editor = Editor::open("lib/rise.glsl", LIBRARY, &[("a.frag", SHADER)]);
    assert!(editor.retype(&LIBRARY.replace("GAIN", "HALT"))[0].starts_with("2:33-37 `HALT`"));
    let shader = uri(&editor.scratch.path("a.frag"));
    let found = editor.client.open(&shader, SHADER);
    assert!(summaries(&found)[0].starts_with("2:9-24 in rise.glsl:3: `HALT`"));
    assert_eq!(found[0]["code"], "unknown-name");
}

#[test]
fn an_include_that_is_deleted_or_comes_back_is_noticed_with_no_key() {
    let mut editor = shader_with_library();
    let first = |message: &Value| message["params"]["diagnostics"][0]["message"].to_string();
    let client = &mut editor.client;
    fs::remove_file(editor.scratch.path("lib/rise.glsl")).unwrap();
    client.wait_for(|message| first(message).contains("cannot include `lib/rise.glsl`"));
    editor.scratch.write("lib/rise.glsl", LIBRARY);
    client.wait_for(|message| first(message) == "\"this code is not active\"");
}

#[test]
fn a_quick_fix_is_a_code_action_with_an_edit() {
    let mut editor = Editor::open("a.frag", &shader("iTme"), &[]);
    let action = &editor.actions()[0];
    assert_eq!(action["kind"], "quickfix");
    assert_eq!(editor.edited("a.frag", &action["edit"]), shader("iTime"));
}

#[test]
fn unsaved_text_is_read_through_a_link() {
    let shader = "#include \"link/lib.glsl\"\nvoid main() { gl_FragColor = vec4(level()); }";
    let saved = "float level() { return 1.0; }";
    let mut editor = Editor::open("a.frag", shader, &[("real/lib.glsl", saved)]);
    std::os::unix::fs::symlink("real", editor.scratch.path("link")).unwrap();
    assert_eq!(editor.retype(shader), [] as [&str; 0]);
    let library = uri(&editor.scratch.path("real/lib.glsl"));
    let unsaved = saved.replace("1.0", "nothing");
    assert!(summaries(&editor.client.open(&library, &unsaved))[0].contains("`nothing`"));
}
