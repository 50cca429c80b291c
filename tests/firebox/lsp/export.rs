//! Exports, as code actions and as a command.

use super::*;

impl Editor {
    fn export_titles(&mut self, mut context: Value) -> Vec<String> {
        context["diagnostics"] = json!([]);
        let start = json!({ "line": 0, "character": 0 });
        let more = json!({ "range": { "start": start, "end": start }, "context": context });
        let actions = self.ask("codeAction", "", more).unwrap();
        let actions = actions.as_array().unwrap().iter();
        let exports = actions.filter(|action| action["kind"] == "source.export.firebox");
        exports
            .map(|it| it["title"].as_str().unwrap().into())
            .collect()
    }

    /// Runs the command, and gives the message that the user is shown, or else the error.
    fn export(&mut self, flags: Value) -> Result<Value, Value> {
        let command = json!({ "command": "firebox.export", "arguments": [self.uri, flags] });
        self.client.request("workspace/executeCommand", command)?;
        Ok(self.client.receive("window/showMessage"))
    }
}

#[track_caller]
fn assert_says(told: &Value, words: &str) {
    assert!(told["message"].as_str().unwrap().contains(words), "{told}");
}

#[test]
fn exports_are_source_actions_that_a_save_does_not_run() {
    let mut editor = shader_with_library();
    let all = editor.export_titles(json!({}));
    assert_eq!(all[1], "Export: Godot material for 3D");
    for kind in ["source", "source.export.firebox"] {
        assert_eq!(editor.export_titles(json!({ "only": [kind] })), all);
    }
    for context in [
        json!({ "only": ["quickfix"] }),
        json!({ "only": ["source.fixAll"] }),
        json!({ "only": ["source"], "triggerKind": 2 }),
    ] {
        assert_eq!(editor.export_titles(context), [""; 0]);
    }
}

#[test]
fn the_unsaved_text_is_exported_for_an_engine() {
    let saved = solid(RED);
    let mut editor = Editor::open("a.frag", &tunable("0.625", "level"), &[("a.frag", &saved)]);
    let told = editor.export(json!({ "to": "godot", "blend": "additive", "spatial": true }));
    assert_says(&told.unwrap(), "export/godot/a.tres and 1 file beside it");
    let code = editor.scratch.read("export/godot/a.gdshader");
    for words in ["shader_type spatial", "blend_add", "0.625"] {
        assert!(code.contains(words), "{code}");
    }
    let told = editor.export(json!({ "to": "unity" })).unwrap();
    assert_says(&told, "export/unity/a.shader");
    assert!(
        editor
            .scratch
            .read("export/unity/a.shader")
            .contains("0.625")
    );
    assert_eq!(editor.scratch.read("a.frag"), saved);
}

#[test]
fn an_include_exports_the_shader_that_uses_it() {
    let unsaved = LIBRARY.replace("x * GAIN", "GAIN * x");
    let on_disk = [("a.frag", SHADER), ("lib/rise.glsl", LIBRARY)];
    let mut editor = Editor::open("lib/rise.glsl", &unsaved, &on_disk);
    assert_eq!(
        editor.export(json!({ "to": "shadertoy" })).unwrap()["type"],
        3
    );
    let flat = editor.scratch.read("export/shadertoy/a.glsl");
    assert!(flat.contains("GAIN * x"), "{flat}");
}

#[test]
fn the_user_is_told_why_nothing_was_exported() {
    let mut editor = Editor::open("a.frag", &shader("nope"), &[]);
    let told = editor.export(json!({ "to": "html" })).unwrap();
    assert_eq!(told["type"], 1);
    assert_says(&told, "a.frag:1:40: error: `nope`");
    let error = editor.export(json!({ "to": "godto" })).unwrap_err();
    assert_says(&error, "no target is named `godto`");
    let error = editor.export(json!({ "to": "godot", "blend": "screen" }));
    assert_says(&error.unwrap_err(), "no blend is named `screen`");
    assert!(editor.export(Value::Null).is_err());
    assert_eq!(editor.scratch.names(), [""; 0]);
}
