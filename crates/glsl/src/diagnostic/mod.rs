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

/// A `Severity` says how much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// A `Diagnostic` is one thing to tell the user about one place.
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

    /// Makes an error with no place yet.
    pub fn error(code: Code, message: impl fmt::Display) -> Self {
        Self::new(Severity::Error, code, message)
    }

    /// Makes a warning with no place yet.
    pub fn warning(code: Code, message: impl fmt::Display) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    /// Makes a note with no place yet.
    pub fn note(code: Code, message: impl fmt::Display) -> Self {
        Self::new(Severity::Note, code, message)
    }

    /// Sets the place.
    pub fn at(self, place: Option<Place>) -> Self {
        Self { place, ..self }
    }

    /// Names `path` as the place, unless a better one is known already.
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.place
            .get_or_insert_with(|| Place::Path(path.as_ref().to_owned()));
        self
    }

    /// Adds advice on what to do.
    pub fn hint(self, hint: impl Into<String>) -> Self {
        let hint = Some(hint.into());
        Self { hint, ..self }
    }

    /// Adds a fix that puts `replacement` at `span`.
    pub fn fix(self, title: impl Into<String>, span: Span, replacement: &str) -> Self {
        let title = title.into();
        let edits = vec![(span, replacement.to_owned())];
        let fix = Some(Box::new(Fix { title, edits }));
        Self { fix, ..self }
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

    /// Gives the line and column, if the place has them.
    pub fn position(&self) -> Option<Position<'_>> {
        self.place.as_ref()?.position()
    }

    /// Gives the marked text's span, if the place has one.
    pub fn span(&self) -> Option<Span> {
        self.place.as_ref()?.span()
    }
}

/// A `Failure` says why something could not be done, in one diagnostic or more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure(pub Vec<Diagnostic>);

impl Failure {
    /// Names `path` as the place of each diagnostic that has none.
    pub fn in_file(self, path: impl AsRef<Path>) -> Self {
        Self(self.0.into_iter().map(|each| each.in_file(&path)).collect())
    }

    /// Turns a fault that the work can go on without mending into warnings.
    pub fn into_warnings(self) -> Vec<Diagnostic> {
        let severity = Severity::Warning;
        let lowered = |error| Diagnostic { severity, ..error };
        self.0.into_iter().map(lowered).collect()
    }

    /// Says whether this attempt at a text failed on a later line than `other`.
    /// The one that read further is the likelier to be in the language that the author meant.
    pub fn is_further_than(&self, other: &Self) -> bool {
        let (Some(own), Some(other)) = (self.first_place(), other.first_place()) else {
            return false;
        };
        let lines = own.position().zip(other.position());
        own.path() == other.path() && lines.is_some_and(|(own, other)| own.line > other.line)
    }

    /// Gives this failure, unless `other` read further.
    pub fn or_further(self, other: Self) -> Self {
        let is_beaten = other.is_further_than(&self);
        if is_beaten { other } else { self }
    }

    fn first_place(&self) -> Option<&Place> {
        self.0.first()?.place.as_ref()
    }
}

/// `Faults` decides whether work ends at its first fault, and keeps the faults that it went past.
#[derive(Debug, Default)]
pub struct Faults {
    goes_on: bool,
    pub found: Vec<Diagnostic>,
}

impl Faults {
    /// Goes on past faults, for analysis, which wants all that can be made of broken code.
    pub fn collecting() -> Self {
        Self {
            goes_on: true,
            found: Vec::new(),
        }
    }

    /// Says whether work continues after a fault.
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

    /// Gives the value of `outcome`, or nothing if it failed and the work goes on.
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
