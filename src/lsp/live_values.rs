//! What passes between the editor and the window: unsaved text one way, and values and clicks the other.

use std::path::Path;

use gen_lsp_types::{InlayHintParams, Position, Range};
use serde_json::{Value, json};

use super::error::RequestError;
use super::positions::Lines;
use super::server::Server;
use super::transport;
use crate::link::{LineValue, ToEditor, ToWindow};

impl Server {
    pub fn send_unsaved(&mut self) {
        if let Some(window) = &self.window {
            window.send(ToWindow::Unsaved(self.workspace.documents.unsaved()));
        }
    }

    pub fn handle_window_message(&mut self, id: u32, message: ToEditor) {
        match message {
            // This may be read after the news that the window has ended.
            ToEditor::Unwritten(lines) => transport::notify(
                "window/showMessage",
                json!({ "type": 2, "message": lines.join("\n") }),
            ),
            _ if self.window.as_ref().is_none_or(|window| window.id() != id) => {}
            ToEditor::Values(values) => self.set_live_values(values),
            ToEditor::GoTo { path, line, column } => self.go_to(&path, line, column),
        }
    }

    pub fn handle_window_end(&mut self, id: u32, last_words: &str) {
        let Some(window) = self.window.take_if(|window| window.id() == id) else {
            return;
        };
        self.set_live_values(Vec::new());
        match window.exit_status() {
            Ok(status) if status.code() == Some(1) => self.show_error(last_words.trim()),
            Ok(status) if !status.success() => {
                self.show_error(&format!("the window has crashed ({status})"))
            }
            _ => {}
        }
    }

    fn set_live_values(&mut self, values: Vec<LineValue>) {
        let is_new = std::mem::replace(&mut self.live_values, values) != self.live_values;
        if is_new && self.client_supports("/workspace/inlayHint/refreshSupport") {
            self.request("workspace/inlayHint/refresh", Value::Null);
        }
    }

    fn go_to(&mut self, path: &Path, line: usize, column: usize) {
        let documents = &self.workspace.documents;
        let Some(uri) = documents
            .uri_of(path)
            .filter(|_| self.client_supports("/window/showDocument/support"))
        else {
            return transport::notify(
                "window/showMessage",
                json!({ "type": 3, "message": format!("{}:{line}:{column}", path.display()) }),
            );
        };
        let text = documents
            .get(path)
            .and_then(|document| document.text.lines().nth(line - 1));
        let units = text.map_or(column - 1, |text| {
            text.chars().take(column - 1).map(char::len_utf16).sum()
        });
        let position = Position::new(line as u32 - 1, units as u32);
        self.request(
            "window/showDocument",
            json!({ "uri": uri, "takeFocus": true, "selection": Range::new(position, position) }),
        );
    }

    /// The values of an open file's lines that still read as they did in the window, each with its line's end.
    fn current_values<'a>(
        &'a self,
        path: &'a Path,
    ) -> impl Iterator<Item = (&'a LineValue, Position)> {
        let text = self
            .workspace
            .documents
            .get(path)
            .map_or("", |document| &document.text);
        let lines = Lines::new(text);
        self.live_values
            .iter()
            .filter(move |value| value.path == path)
            .filter_map(move |value| {
                let bytes = lines
                    .line(value.line - 1)
                    .filter(|bytes| text[bytes.clone()] == value.code)?;
                Some((value, lines.position(bytes.end)))
            })
    }

    pub fn inlay_hints(
        &mut self,
        InlayHintParams {
            text_document,
            range,
            ..
        }: InlayHintParams,
    ) -> Result<Vec<Value>, RequestError> {
        let path = self.workspace.documents.path_of(&text_document.uri)?;
        let in_range = self
            .current_values(&path)
            .filter(|(_, end)| (range.start.line..=range.end.line).contains(&end.line));
        Ok(in_range.map(|(value, end)| json!({ "position": end, "label": value.brief, "tooltip": value.full, "paddingLeft": true })).collect())
    }

    /// What the variable called `name` was given on `line`, or else on the nearest line above that gives it anything.
    pub fn live_values_of(&self, path: &Path, line: u32, name: &str) -> Option<String> {
        let is_of_name = |series: &&str| {
            series
                .strip_prefix(name)
                .is_some_and(|rest| rest.starts_with([' ', '.', '[']))
        };
        let above = self
            .current_values(path)
            .filter(|(_, end)| end.line <= line);
        let found = above.filter_map(|(value, end)| {
            let series: Vec<&str> = value.full.lines().filter(is_of_name).collect();
            let place = if end.line == line {
                String::new()
            } else {
                format!(" // on line {}", value.line)
            };
            (!series.is_empty()).then(|| series.join("\n") + &place)
        });
        found.last()
    }
}
