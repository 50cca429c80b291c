//! What editors differ in: the forms that they take, and how they ask for completions.

use super::*;

const MISSPELT: &str = "// A *bright* one.\nconst float level = 1.0;\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(max(level, levle)); }\n";

/// Starts an editor with `MISSPELT` open, which has only `capabilities`.
fn editor_with(capabilities: &Value) -> Editor {
    let scratch = Scratch::new();
    let mut command = scratch.command(firebox(), "lsp");
    let client = Client::with_capabilities(&mut command, &scratch.path(""), capabilities);
    Editor::with_client(scratch, client, "a.frag", MISSPELT)
}

#[test]
fn an_editor_that_claims_nothing_gets_the_plainest_forms() {
    let mut editor = editor_with(&json!({}));
    let hover = &editor.answer("hover", "level,")["contents"];
    assert_eq!(hover["kind"], "plaintext");
    assert_eq!(hover["value"], "const float level = 1.0\n\nA *bright* one.");

    let signature = &editor.answer("signatureHelp", "level,")["signatures"][0];
    let parameter = signature["parameters"][1]["label"].as_str().unwrap();
    let label = signature["label"].as_str().unwrap();
    assert!(label.ends_with(&format!(", {parameter})")));

    let actions = editor.actions();
    let commands = actions.as_array().unwrap().iter().map(|it| &it["command"]);
    assert_eq!(Vec::from_iter(commands), ["firebox.show", "firebox.open"]);
}

#[test]
fn a_quick_fix_is_a_command_for_an_editor_that_takes_no_code_actions() {
    let mut editor = editor_with(&json!({ "workspace": { "applyEdit": true } }));
    let fix = editor.actions()[0].take();
    let client = &mut editor.client;
    client.request("workspace/executeCommand", fix).unwrap();
    let edit = &client.receive("workspace/applyEdit")["edit"];
    let fixed = editor.edited("a.frag", edit);
    assert_eq!(fixed, MISSPELT.replace("levle", "level"));
}

#[test]
fn a_slash_completes_only_in_a_path() {
    let text = "#include \"lib/rise.glsl\"\nvoid main() { gl_FragColor = gl_FragCoord /2.0; }";
    let mut editor = Editor::open("a.frag", text, &[("lib/rise.glsl", "")]);
    let typed = json!({ "context": { "triggerKind": 2, "triggerCharacter": "/" } });
    let asked = json!({ "context": { "triggerKind": 1 } });
    let mut offered = |marker, how: &Value| editor.ask("completion", marker, how.clone()).unwrap();
    assert_eq!(offered("2.0", &typed), json!([]));
    assert_eq!(offered("rise", &typed)[0]["label"], "rise.glsl");
    assert_ne!(offered("2.0", &asked), json!([]));
}

#[test]
fn a_completed_path_replaces_what_was_typed_of_its_last_part() {
    let text = "#include \"lib/soft-light.g\" // End.";
    let mut editor = Editor::open("a.frag", text, &[("lib/soft-light.glsl", "")]);
    let items = editor.ask("completion", "\" // End", json!({})).unwrap();
    let edit = json!({ "changes": { &editor.uri: [items[0]["textEdit"]] } });
    assert_eq!(editor.edited("a.frag", &edit), text.replace(".g", ".glsl"));
}

/// Helix replaces its own list of endings with ours. These are those of Helix 25.07.
#[test]
fn the_lines_for_helix_keep_its_own_endings() {
    let lines = fs::read_to_string(project("editors/helix.toml")).unwrap();
    let list = lines
        .lines()
        .find_map(|line| line.strip_prefix("file-types = "));
    let endings: Vec<String> = serde_json::from_str(list.unwrap()).unwrap();
    for ending in ["glsl", "vert", "tesc", "tese", "geom", "frag", "comp"] {
        assert!(endings.iter().any(|each| each == ending), "no `{ending}`");
    }
}
