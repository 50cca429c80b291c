//! What passes between the editor and the window: unsaved text one way, and values and clicks the other.

use std::path::Path;

use gen_lsp_types::{InlayHintParams, Position, Range};
use serde_json::{Value, json};

use super::error::Answer;
use super::positions::Lines;
use super::server::Server;
use super::transport::{self, Urgency};
use crate::link::{LineValue, ToEditor, ToWindow};

impl Server {
    /// Gives the window, if there is one, the text of the files that are not saved.
    pub fn send_unsaved(&mut self) {
        if let Some(window) = &self.window {
            window.send(ToWindow::Unsaved(self.documents.unsaved()));
        }
    }

    /// Acts on a message from the window with the process id `id`.
    pub fn handle_window_message(&mut self, id: u32, message: ToEditor) {
        match message {
            // This may be read after the news that the window has ended.
            ToEditor::Unwritten(lines) => transport::show(Urgency::Warning, &lines.join("\n")),
            _ if self.window.as_ref().is_none_or(|window| window.id() != id) => {}
            ToEditor::Values(values) => self.set_live_values(values),
            ToEditor::Tunings(tunings) => self.tunings = tunings,
            ToEditor::GoTo { path, line, column } => self.go_to(&path, line, column),
        }
    }

    /// Forgets a window that has ended, and tells the user if it failed.
    pub fn handle_window_end(&mut self, id: u32, last_words: &str) {
        let Some(window) = self.window.take_if(|window| window.id() == id) else {
            return;
        };
        self.set_live_values(Vec::new());
        self.tunings.clear();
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
        let can_show = self.client_supports("/window/showDocument/support");
        let Some(uri) = self.documents.uri_of(path).filter(|_| can_show) else {
            let place = format!("{}:{line}:{column}", path.display());
            return transport::show(Urgency::Information, &place);
        };
        let whole = self.documents.text(path);
        let text = whole.and_then(|whole| whole.lines().nth(line - 1));
        let units = text.map_or(column - 1, |text| {
            text.chars().take(column - 1).map(char::len_utf16).sum()
        });
        let position = Position::new(line as u32 - 1, units as u32);
        let selection = Range::new(position, position);
        let place = json!({ "uri": uri, "takeFocus": true, "selection": selection });
        self.request("window/showDocument", place);
    }

    /// Lists the values of the lines that still read as they did in the window, each with its line's end.
    fn current_values(&self, path: &Path) -> impl Iterator<Item = (&LineValue, Position)> {
        let text = self.documents.text(path).unwrap_or_default();
        let lines = Lines::new(text);
        self.live_values.iter().filter_map(move |value| {
            let bytes = lines.line(value.line - 1).filter(|_| value.path == path)?;
            (text[bytes.clone()] == value.code).then(|| (value, lines.position(bytes.end)))
        })
    }

    /// Lists the picked pixel's values, to stand at the ends of their lines.
    pub fn inlay_hints(&mut self, asked: InlayHintParams) -> Answer<Vec<Value>> {
        let path = self.documents.path_of(&asked.text_document.uri)?;
        let wanted = asked.range.start.line..=asked.range.end.line;
        let values = self.current_values(&path);
        let hints = values.filter(|(_, end)| wanted.contains(&end.line)).map(|(value, end)| {
    json!({ "position": end, "label": value.brief, "tooltip": value.full, "paddingLeft": true })
});
        Ok(hints.collect())
    }

    /// Gives what the variable `name` was set to on `line`, or else on the nearest line above that sets it.
    pub fn live_values_of(&self, path: &Path, line: u32, name: &str) -> Option<String> {
        let is_of_name = |series: &&str| {
            let rest = series.strip_prefix(name);
            rest.is_some_and(|rest| rest.starts_with([' ', '.', '[']))
        };
        let values = self.current_values(path);
        let above = values.filter(|(_, end)| end.line <= line);
        let found = above.filter_map(|(value, end)| {
            let series: Vec<&str> = value.full.lines().filter(is_of_name).collect();
            let place = (end.line != line).then(|| format!(" // on line {}", value.line));
            (!series.is_empty()).then(|| series.join("\n") + &place.unwrap_or_default())
        });
        found.last()
    }
}
