//! The answer to `initialize`.

use std::path::PathBuf;

use serde_json::{Value, json};
use url::Url;

use super::actions::{FIX_COMMAND, OPEN_COMMAND, SHOW_COMMAND};
use super::server::{Phase, Server};

impl Server {
    /// The parameters are read loosely, since editors differ in which ones they send.
    pub fn initialise(&mut self, mut parameters: Value) -> Value {
        let folders = parameters["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|folder| &folder["uri"]);
        let path = |uri: &Value| Url::parse(uri.as_str()?).ok()?.to_file_path().ok();
        self.workspace.folders = folders
            .chain([&parameters["rootUri"]])
            .filter_map(path)
            .collect::<Vec<PathBuf>>();
        self.client_capabilities = parameters
            .get_mut("capabilities")
            .map(Value::take)
            .unwrap_or_default();
        self.phase = Phase::Running;
        // The protocol allows options here only for an editor that prepares a rename.
        let rename = if self.client_supports("/textDocument/rename/prepareSupport") {
            json!({ "prepareProvider": true })
        } else {
            json!(true)
        };
        json!({
            "serverInfo": { "name": "firebox", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "hoverProvider": true,
                "completionProvider": { "triggerCharacters": [".", "\"", "/"] },
                "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": rename,
                "documentSymbolProvider": true,
                "colorProvider": true,
                "inlayHintProvider": true,
                "codeActionProvider": true,
                "executeCommandProvider": { "commands": [OPEN_COMMAND, SHOW_COMMAND, FIX_COMMAND] },
            },
        })
    }
}
