//! Errors, warnings and notes as data, to be shown long, short or as JSON.

mod code;
mod fix;
mod place;
mod render;
mod suggest;

use std::fmt;
use std::path::Path;

pub use code::Code;
pub use fix::Fix;
pub use place::Place;
pub use render::printable;
pub use suggest::{closest, unknown_name, unknown_name_at};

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
    pub code: Code,
    pub message: String,
    pub place: Option<Place>,
    pub hint: Option<String>,
    pub fix: Option<Box<Fix>>,
}

impl Diagnostic {
    fn new(severity: Severity, code: Code, message: impl fmt::Display) -> Self {
        Self {
            severity,
            code,
            message: message.to_string(),
            place: None,
            hint: None,
            fix: None,
        }
    }

    pub fn error(code: Code, message: impl fmt::Display) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub fn warning(code: Code, message: impl fmt::Display) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    pub fn note(code: Code, message: impl fmt::Display) -> Self {
        Self::new(Severity::Note, code, message)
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

    /// Adds a fix that puts `replacement` at `span`.
    pub fn fix(self, title: impl Into<String>, span: Span, replacement: &str) -> Self {
        let fix = Fix {
            title: title.into(),
            edits: vec![(span, replacement.to_owned())],
        };
        Self {
            fix: Some(Box::new(fix)),
            ..self
        }
    }

    /// Adds a fix that changes `wrong` to `right`, if that is the marked text.
    /// The wrong word may be in a comment or in a macro, and then there is no fix.
    pub fn respell(self, wrong: &str, right: &str) -> Self {
        match &self.place {
            Some(Place::Span(file, span)) if file.text[span.range()] == *wrong => {
                let span = *span;
                self.fix(format!("Change `{wrong}` to `{right}`"), span, right)
            }
            _ => self,
        }
    }

    /// Asks whether `wrong` was meant to be `likely`, and offers to change it. The place must be set first.
    pub fn suggest(self, wrong: &str, likely: &str) -> Self {
        self.hint(format!("did you mean `{likely}`?"))
            .respell(wrong, likely)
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

    /// For a fault that the work can go on without mending.
    pub fn into_warnings(self) -> Vec<Diagnostic> {
        self.0
            .into_iter()
            .map(|error| Diagnostic {
                severity: Severity::Warning,
                ..error
            })
            .collect()
    }

    /// Of two attempts at one text, the one that read further is the likelier to be in the
    /// language that the author meant.
    pub fn is_further_than(&self, other: &Self) -> bool {
        let (Some(own), Some(other)) = (self.first_place(), other.first_place()) else {
            return false;
        };
        let lines = own.position().zip(other.position());
        own.path() == other.path() && lines.is_some_and(|(own, other)| own.line > other.line)
    }

    /// This failure, unless `other` read further.
    pub fn or_further(self, other: Self) -> Self {
        if other.is_further_than(&self) {
            other
        } else {
            self
        }
    }

    fn first_place(&self) -> Option<&Place> {
        self.0.first()?.place.as_ref()
    }
}

/// Decides whether work ends at its first fault, and keeps the faults that it went past.
#[derive(Debug, Default)]
pub struct Faults {
    goes_on: bool,
    pub found: Vec<Diagnostic>,
}

impl Faults {
    /// For analysis, which wants all that can be made of broken code.
    pub fn collecting() -> Self {
        Self {
            goes_on: true,
            found: Vec::new(),
        }
    }

    pub fn goes_on(&self) -> bool {
        self.goes_on
    }

    /// Keeps `failure`, or gives it back if the work is to end.
    pub fn report(&mut self, failure: impl Into<Failure>) -> Result<(), Failure> {
        let failure = failure.into();
        if !self.goes_on {
            return Err(failure);
        }
        self.found.extend(failure.0);
        Ok(())
    }

    /// The value of `outcome`, or nothing if it failed and the work goes on.
    pub fn recover<T>(&mut self, outcome: Result<T, Failure>) -> Result<Option<T>, Failure> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(failure) => self.report(failure).map(|()| None),
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}
