//! What editors differ in: the forms that they take, and how they ask for completions.

use super::*;

const MISSPELT: &str = "// A *bright* one.\nconst float level = 1.0;\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(max(level, levle)); }\n";

/// An editor with `MISSPELT` open, which has only `capabilities`.
fn editor_with(capabilities: &Value) -> Editor {
    let scratch = Scratch::new();
    let mut command = scratch.command(firebox(), "lsp");
    let mut client = Client::with_capabilities(&mut command, &scratch.path(""), capabilities);
    let uri = uri(&scratch.path("a.frag"));
    Editor {
        diagnostics: client.open(&uri, MISSPELT),
        scratch,
        client,
        uri,
        text: MISSPELT.to_owned(),
    }
}

fn actions(editor: &mut Editor) -> Vec<Value> {
    let more = json!({ "range": editor.diagnostics[0]["range"], "context": { "diagnostics": [] } });
    let actions = editor.ask("codeAction", "levle", more).unwrap();
    actions.as_array().unwrap().clone()
}

#[test]
fn an_editor_that_claims_nothing_gets_the_plainest_forms() {
    let mut editor = editor_with(&json!({}));
    let hover = editor.ask("hover", "level,", json!({})).unwrap();
    assert_eq!(hover["contents"]["kind"], "plaintext");
    let text = hover["contents"]["value"].as_str().unwrap();
    assert!(
        text.starts_with("const float level") && text.ends_with("A *bright* one."),
        "{text}"
    );

    let help = editor.ask("signatureHelp", "level,", json!({})).unwrap();
    let signature = &help["signatures"][0];
    let parameter = signature["parameters"][1]["label"].as_str().unwrap();
    assert!(
        signature["label"]
            .as_str()
            .unwrap()
            .ends_with(&format!(", {parameter})"))
    );

    let commands: Vec<Value> = actions(&mut editor)
        .iter()
        .map(|action| action["command"].clone())
        .collect();
    assert_eq!(commands, ["firebox.show", "firebox.open"]);
}

#[test]
fn a_quick_fix_is_a_command_for_an_editor_that_takes_no_code_actions() {
    let mut editor = editor_with(&json!({ "workspace": { "applyEdit": true } }));
    let fix = actions(&mut editor).remove(0);
    editor
        .client
        .request("workspace/executeCommand", fix)
        .unwrap();
    let request = editor
        .client
        .wait_for(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(
        editor.edited("a.frag", &request["params"]["edit"]),
        MISSPELT.replace("levle", "level")
    );
}

#[test]
fn a_slash_completes_only_in_a_path() {
    let text = "#include \"lib/rise.glsl\"\nvoid main() { gl_FragColor = gl_FragCoord /2.0; }";
    let mut editor = Editor::open("a.frag", text, &[("lib/rise.glsl", "")]);
    let typed = json!({ "context": { "triggerKind": 2, "triggerCharacter": "/" } });
    assert_eq!(
        editor.ask("completion", "2.0", typed.clone()),
        Ok(json!([]))
    );
    assert_eq!(
        editor.ask("completion", "rise", typed).unwrap()[0]["label"],
        "rise.glsl"
    );
    let asked = json!({ "context": { "triggerKind": 1 } });
    assert_ne!(editor.ask("completion", "2.0", asked).unwrap(), json!([]));
}

#[test]
fn a_completed_path_replaces_what_was_typed_of_its_last_part() {
    let text = "#include \"lib/soft-light.g\" // End.";
    let mut editor = Editor::open("a.frag", text, &[("lib/soft-light.glsl", "")]);
    let items = editor.ask("completion", "\" // End", json!({})).unwrap();
    let edit = json!({ "changes": { &editor.uri: [items[0]["textEdit"]] } });
    assert_eq!(
        editor.edited("a.frag", &edit),
        "#include \"lib/soft-light.glsl\" // End."
    );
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
