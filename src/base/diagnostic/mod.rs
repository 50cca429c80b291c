//! Errors, warnings and notes as data, to be shown long, short or as JSON.

mod place;
mod render;
mod suggest;

use std::fmt;
use std::path::Path;

pub use place::Place;
pub use render::{printable, report, say};
pub use suggest::{closest, unknown_name};

use super::{Position, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// One thing to tell the user about one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub place: Option<Place>,
    pub hint: Option<String>,
}

impl Diagnostic {
    fn new(severity: Severity, message: impl fmt::Display) -> Self {
        Self {
            severity,
            message: message.to_string(),
            place: None,
            hint: None,
        }
    }

    pub fn error(message: impl fmt::Display) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn warning(message: impl fmt::Display) -> Self {
        Self::new(Severity::Warning, message)
    }

    pub fn note(message: impl fmt::Display) -> Self {
        Self::new(Severity::Note, message)
    }

    pub fn at(self, place: Option<Place>) -> Self {
        Self { place, ..self }
    }

    /// Names `path` as the place, unless a better one is known already.
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.place
            .get_or_insert_with(|| Place::Path(path.as_ref().to_owned()));
        self
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }

    pub fn position(&self) -> Option<Position<'_>> {
        self.place.as_ref()?.position()
    }

    pub fn span(&self) -> Option<Span> {
        self.place.as_ref()?.span()
    }
}

/// Why something could not be done: one diagnostic or more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure(pub Vec<Diagnostic>);

impl Failure {
    pub fn in_file(self, path: impl AsRef<Path>) -> Self {
        Self(
            self.0
                .into_iter()
                .map(|diagnostic| diagnostic.in_file(&path))
                .collect(),
        )
    }

    /// Of two attempts at one text, the failure of the one that read further: it is the likelier
    /// to be in the language that the author meant.
    pub fn or_further(self, other: Self) -> Self {
        let reach = |failure: &Self| {
            let first = failure.0.first()?;
            Some((
                first.place.as_ref()?.path().to_owned(),
                first.position()?.line,
            ))
        };
        match (reach(&self), reach(&other)) {
            (Some((file, line)), Some((other_file, other_line)))
                if file == other_file && other_line > line =>
            {
                other
            }
            _ => self,
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}
