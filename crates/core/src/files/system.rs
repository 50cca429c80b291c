//! The questions that the core may ask of a file system.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use super::ReadError;

/// `Files` is a file system that can only be read. The defaults suit one that has no links and no clock.
pub trait Files: Sync {
    /// Reads the regular file at `path`, unless it has more than `limit` bytes.
    fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, ReadError>;

    /// Lists the paths directly in `folder`, in name order.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;

    /// Says whether `path` leads to a file or a folder.
    fn exists(&self, path: &Path) -> bool;

    /// Says whether `path` leads to a folder.
    fn is_folder(&self, path: &Path) -> bool;

    /// Gives `path` from the root, without resolving its links.
    fn absolute(&self, path: &Path) -> Option<PathBuf>;

    /// Gives `path` from the root with every link resolved, if it exists.
    fn real_path(&self, path: &Path) -> Option<PathBuf>;

    /// Says whether `path` is itself a link.
    fn is_link(&self, _path: &Path) -> bool {
        false
    }

    /// Gives the length of a file, and when it was last written.
    fn length_and_time(&self, _path: &Path) -> Option<(u64, SystemTime)> {
        None
    }

    /// Gives the version of a file that is too large to read again at every check for a change.
    fn version(&self, _path: &Path) -> Option<FileVersion> {
        None
    }

    /// Runs a `search` that takes longer than a save may, or gives what it found earlier for `subject`.
    fn search_once(&self, _subject: &Path, search: &dyn Fn() -> Vec<PathBuf>) -> Vec<PathBuf> {
        search()
    }

    /// Gives `path` without the detours that a chain of relative includes piles up.
    fn tidy(&self, path: &Path) -> PathBuf {
        let mut tidied = PathBuf::new();
        for component in path.components() {
            match component {
                Component::CurDir => {}
                // Going up from a link leads somewhere else than dropping its name does.
                Component::ParentDir if tidied.file_name().is_some() && !self.is_link(&tidied) => {
                    tidied.pop();
                }
                other => tidied.push(other),
            }
        }
        tidied
    }
}

/// A `FileVersion` is metadata that any later write to the file will change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FileVersion {
    pub length: u64,
    pub modified: SystemTime,
    pub inode: u64,
    /// The time at which the inode changed, which no program can put back.
    pub changed: SystemTime,
}
