//! Why a request has no answer.

use firebox_ide::RenameError;
use lsp_server::ErrorCode;

/// An `Answer` is the result of a request.
pub type Answer<T> = Result<T, RequestError>;

/// A `RequestError` says why a request has no answer.
#[derive(Debug, thiserror::Error)]
pub enum RequestError {
    #[error("firebox does not know the method `{0}`")]
    UnknownMethod(String),
    #[error("firebox does not know the command `{0}`")]
    UnknownCommand(String),
    #[error("the parameters are not as the protocol has them: {0}")]
    BadParameters(#[from] serde_json::Error),
    #[error("{0}")]
    UnknownWord(String),
    #[error("`initialize` must come first")]
    NotInitialised,
    #[error("the server has been shut down")]
    ShutDown,
    #[error("`{0}` is not open in the editor")]
    NotOpen(url::Url),
    #[error(transparent)]
    Rename(#[from] RenameError),
    #[error("no shader here includes this file, so there is nothing to draw")]
    NoShader,
    #[error("cannot open the window: {0}")]
    NoWindow(std::io::Error),
    #[error("this is a fault in firebox, which goes on: {0}")]
    Panic(String),
}

impl RequestError {
    /// Gives the protocol's number for this error.
    pub fn code(&self) -> ErrorCode {
        match self {
            Self::UnknownMethod(_) => ErrorCode::MethodNotFound,
            Self::UnknownCommand(_) | Self::BadParameters(_) | Self::UnknownWord(_) => {
                ErrorCode::InvalidParams
            }
            Self::NotInitialised => ErrorCode::ServerNotInitialized,
            Self::ShutDown => ErrorCode::InvalidRequest,
            Self::NotOpen(_) | Self::Rename(_) | Self::NoShader | Self::NoWindow(_) => {
                ErrorCode::RequestFailed
            }
            Self::Panic(_) => ErrorCode::InternalError,
        }
    }
}
