//! Errors, warnings and notes as data, to be shown long, short or as JSON.

mod render;

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

pub use render::{printable, report, say};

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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    /// The pass, when one file holds the text of several.
    pub pass: Option<String>,
    pub position: Option<Position>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    pub line_text: Arc<str>,
    /// The bytes of `line_text` to underline.
    pub marked: Range<usize>,
}

impl Diagnostic {
    fn new(severity: Severity, message: impl fmt::Display) -> Self {
        Self { severity, message: message.to_string(), place: None, hint: None }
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
        let file = path.as_ref().display().to_string();
        self.place.get_or_insert(Place { file, pass: None, position: None });
        self
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn position(&self) -> Option<&Position> {
        self.place.as_ref()?.position.as_ref()
    }
}

/// Why something could not be done: one diagnostic or more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure(pub Vec<Diagnostic>);

impl Failure {
    pub fn in_file(self, path: impl AsRef<Path>) -> Self {
        Self(self.0.into_iter().map(|diagnostic| diagnostic.in_file(&path)).collect())
    }

    /// Of two attempts at one text, the failure of the one that read further: it is the likelier
    /// to be in the language that the author meant.
    pub fn or_further(self, other: Self) -> Self {
        let reach = |failure: &Self| {
            let first = failure.0.first()?;
            Some((first.place.as_ref()?.file.clone(), first.position()?.line))
        };
        match (reach(&self), reach(&other)) {
            (Some((file, line)), Some((other_file, other_line))) if file == other_file && other_line > line => other,
            _ => self,
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let blocks: Vec<String> = self.0.iter().map(Diagnostic::long).collect();
        formatter.write_str(&blocks.join("\n\n"))
    }
}

impl std::error::Error for Failure {}

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 128;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let allowed = (name.len() + 1) / 3;
    let lowered = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lowered, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// An error for a `name` that is no `kind` of thing, suggesting or listing the real ones.
pub fn unknown_name(kind: &str, name: &str, known: &[&str]) -> Diagnostic {
    let mut names = known.to_vec();
    names.sort_unstable();
    names.dedup();
    let hint = match closest(name, names.iter().copied()) {
        Some(likely) => format!("did you mean `{likely}`?"),
        None if names.is_empty() => format!("there are no {kind}s here"),
        None => format!("the {kind}s are: {}", names.join(", ")),
    };
    Diagnostic::error(format!("no {kind} is named `{name}`")).hint(hint)
}
