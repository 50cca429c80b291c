//! `firebox lsp`, over plain JSON-RPC.

mod clients;
mod diagnostics;
mod navigation;
mod protocol;
mod rename;

use std::fs;

use firebox_testing::lsp::{Client, position_of, uri};
use firebox_testing::*;
use serde_json::{Value, json};

/// A server, with one file open whose text is in no file on disk.
struct Editor {
    scratch: Scratch,
    client: Client,
    uri: String,
    text: String,
    diagnostics: Vec<Value>,
}

impl Editor {
    fn open(name: &str, text: &str, on_disk: &[(&str, &str)]) -> Self {
        let scratch = Scratch::new();
        on_disk
            .iter()
            .for_each(|(name, text)| scratch.write(name, text));
        let mut client = Client::start(&mut scratch.command(firebox(), "lsp"), &scratch.path(""));
        let uri = uri(&scratch.path(name));
        Self {
            diagnostics: client.open(&uri, text),
            scratch,
            client,
            uri,
            text: text.to_owned(),
        }
    }

    fn retype(&mut self, text: &str) -> Vec<String> {
        self.text = text.to_owned();
        self.diagnostics = self.client.change(&self.uri, json!({ "text": text }));
        summaries(&self.diagnostics)
    }

    #[track_caller]
    fn ask(&mut self, method: &str, marker: &str, more: Value) -> Result<Value, Value> {
        self.client
            .ask(method, &self.uri, position_of(&self.text, marker), more)
    }

    #[track_caller]
    fn hover(&mut self, marker: &str) -> String {
        self.ask("hover", marker, json!({})).unwrap()["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    /// What is offered at the `|` of `text`.
    #[track_caller]
    fn complete(&mut self, text: &str) -> Vec<String> {
        self.retype(&text.replace('|', ""));
        let items = self
            .client
            .ask("completion", &self.uri, position_of(text, "|"), json!({}))
            .unwrap();
        items
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["label"].as_str().unwrap().to_owned())
            .collect()
    }

    /// The text of the file called `name` after a workspace edit.
    fn edited(&self, name: &str, edit: &Value) -> String {
        let own = uri(&self.scratch.path(name));
        let mut text = if own == self.uri {
            self.text.clone()
        } else {
            self.scratch.read(name)
        };
        for edit in edit["changes"][&own].as_array().into_iter().flatten().rev() {
            let offset = |end: &str| {
                let [line, character] = ["line", "character"]
                    .map(|key| edit["range"][end][key].as_u64().unwrap() as usize);
                text.split_inclusive('\n')
                    .take(line)
                    .map(str::len)
                    .sum::<usize>()
                    + character
            };
            text.replace_range(
                offset("start")..offset("end"),
                edit["newText"].as_str().unwrap(),
            );
        }
        text
    }
}

/// `line:start-end`, counted from 0.
fn summary(range: &Value) -> String {
    format!(
        "{}:{}-{}",
        range["start"]["line"], range["start"]["character"], range["end"]["character"]
    )
}

fn summaries(diagnostics: &[Value]) -> Vec<String> {
    diagnostics
        .iter()
        .map(|each| {
            format!(
                "{} {}",
                summary(&each["range"]),
                each["message"].as_str().unwrap()
            )
        })
        .collect()
}

const LIBRARY: &str =
    "// Rises from 0 to 1.\n// It is [not](a link).\nfloat rise(float x) { return x * GAIN; }\n";

const SHADER: &str = "#define GAIN (2.0 * HALF) // How steep.
const float HALF = 1.0 / 2.0;
#include \"lib/rise.glsl\"
struct Lamp { vec3 tint; float far; };
uniform float heat; // = 0.5 in 0..1
// preset hot: heat=1
void mainImage(out vec4 colour, vec2 at) {
    Lamp lamp = Lamp(vec3(1.0, 0.5, 0.25), heat);
    float level = rise(at.x / iResolution.x) * GAIN;
    { float level = 1.0; lamp.far += level; }
#ifdef DEBUG
    level = lamp.far;
#endif
    colour = vec4(mix(lamp.tint, vec3(level), 0.5), 1.0);
}
";

fn shader_with_library() -> Editor {
    Editor::open("a.frag", SHADER, &[("lib/rise.glsl", LIBRARY)])
}
