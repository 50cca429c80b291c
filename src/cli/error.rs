//! Why a command did not succeed, which decides its exit status.

use firebox_glsl::diagnostic::Failure;

/// A `CommandError` says why a command did not succeed.
pub enum CommandError {
    /// Something is wrong with a shader, a file or a value.
    Failed(Failure),
    /// The command has printed a fault or a difference itself.
    AlreadyReported,
    /// The arguments do not fit together.
    Usage(String),
}

impl CommandError {
    /// Makes the error for arguments that do not fit together.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }
}

impl<T: Into<Failure>> From<T> for CommandError {
    fn from(cause: T) -> Self {
        Self::Failed(cause.into())
    }
}
