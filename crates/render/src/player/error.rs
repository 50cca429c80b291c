//! Why a frame was not drawn to its end.

use firebox_glsl::diagnostic::Failure;

/// A `DrawError` says why a frame was not drawn to its end.
#[derive(Debug)]
pub enum DrawError {
    /// The caller's `is_interrupted` asked for it to stop, or it would have passed its time limit.
    Interrupted,
    Failed(Failure),
}

impl<T: Into<Failure>> From<T> for DrawError {
    fn from(cause: T) -> Self {
        Self::Failed(cause.into())
    }
}

impl DrawError {
    /// Gives the failure, for a caller that set no time limit and never interrupts.
    pub fn into_failure(self) -> Failure {
        match self {
            Self::Interrupted => unreachable!("nothing interrupts this frame"),
            Self::Failed(failure) => failure,
        }
    }
}
