//! The window that `firebox lsp` opens.

use firebox_testing::lsp::{Client, position_of, uri};
use firebox_testing::*;
use serde_json::{Value, json};

/// This is in the picture of a window of 1120x640, whether or not its source is open.
const PICTURE: [u32; 2] = [200, 500];

const SHADER: &str = "void mainImage(out vec4 c, vec2 p) {
    vec3 tint = vec3(0.0, 1.0, 0.0);
    float across = p.x;
    c = vec4(tint.gbr, 1.0);
}";

struct Editing {
    client: Client,
    desktop: Desktop,
    uri: String,
    scratch: Scratch,
}

impl Editing {
    /// The file is never saved.
    fn start() -> Self {
        let scratch = Scratch::new();
        let desktop = Desktop::start();
        let mut command = scratch.command(firebox(), "lsp");
        command.env("DISPLAY", &desktop.display);
        let mut client = Client::start(&mut command, &scratch.path(""));
        let uri = uri(&scratch.path("a.frag"));
        client.open(&uri, SHADER);
        Self {
            client,
            desktop,
            uri,
            scratch,
        }
    }

    /// Runs the code action with this title, with the text between two markers selected.
    fn act(&mut self, title: &str, from: &str, to: &str) {
        let range = json!({ "start": position_of(SHADER, from), "end": position_of(SHADER, to) });
        let more = json!({ "range": range, "context": { "diagnostics": [] } });
        let actions = self.ask("codeAction", from, more);
        let mut actions = actions.as_array().unwrap().iter();
        let command = actions.find(|action| action["title"] == title).unwrap()["command"].clone();
        let outcome = self.client.request("workspace/executeCommand", command);
        outcome.unwrap();
    }

    fn open_window(&mut self) {
        self.act("Open in firebox", "void", "void");
        self.desktop.wait_for(PICTURE, RED);
    }

    fn ask(&mut self, method: &str, marker: &str, more: Value) -> Value {
        let position = position_of(SHADER, marker);
        self.client.ask(method, &self.uri, position, more).unwrap()
    }

    fn retype(&mut self, text: &str) {
        self.client.change(&self.uri, json!({ "text": text }));
    }
}

#[test]
fn unsaved_text_shows_as_it_is_typed_and_a_click_on_its_error_goes_there() {
    let mut editing = Editing::start();
    editing.open_window();
    editing.retype(&SHADER.replace("gbr", "rgb"));
    editing.desktop.wait_for(PICTURE, GREEN);
    editing.retype(&SHADER.replace("tint.gbr", "tin"));
    editing
        .desktop
        .wait_for_pixel([600, 40], |[_, green, _]| green < 100);
    assert_eq!(editing.desktop.pixel(PICTURE), GREEN);

    editing.desktop.click([600, 40]);
    let shown = editing.client.receive("window/showDocument");
    assert_eq!(shown["uri"], editing.uri);
    let start = &shown["selection"]["start"];
    assert_eq!(*start, json!({ "line": 3, "character": 13 }));
    assert_eq!(editing.scratch.names(), [] as [&str; 0]);
}

#[test]
fn a_line_or_a_selection_is_shown_and_a_picked_pixel_gives_hints_and_hovers() {
    let mut editing = Editing::start();
    editing.act("Show this value in firebox", "vec3 tint", "vec3 tint");
    editing.desktop.wait_for(PICTURE, GREEN);
    editing.act("Show this value in firebox", "tint.gbr", ", 1.0);\n}");
    editing.desktop.wait_for(PICTURE, RED);

    editing.desktop.click([100, 300]);
    editing.client.receive("workspace/inlayHint/refresh");
    let whole = json!({ "range": { "start": { "line": 0, "character": 0 }, "end": { "line": 9, "character": 0 } } });
    let hint = &editing.ask("inlayHint", "", whole)[2];
    assert_eq!(hint["label"], "across = 100.5");
    assert_eq!(hint["position"], json!({ "line": 2, "character": 23 }));
    let hover = editing.ask("hover", "tint.gbr", json!({}))["contents"].to_string();
    assert!(hover.contains("tint = (0, 1, 0) // on line 2"), "{hover}");

    editing.desktop.click([1000, 22 + 17 * 5]);
    let shown = editing.client.receive("window/showDocument");
    assert_eq!(shown["selection"]["start"]["line"], 4);
}

#[test]
fn the_server_outlives_its_window_and_the_window_ends_with_the_server() {
    let mut editing = Editing::start();
    editing.open_window();
    editing.desktop.input("key q");
    editing.desktop.wait_for(PICTURE, BLACK);
    wait_until(|| window_of(&editing).map_or(Ok(()), |_| Err("the window goes on".into())));

    editing.open_window();
    let kill = format!("kill -KILL {}", window_of(&editing).unwrap());
    Outcome::of(editing.scratch.command("sh", "-c").arg(kill)).ok();
    let told = editing.client.receive("window/showMessage");
    assert!(told["message"].to_string().contains("crashed"), "{told}");

    editing.open_window();
    editing.client.server.signal("KILL");
    editing.desktop.wait_for(PICTURE, BLACK);
}

#[test]
fn a_value_that_was_not_written_is_exported_and_the_editor_is_told_of_it() {
    const NUMBER: [u32; 2] = [1062, 76];
    let mut editing = Editing::start();
    let declaration = "uniform float level; // = 0 in 0..1 How bright\n";
    let text = declaration.to_owned() + &shader("1, level, 0");
    editing.scratch.write("a.frag", &text);
    editing.retype(&text);
    editing.open_window();
    editing.desktop.click(NUMBER);
    editing.desktop.input("sleep 0.3 key 0 period 6 Return");
    editing.desktop.wait_for(PICTURE, [255, 153, 0]);
    // The server may hear of the value a moment after it is drawn.
    wait_until(|| {
        editing.act("Export: Shadertoy shader", "void", "void");
        let told = editing.client.receive("window/showMessage").to_string();
        ensure(told.contains("with the window's values"), told)?;
        let flat = editing.scratch.read("export/shadertoy/a.glsl");
        ensure(flat.contains("level = 0.6;"), flat)
    });
    editing.desktop.input("key q q");
    let told = editing.client.receive("window/showMessage");
    let message = told["message"].as_str().unwrap();
    assert!(message.ends_with("--set level=0.6"), "{message}");
}

/// Gives the process id of the server's child.
fn window_of(editing: &Editing) -> Option<String> {
    let id = editing.client.server.0.id();
    let children = std::fs::read_to_string(format!("/proc/{id}/task/{id}/children")).unwrap();
    children.split_whitespace().next().map(str::to_owned)
}

#[test]
fn with_no_display_the_editor_is_told_why_there_is_no_window() {
    let scratch = Scratch::new();
    let mut client = Client::start(&mut scratch.command(firebox(), "lsp"), &scratch.path(""));
    client.open("untitled:1", SHADER);
    let open = json!({ "command": "firebox.open", "arguments": ["untitled:1"] });
    client.request("workspace/executeCommand", open).unwrap();
    let told = client.receive("window/showMessage");
    assert!(told["message"].to_string().contains("display"), "{told}");
}
