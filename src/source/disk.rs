//! Reads regular files within a limit, and remembers what was read so that a change can be seen.

use std::collections::BTreeMap;
use std::fs::{self, File, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::text::NotText;
use crate::limits::MIB;

/// Larger files are told apart by their size and times rather than by reading them.
const HASHED_BYTES: u64 = MIB;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("there is no such file")]
    Absent,
    #[error("it is not a regular file")]
    NotRegular,
    #[error("it is larger than the limit of {} MiB", .0 / MIB)]
    TooLarge(u64),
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
    Ok(bytes)
}

/// Equal for two looks at a path between which its content did not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp(u64);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        match fs::metadata(path) {
            Err(error) => Self::hash(error.kind()),
            Ok(metadata) if metadata.is_dir() => Self::hash(entries(path).ok()),
            Ok(metadata) if metadata.len() > HASHED_BYTES => Self::of_large(&metadata),
            Ok(_) => Self::hash(read(path, HASHED_BYTES).ok()),
        }
    }

    fn of_large(metadata: &Metadata) -> Self {
        // A program can put the modification time back, but not the time of the inode's change.
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
        };
        #[cfg(not(unix))]
        let changed = metadata.created().ok();
        Self::hash((metadata.len(), metadata.modified().ok(), changed))
    }

    fn hash(value: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        Self(hasher.finish())
    }
}

/// The paths directly in `folder`, in name order.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Every path that a load looked at, whether or not it found a file there.
#[derive(Clone, Debug, Default)]
pub struct Footprint(BTreeMap<PathBuf, Stamp>);

impl Footprint {
    /// Call before reading `path`: a save in between then shows as a change.
    pub fn touch(&mut self, path: &Path) -> Stamp {
        *self.0.entry(path.to_owned()).or_insert_with(|| Stamp::of(path))
    }

    /// Whether `path` exists, noting that the answer mattered.
    pub fn finds(&mut self, path: &Path) -> bool {
        self.touch(path);
        path.exists()
    }

    pub fn absorb(&mut self, other: Self) {
        for (path, stamp) in other.0 {
            self.0.entry(path).or_insert(stamp);
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    pub fn is_stale(&self) -> bool {
        self.0.iter().any(|(path, stamp)| Stamp::of(path) != *stamp)
    }
}
