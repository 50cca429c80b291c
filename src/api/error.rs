//! The library's one type of error.

use std::fmt;

use firebox_glsl::diagnostic::Failure;

/// An `Error` says why something failed. It displays as the `firebox` command prints it, with the file, the
/// line and a caret.
#[derive(Clone)]
pub struct Error(Failure);

impl Error {
    /// Wraps an inner error. This is no `From`, which would make the inner types part of the interface.
    pub(super) fn new(cause: impl Into<Failure>) -> Self {
        Self(cause.into())
    }

    /// Gives what went wrong, on one line.
    pub(crate) fn message(&self) -> String {
        let messages: Vec<_> = self.0.0.iter().map(|each| &*each.message).collect();
        messages.join("; ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// This prints as `Display` does, so that `?` in `main` prints something a person can read.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}
