//! What the server holds, and the requests that it makes of the editor.

use std::collections::BTreeMap;
use std::path::PathBuf;

use gen_lsp_types::Diagnostic;
use lsp_server::Request;
use serde_json::{Value, json};

use super::event::ServerEvent;
use super::transport;
use super::window::Window;
use super::workspace::Workspace;
use crate::link::LineValue;
use crate::watch::MessageSender;

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Starting,
    Running,
    ShutDown,
}

pub struct Server {
    pub phase: Phase,
    pub workspace: Workspace,
    /// As `initialize` gave them.
    pub client_capabilities: Value,
    /// For each open file, the version and the diagnostics that the editor has.
    pub published: BTreeMap<PathBuf, (i32, Vec<Diagnostic>)>,
    /// Whether anything has changed since they were worked out.
    pub has_changes: bool,
    pub window: Option<Window>,
    pub live_values: Vec<LineValue>,
    pub events: MessageSender<ServerEvent>,
    requests_made: i32,
}

impl Server {
    pub fn new(workspace: Workspace, events: MessageSender<ServerEvent>) -> Self {
        Self {
            phase: Phase::Starting,
            workspace,
            client_capabilities: Value::Null,
            published: BTreeMap::new(),
            has_changes: false,
            window: None,
            live_values: Vec::new(),
            events,
            requests_made: 0,
        }
    }

    /// `pointer` is a path into the capabilities, such as `/window/showDocument/support`.
    pub fn client_supports(&self, pointer: &str) -> bool {
        self.client_capabilities.pointer(pointer) == Some(&Value::Bool(true))
    }

    /// Says whether the editor would rather have a hover in Markdown than in plain text.
    pub fn client_prefers_markdown(&self) -> bool {
        // The formats are listed from the most wanted.
        self.client_capabilities["textDocument"]["hover"]["contentFormat"][0] == "markdown"
    }

    /// Says whether the editor takes a code action with a kind and an edit, and not only a bare command.
    pub fn client_takes_code_actions(&self) -> bool {
        self.client_capabilities["textDocument"]["codeAction"]["codeActionLiteralSupport"]
            .is_object()
    }

    /// The server has no use for the answer.
    pub fn request(&mut self, method: &str, parameters: Value) {
        self.requests_made = self.requests_made.wrapping_add(1);
        transport::send(Request::new(
            self.requests_made.into(),
            method.to_owned(),
            parameters,
        ));
    }

    pub fn show_error(&self, message: &str) {
        transport::notify(
            "window/showMessage",
            json!({ "type": 1, "message": format!("firebox: {message}") }),
        );
    }
}
