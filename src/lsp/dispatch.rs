//! Takes each message to what handles it.

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
};
use lsp_server::{Message, Notification, Request, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

use super::documents::Document;
use super::error::RequestError;
use super::event::ServerEvent;
use super::server::{Phase, Server};
use super::transport;
use crate::session::panic;

impl Server {
    pub fn handle_event(&mut self, event: ServerEvent) {
        match event {
            ServerEvent::Message(Message::Request(Request { id, method, params })) => {
                let outcome = panic::catch(|| self.answer(&method, params));
                transport::send(
                    match outcome.unwrap_or_else(|message| Err(RequestError::Panic(message))) {
                        Ok(result) => Response::new_ok(id, result),
                        Err(error) => Response::new_err(id, error.code() as i32, error.to_string()),
                    },
                );
            }
            ServerEvent::Message(Message::Notification(Notification { method, params }))
                if self.phase == Phase::Running =>
            {
                if let Err(error) = self.take_note(&method, params) {
                    transport::notify(
                        "window/logMessage",
                        json!({ "type": 1, "message": format!("{method}: {error}") }),
                    );
                }
            }
            ServerEvent::Malformed { cause, id } => transport::refuse(&id, &cause),
            ServerEvent::Window(id, message) => self.handle_window_message(id, message),
            ServerEvent::WindowEnded(id, last_words) => self.handle_window_end(id, &last_words),
            ServerEvent::Message(_) | ServerEvent::InputEnded => {}
        }
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Result<Value, RequestError> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => return Ok(self.initialise(parameters)),
            (Phase::Starting, _) => return Err(RequestError::NotInitialised),
            (Phase::ShutDown, _) => return Err(RequestError::ShutDown),
            (Phase::Running, _) => {}
        }
        match method {
            "shutdown" => {
                (self.phase, self.window) = (Phase::ShutDown, None);
                Ok(Value::Null)
            }
            "textDocument/hover" => self.call(Self::hover, parameters),
            "textDocument/completion" => self.call(Self::complete, parameters),
            "textDocument/signatureHelp" => self.call(Self::signature_help, parameters),
            "textDocument/documentColor" => self.call(Self::colours, parameters),
            "textDocument/colorPresentation" => self.call(Self::colour_presentation, parameters),
            "textDocument/definition" => self.call(Self::definition, parameters),
            "textDocument/references" => self.call(Self::references, parameters),
            "textDocument/prepareRename" => self.call(Self::prepare_rename, parameters),
            "textDocument/rename" => self.call(Self::rename, parameters),
            "textDocument/documentSymbol" => self.call(Self::symbols, parameters),
            "textDocument/inlayHint" => self.call(Self::inlay_hints, parameters),
            "textDocument/codeAction" => self.call(Self::code_actions, parameters),
            "workspace/executeCommand" => self.call(Self::execute_command, parameters),
            _ => Err(RequestError::UnknownMethod(method.to_owned())),
        }
    }

    fn call<P: DeserializeOwned, R: Serialize>(
        &mut self,
        handler: fn(&mut Self, P) -> Result<R, RequestError>,
        parameters: Value,
    ) -> Result<Value, RequestError> {
        Ok(serde_json::to_value(handler(
            self,
            from_value(parameters)?,
        )?)?)
    }

    /// The protocol has a server pass over notifications that it does not know.
    fn take_note(&mut self, method: &str, parameters: Value) -> Result<(), RequestError> {
        let workspace = &mut self.workspace;
        let changed = match method {
            "textDocument/didOpen" => {
                let item = from_value::<DidOpenTextDocumentParams>(parameters)?.text_document;
                let folder = workspace
                    .folders
                    .first()
                    .cloned()
                    .or_else(|| std::env::current_dir().ok())
                    .unwrap_or_default();
                let path = workspace.documents.open(
                    Document {
                        uri: item.uri,
                        version: item.version,
                        text: item.text,
                        was_saved: false,
                    },
                    &folder,
                );
                self.published.remove(&path);
                Some(path)
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams {
                    text_document,
                    content_changes,
                } = from_value(parameters)?;
                let path = workspace
                    .documents
                    .path_of(&text_document.text_document_identifier.uri)?;
                workspace
                    .documents
                    .change(&path, text_document.version, content_changes);
                Some(path)
            }
            "textDocument/didClose" => {
                let uri = from_value::<DidCloseTextDocumentParams>(parameters)?
                    .text_document
                    .uri;
                let path = workspace.documents.path_of(&uri)?;
                workspace.documents.close(&path);
                self.published.remove(&path);
                transport::notify(
                    "textDocument/publishDiagnostics",
                    json!({ "uri": uri, "diagnostics": [] }),
                );
                Some(path)
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                workspace.note_disk();
                None
            }
            _ => return Ok(()),
        };
        if method != "textDocument/didChange" {
            workspace.forget_missing_users();
        }
        if let Some(path) = changed {
            workspace.note_change(&path);
        }
        self.has_changes = true;
        Ok(())
    }
}
