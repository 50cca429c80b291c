//! The answer to `initialize`.

use serde_json::{Value, json};
use url::Url;

use super::actions::{FIX_COMMAND, OPEN_COMMAND, SHOW_COMMAND};
use super::export::{EXPORT_COMMAND, EXPORT_KIND};
use super::server::{Phase, Server};

impl Server {
    /// Answers `initialize`. The parameters are read loosely, since editors differ in which ones they send.
    pub fn initialise(&mut self, parameters: Value) -> Value {
        let folders = parameters["workspaceFolders"].as_array().into_iter();
        let uris = folders.flatten().map(|folder| &folder["uri"]);
        let uris = uris.chain([&parameters["rootUri"]]);
        let path = |uri: &Value| Url::parse(uri.as_str()?).ok()?.to_file_path().ok();
        self.workspace.folders = uris.filter_map(path).collect();
        self.client_capabilities = parameters["capabilities"].clone();
        self.phase = Phase::Running;
        // The protocol allows options here only for an editor that prepares a rename.
        let rename = if self.client_supports("/textDocument/rename/prepareSupport") {
            json!({ "prepareProvider": true })
        } else {
            json!(true)
        };
        // Likewise, kinds may be listed only for an editor that takes them.
        let code_actions = if self.client_takes_code_actions() {
            json!({ "codeActionKinds": ["", "quickfix", EXPORT_KIND] })
        } else {
            json!(true)
        };
        let commands = [OPEN_COMMAND, SHOW_COMMAND, FIX_COMMAND, EXPORT_COMMAND];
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
                "codeActionProvider": code_actions,
                "executeCommandProvider": { "commands": commands },
            },
        })
    }
}
