//! Asks the disk on behalf of a load, and remembers each answer so that a change can be seen.
//!
//! What is remembered is the answer that the load used, since a save can fall between two looks.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{FileVersion, Files, ReadError};

const LFS_POINTER_BYTES: u64 = 1024;

/// A `ReadSet` holds every path that a load looked at, whether or not it found a file there.
///
/// A path that gave one load two different answers keeps both, so the read set is stale whichever holds now.
#[derive(Clone, Debug, Default)]
pub struct ReadSet(BTreeMap<PathBuf, Vec<Stamp>>);

impl ReadSet {
    /// Reads the bytes of the regular file at `path`.
    pub fn read(
        &mut self,
        files: &dyn Files,
        path: &Path,
        limit: u64,
    ) -> Result<Vec<u8>, ReadError> {
        let version = files.version(path);
        let outcome = files.read(path, limit);
        let version = Cell::new(version.filter(|_| outcome.is_ok()));
        let digest = digest(&outcome);
        self.note(path, Stamp::Content(limit, digest, version));
        outcome
    }

    /// Lists the paths directly in `folder`, in name order.
    pub fn list(&mut self, files: &dyn Files, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let outcome = files.list(folder);
        self.note(folder, Stamp::Listing(outcome.as_ref().ok().cloned()));
        outcome
    }

    /// Fails unless `path` is a regular file. Another program reads it, so only its size and time are kept.
    pub fn look_at(&mut self, files: &dyn Files, path: &Path) -> Result<(), ReadError> {
        self.note(path, Stamp::Metadata(files.length_and_time(path)));
        // Only a small file can be a Git LFS pointer.
        match files.read(path, LFS_POINTER_BYTES) {
            Ok(_) | Err(ReadError::TooLarge(_)) => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// Says whether `path` exists.
    pub fn finds(&mut self, files: &dyn Files, path: &Path) -> bool {
        let exists = files.exists(path);
        self.note(path, Stamp::Exists(exists));
        exists
    }

    /// Says where `path` leads, if it is itself a link.
    pub fn link_target(&mut self, files: &dyn Files, path: &Path) -> Option<PathBuf> {
        let target = link_target(files, path);
        self.note(path, Stamp::LinkTarget(target.clone()));
        target
    }

    /// Gives `path` with every link resolved, if it exists.
    pub fn real_path(&mut self, files: &dyn Files, path: &Path) -> Option<PathBuf> {
        let real = files.real_path(path);
        self.note(path, Stamp::RealPath(real.clone()));
        real
    }

    /// Adds all that `other` remembers.
    pub fn absorb(&mut self, other: Self) {
        for (path, stamps) in other.0 {
            for stamp in stamps {
                self.note(&path, stamp);
            }
        }
    }

    /// Lists the paths that were looked at.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    /// Says whether the disk would now answer anything differently.
    pub fn is_stale(&self, files: &dyn Files) -> bool {
        let mut paths = self.0.iter();
        paths.any(|(path, stamps)| stamps.iter().any(|stamp| !stamp.holds(files, path)))
    }

    fn note(&mut self, path: &Path, stamp: Stamp) {
        let stamps = self.0.entry(path.to_owned()).or_default();
        if !stamps.contains(&stamp) {
            stamps.push(stamp);
        }
    }
}

/// A `Stamp` is one question about a path, with its answer.
#[derive(Clone, Debug, PartialEq)]
enum Stamp {
    /// This holds the limit of a read, what the read gave, and the version at which that last held.
    Content(u64, Digest, Cell<Option<FileVersion>>),
    Listing(Option<Vec<PathBuf>>),
    Exists(bool),
    Metadata(Option<(u64, SystemTime)>),
    LinkTarget(Option<PathBuf>),
    RealPath(Option<PathBuf>),
}

impl Stamp {
    fn holds(&self, files: &dyn Files, path: &Path) -> bool {
        match self {
            Self::Content(limit, known, version) => {
                let current = files.version(path);
                if current.is_some() && current == version.get() {
                    return true;
                }
                let outcome = files.read(path, *limit);
                let is_same = digest(&outcome) == *known;
                if is_same && outcome.is_ok() {
                    version.set(current);
                }
                is_same
            }
            Self::Listing(known) => files.list(path).ok() == *known,
            Self::Metadata(known) => files.length_and_time(path) == *known,
            Self::Exists(known) => files.exists(path) == *known,
            Self::LinkTarget(known) => link_target(files, path) == *known,
            Self::RealPath(known) => files.real_path(path) == *known,
        }
    }
}

/// A `Digest` is what a read gave, in brief.
#[derive(Clone, Debug, PartialEq)]
enum Digest {
    Bytes { length: usize, checksum: u32 },
    Error(String),
}

fn digest(outcome: &Result<Vec<u8>, ReadError>) -> Digest {
    match outcome {
        Ok(bytes) => Digest::Bytes {
            length: bytes.len(),
            checksum: crc32fast::hash(bytes),
        },
        Err(error) => Digest::Error(error.to_string()),
    }
}

fn link_target(files: &dyn Files, path: &Path) -> Option<PathBuf> {
    files.is_link(path).then(|| files.real_path(path))?
}
