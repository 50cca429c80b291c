//! Takes each message to what handles it.

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
};
use lsp_server::{Message, Notification, Request, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

use super::error::{Answer, RequestError};
use super::event::ServerEvent;
use super::server::{Phase, Server};
use super::transport;
use crate::session::panic;

impl Server {
    /// Acts on one message from the editor or the window.
    pub fn handle_event(&mut self, event: ServerEvent) {
        match event {
            ServerEvent::Message(Message::Request(Request { id, method, params })) => {
                let outcome = panic::catch(|| self.answer(&method, params));
                let answer = outcome.unwrap_or_else(|message| Err(RequestError::Panic(message)));
                transport::send(match answer {
                    Ok(result) => Response::new_ok(id, result),
                    Err(error) => Response::new_err(id, error.code() as i32, error.to_string()),
                });
            }
            ServerEvent::Message(Message::Notification(Notification { method, params }))
                if self.phase == Phase::Running =>
            {
                if let Err(error) = self.take_note(&method, params) {
                    let entry = json!({ "type": 1, "message": format!("{method}: {error}") });
                    transport::notify("window/logMessage", entry);
                }
            }
            ServerEvent::Malformed { cause, id } => transport::refuse(&id, &cause),
            ServerEvent::Window(id, message) => self.handle_window_message(id, message),
            ServerEvent::WindowEnded(id, last_words) => self.handle_window_end(id, &last_words),
            ServerEvent::Message(_) | ServerEvent::InputEnded => {}
        }
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Answer<Value> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => return Ok(self.initialise(parameters)),
            (Phase::Starting, _) => return Err(RequestError::NotInitialised),
            (Phase::ShutDown, _) => return Err(RequestError::ShutDown),
            (Phase::Running, _) => {}
        }
        match method {
            "shutdown" => {
                self.phase = Phase::ShutDown;
                self.window = None;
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
        handler: fn(&mut Self, P) -> Answer<R>,
        parameters: Value,
    ) -> Answer<Value> {
        let result = handler(self, from_value(parameters)?)?;
        Ok(serde_json::to_value(result)?)
    }

    /// The protocol has a server pass over notifications that it does not know.
    fn take_note(&mut self, method: &str, parameters: Value) -> Answer<()> {
        let changed = match method {
            "textDocument/didOpen" => {
                let item = from_value::<DidOpenTextDocumentParams>(parameters)?.text_document;
                let folder = self.workspace.folders.first().cloned();
                let folder = folder.or_else(|| std::env::current_dir().ok());
                let path = self.documents.open(item, &folder.unwrap_or_default());
                self.published.remove(&path);
                Some(path)
            }
            "textDocument/didChange" => {
                let change: DidChangeTextDocumentParams = from_value(parameters)?;
                Some(self.documents.change(change)?)
            }
            "textDocument/didClose" => {
                let closed = from_value::<DidCloseTextDocumentParams>(parameters)?.text_document;
                let path = self.documents.close(&closed.uri)?;
                self.published.remove(&path);
                let news = json!({ "uri": closed.uri, "diagnostics": [] });
                transport::notify("textDocument/publishDiagnostics", news);
                Some(path)
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.note_disk();
                None
            }
            _ => return Ok(()),
        };
        if let Some(path) = changed {
            self.workspace.set_text(&path, self.documents.text(&path));
        }
        if method != "textDocument/didChange" {
            self.workspace.forget_missing_users();
        }
        self.has_changes = true;
        Ok(())
    }
}
