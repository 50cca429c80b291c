//! Reads regular files within a limit, and lists folders.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::encoding::NotText;
use crate::base::limits::MIB;

/// Windows' `ERROR_SHARING_VIOLATION` and `ERROR_LOCK_VIOLATION`: an editor keeps readers out while it saves.
const HELD_ERRORS: [i32; 2] = [32, 33];
/// The pauses between attempts to read a held file.
const HELD_PAUSES_MS: [u64; 7] = [2, 4, 8, 16, 32, 64, 128];

/// Git LFS leaves a short text that starts so in place of a file that it has not fetched.
const LFS_SIGNATURE: &[u8] = b"version https://git-lfs.github.com/spec/";
const LFS_POINTER_BYTES: u64 = 1024;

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

/// The bytes of the regular file at `path`.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
    if cfg!(windows) {
        retry_while_held(|| read_once(path, limit))
    } else {
        read_once(path, limit)
    }
}

fn retry_while_held(
    mut attempt: impl FnMut() -> Result<Vec<u8>, ReadError>,
) -> Result<Vec<u8>, ReadError> {
    let is_held = |error: &io::Error| {
        error
            .raw_os_error()
            .is_some_and(|code| HELD_ERRORS.contains(&code))
    };
    for pause in HELD_PAUSES_MS {
        match attempt() {
            Err(ReadError::Io(error)) if is_held(&error) => {
                std::thread::sleep(Duration::from_millis(pause))
            }
            outcome => return outcome,
        }
    }
    attempt()
}

fn read_once(path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
    // Look before opening: opening a pipe waits for a writer.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(ReadError::NotRegular);
    }
    let mut bytes = Vec::new();
    if metadata.len() <= limit {
        File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    }
    if metadata.len().max(bytes.len() as u64) > limit {
        return Err(ReadError::TooLarge(limit));
    }
    if bytes.starts_with(LFS_SIGNATURE) {
        return Err(ReadError::LfsPointer);
    }
    Ok(bytes)
}

/// Fails unless `path` is a regular file that holds its own content. It reads only a file that is small.
pub fn check(path: &Path) -> Result<(), ReadError> {
    match read(path, LFS_POINTER_BYTES) {
        Ok(_) | Err(ReadError::TooLarge(_)) => Ok(()),
        Err(error) => Err(error),
    }
}

/// The paths directly in `folder`, in name order.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_an_editor_holds_is_waited_for_but_not_for_ever() {
        let held = || Err(ReadError::Io(io::Error::from_raw_os_error(32)));
        let mut answers = [held(), held(), Ok(vec![7])].into_iter();
        assert_eq!(retry_while_held(|| answers.next().unwrap()).unwrap(), [7]);
        assert!(matches!(retry_while_held(held), Err(ReadError::Io(_))));

        let mut answers = [Err(ReadError::Absent), Ok(vec![7])].into_iter();
        assert!(matches!(
            retry_while_held(|| answers.next().unwrap()),
            Err(ReadError::Absent)
        ));
    }
}
