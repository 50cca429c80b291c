//! A plain client of `firebox lsp`.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};

use serde_json::{Value, json};
use url::Url;

use super::process::{PATIENCE, Running};

/// A `Client` is a running `firebox lsp`, and the editor's side of the talk with it.
pub struct Client {
    pub server: Running,
    messages: Receiver<Value>,
    /// These came while something else was waited for.
    passed: Vec<Value>,
    /// This serves as the id of requests and as the version of files.
    count: i64,
}

/// Gives the URI of an absolute path.
pub fn uri(path: &Path) -> String {
    Url::from_file_path(path).unwrap().into()
}

/// Gives the position just before the first `marker` in `text`.
pub fn position_of(text: &str, marker: &str) -> Value {
    let before = &text[..text.find(marker).unwrap_or_else(|| panic!("no `{marker}`"))];
    let line = before.rsplit('\n').next().unwrap_or_default();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

impl Client {
    /// Starts `command`, which must be `firebox lsp`, as an editor that takes every form.
    pub fn start(command: &mut Command, workspace: &Path) -> Self {
        let capabilities = json!({
            "window": { "showDocument": { "support": true } },
            "workspace": { "inlayHint": { "refreshSupport": true } },
            "textDocument": {
                "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
                "hover": { "contentFormat": ["markdown", "plaintext"] },
                "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
                "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
            },
        });
        Self::with_capabilities(command, workspace, &capabilities)
    }

    /// Starts a client that tells the server of just these `capabilities`.
    pub fn with_capabilities(
        command: &mut Command,
        workspace: &Path,
        capabilities: &Value,
    ) -> Self {
        let mut server = Running::start(command.stdout(Stdio::piped()));
        let mut output = BufReader::new(server.0.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            while let Some(message) = read_message(&mut output)
                && sender.send(message).is_ok()
            {}
        });
        let mut client = Self {
            server,
            messages,
            passed: Vec::new(),
            count: 0,
        };
        let hello = json!({ "rootUri": uri(workspace), "capabilities": capabilities });
        client.request("initialize", hello).unwrap();
        client.notify("initialized", json!({}));
        client
    }

    /// Writes bytes to the server as they are.
    pub fn send_bytes(&mut self, bytes: &[u8]) {
        let input = self.server.0.stdin.as_mut().unwrap();
        input.write_all(bytes).unwrap();
    }

    /// Sends one message, whose body need not be valid.
    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    /// Sends a notification.
    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string());
    }

    /// Sends a request, and gives its result or else its error.
    #[track_caller]
    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, Value> {
        self.count += 1;
        let id = self.count;
        let request = json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": parameters });
        self.send(&request.to_string());
        let mut response =
            self.wait_for(|message| message["id"] == id && message["method"].is_null());
        match response.get("error") {
            Some(error) => Err(error.clone()),
            None => Ok(response["result"].take()),
        }
    }

    /// Waits for the first message that `is_wanted`, among those that have not been given out.
    #[track_caller]
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.passed.iter().position(&is_wanted) {
            return self.passed.remove(index);
        }
        loop {
            let Ok(message) = self.messages.recv_timeout(PATIENCE) else {
                panic!("the server sent only {:#?}", self.passed);
            };
            if is_wanted(&message) {
                return message;
            }
            self.passed.push(message);
        }
    }

    /// Waits for the server to send `method`, and gives its parameters.
    #[track_caller]
    pub fn receive(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    /// Opens a file, and gives its diagnostics.
    #[track_caller]
    pub fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.count += 1;
        let item = json!({ "uri": uri, "languageId": "glsl", "version": self.count, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.latest_diagnostics(uri)
    }

    /// Makes a change, which has a `text` and perhaps a `range`, and gives the file's diagnostics.
    #[track_caller]
    pub fn change(&mut self, uri: &str, change: Value) -> Vec<Value> {
        self.count += 1;
        let document = json!({ "uri": uri, "version": self.count });
        let news = json!({ "textDocument": document, "contentChanges": [change] });
        self.notify("textDocument/didChange", news);
        self.latest_diagnostics(uri)
    }

    #[track_caller]
    fn latest_diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let version = self.count;
        let message = self.wait_for(|message| {
            message["params"]["uri"] == uri && message["params"]["version"] == version
        });
        self.passed.retain(|each| each["params"]["uri"] != uri);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Asks `textDocument/METHOD` at a position, with any `more` parameters.
    #[track_caller]
    pub fn ask(
        &mut self,
        method: &str,
        uri: &str,
        position: Value,
        mut more: Value,
    ) -> Result<Value, Value> {
        more["textDocument"] = json!({ "uri": uri });
        more["position"] = position;
        self.request(&format!("textDocument/{method}"), more)
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&it| it > 0)?;
    }
    let digits = header.trim().strip_prefix("Content-Length: ")?;
    let length = digits.parse().ok()?;
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
