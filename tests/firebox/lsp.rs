//! `firebox lsp`, over plain JSON-RPC. What the answers mean is tested in `firebox-ide`.

mod clients;
mod diagnostics;
mod export;
mod protocol;
mod requests;

use std::fs;

use firebox_testing::lsp::{Client, position_of, uri};
use firebox_testing::*;
use serde_json::{Value, json};

/// An `Editor` is a server with one file open, whose text is in no file on disk.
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
        for (name, text) in on_disk {
            scratch.write(name, text);
        }
        let client = Client::start(&mut scratch.command(firebox(), "lsp"), &scratch.path(""));
        Self::with_client(scratch, client, name, text)
    }

    fn with_client(scratch: Scratch, mut client: Client, name: &str, text: &str) -> Self {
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
        let position = position_of(&self.text, marker);
        self.client.ask(method, &self.uri, position, more)
    }

    /// Gives the answer to a request that has only a position.
    #[track_caller]
    fn answer(&mut self, method: &str, marker: &str) -> Value {
        self.ask(method, marker, json!({})).unwrap()
    }

    /// Gives the code actions for the first diagnostic.
    fn actions(&mut self) -> Value {
        let more =
            json!({ "range": self.diagnostics[0]["range"], "context": { "diagnostics": [] } });
        self.ask("codeAction", "", more).unwrap()
    }

    /// Gives the text of the file called `name` after a workspace edit.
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
                let earlier = text.split_inclusive('\n').take(line);
                earlier.map(str::len).sum::<usize>() + character
            };
            let bytes = offset("start")..offset("end");
            text.replace_range(bytes, edit["newText"].as_str().unwrap());
        }
        text
    }
}

/// Writes a range as `line:start-end`, counted from 0.
fn summary(range: &Value) -> String {
    let [from, to] = ["start", "end"].map(|end| &range[end]["character"]);
    format!("{}:{from}-{to}", range["start"]["line"])
}

fn summaries(diagnostics: &[Value]) -> Vec<String> {
    let line = |it: &Value| summary(&it["range"]) + " " + it["message"].as_str().unwrap();
    diagnostics.iter().map(line).collect()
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
