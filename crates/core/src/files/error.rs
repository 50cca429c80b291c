//! Why a file could not be read.

use std::io;

use super::encoding::NotText;
use crate::limits::MIB;

/// A `ReadError` says why a file could not be read, in words that follow its name.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("there is no such file")]
    Absent,
    #[error("it is not a regular file")]
    NotRegular,
    #[error("it is larger than the limit of {} MiB", .0 / MIB)]
    TooLarge(u64),
    #[error("it is a Git LFS pointer, not the file itself: `git lfs pull` fetches that")]
    LfsPointer,
    #[error(transparent)]
    NotText(#[from] NotText),
    #[error(transparent)]
    Io(io::Error),
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Self::Absent,
            _ => Self::Io(error),
        }
    }
}
