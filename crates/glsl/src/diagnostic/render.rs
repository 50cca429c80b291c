//! Diagnostics as text. Everything that firebox prints of a user's text passes through here.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Failure, Place, Severity};

/// Replaces every character of `text` that could steer a terminal with one that cannot.
pub fn printable(text: &str) -> String {
    let steers = |c: char| {
        (c.is_control() && c != '\t')
            || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.chars()
        .map(|c| if steers(c) { '\u{FFFD}' } else { c })
        .collect()
}

impl Place {
    /// Gives the path, and the pass if the file holds several.
    pub fn name(&self) -> String {
        let path = self.path().display();
        printable(&match self.pass() {
            Some(pass) => format!("{path} ({pass})"),
            None => path.to_string(),
        })
    }
}

impl Diagnostic {
    /// Gives the message, the place, the line with a caret, and the hint.
    pub fn long(&self) -> String {
        self.render(&Renderer::plain())
    }

    /// Gives the text of `long`, with a terminal's codes for colour.
    pub fn coloured(&self) -> String {
        self.render(&Renderer::styled())
    }

    /// Gives the text of `long`, with the line of code cut down to fit `columns`.
    pub fn fitted(&self, columns: usize) -> String {
        self.render(&Renderer::plain().term_width(columns.max(24)))
    }

    /// Gives one line, as compilers print them and editors read them.
    pub fn short(&self) -> String {
        let place = match (&self.place, self.position()) {
            (Some(place), Some(at)) => format!("{}:{}:{}: ", place.name(), at.line, at.column),
            (Some(place), None) => format!("{}:1:1: ", place.name()),
            (None, _) => String::new(),
        };
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        let hint = self.hint.as_ref().map(|hint| format!(" ({hint})"));
        let hint = hint.unwrap_or_default();
        printable(&format!("{place}{severity}: {}{hint}", self.message))
    }

    /// Gives the object that other programs read.
    pub fn json(&self) -> serde_json::Value {
        serde_json::json!({
            "severity": self.severity,
            "code": self.code,
            "file": self.place.as_ref().map(|place| place.path().display().to_string()),
            "pass": self.place.as_ref().and_then(Place::pass),
            "line": self.position().map(|at| at.line),
            "column": self.position().map(|at| at.column),
            "message": self.message,
            "hint": self.hint,
        })
    }

    fn render(&self, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        if let Some(place) = &self.place {
            group = match place.position() {
                Some(at) => {
                    // Replacing characters moves byte offsets, so measure the replaced text.
                    let offset = |byte: usize| printable(&at.line_text[..byte]).len();
                    let marked = offset(at.marked.start)..offset(at.marked.end);
                    group.element(
                        Snippet::source(printable(at.line_text))
                            .line_start(at.line)
                            .path(place.name())
                            .annotation(AnnotationKind::Primary.span(marked)),
                    )
                }
                None => group.element(Origin::path(place.name())),
            };
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.with_name("hint").message(printable(hint)));
        }
        renderer.render(&[group])
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let blocks: Vec<String> = self.0.iter().map(Diagnostic::long).collect();
        formatter.write_str(&blocks.join("\n\n"))
    }
}

impl std::error::Error for Failure {}
