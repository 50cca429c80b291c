//! What the server holds, and the requests that it makes of the editor.

use std::collections::BTreeMap;
use std::path::PathBuf;

use firebox_ide::Workspace;
use gen_lsp_types::Diagnostic;
use lsp_server::Request;
use serde_json::Value;

use super::documents::Documents;
use super::event::ServerEvent;
use super::transport::{self, Urgency};
use super::window::WindowProcess;
use crate::link::{LineValue, Tuning};
use crate::watch::MessageSender;

/// A `Phase` says how far the session with the editor has got.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Starting,
    Running,
    ShutDown,
}

/// A `Server` is the state of one session with an editor.
pub struct Server {
    pub phase: Phase,
    pub documents: Documents,
    pub workspace: Workspace<'static>,
    /// These are as `initialize` gave them.
    pub client_capabilities: Value,
    /// Each open file has the version and the diagnostics that the editor was last sent.
    pub published: BTreeMap<PathBuf, (i32, Vec<Diagnostic>)>,
    /// This is set when anything has changed since the diagnostics were worked out.
    pub has_changes: bool,
    pub window: Option<WindowProcess>,
    pub live_values: Vec<LineValue>,
    /// These are the values of the parameters in the window, which an export takes.
    pub tunings: Vec<Tuning>,
    pub events: MessageSender<ServerEvent>,
    requests_made: i32,
}

impl Server {
    /// Makes a server that waits for `initialize`.
    pub fn new(workspace: Workspace<'static>, events: MessageSender<ServerEvent>) -> Self {
        Self {
            phase: Phase::Starting,
            documents: Documents::default(),
            workspace,
            client_capabilities: Value::Null,
            published: BTreeMap::new(),
            has_changes: false,
            window: None,
            live_values: Vec::new(),
            tunings: Vec::new(),
            events,
            requests_made: 0,
        }
    }

    /// Says whether the editor has the capability at `pointer`, such as `/window/showDocument/support`.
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

    /// Asks something of the editor. The server has no use for the answer.
    pub fn request(&mut self, method: &str, parameters: Value) {
        self.requests_made = self.requests_made.wrapping_add(1);
        let id = self.requests_made.into();
        transport::send(Request::new(id, method.to_owned(), parameters));
    }

    /// Shows the user an error in firebox's name.
    pub fn show_error(&self, message: &str) {
        transport::show(Urgency::Error, &format!("firebox: {message}"));
    }
}
