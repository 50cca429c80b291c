//! Asks the disk on behalf of a load, and remembers each answer so that a change can be seen.
//!
//! What is remembered is the answer that the load used, never a second look: a save can fall between two looks.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::disk::{self, ReadError};
use crate::base::limits::MIB;

/// Files up to this size are read again at every check. Larger ones are not while their `Version` stays the same.
const SMALL_FILE_BYTES: u64 = MIB;

/// The coarsest clock of any file system, FAT's. Two saves this close together can leave the same times.
const FILE_CLOCK_STEP: Duration = Duration::from_secs(2);

/// Every path that a load looked at, whether or not it found a file there.
///
/// A path that gave one load two different answers keeps both, so the read set is stale whichever holds now.
#[derive(Clone, Debug, Default)]
pub struct ReadSet(BTreeMap<PathBuf, Vec<Stamp>>);

impl ReadSet {
    /// The bytes of the regular file at `path`.
    pub fn read(&mut self, path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
        let version = Version::of_large_file(path);
        let outcome = disk::read(path, limit);
        let version = Cell::new(version.filter(|_| outcome.is_ok()));
        self.note(
            path,
            Stamp::Content {
                limit,
                digest: digest(&outcome),
                version,
            },
        );
        outcome
    }

    /// The paths directly in `folder`, in name order.
    pub fn list(&mut self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let outcome = disk::entries(folder);
        self.note(folder, Stamp::Listing(outcome.as_ref().ok().cloned()));
        outcome
    }

    /// Fails unless `path` is a regular file. It is for one that another program reads, and only its size and time are kept.
    pub fn look_at(&mut self, path: &Path) -> Result<(), ReadError> {
        self.note(path, Stamp::Metadata(length_and_time(path)));
        disk::check(path)
    }

    /// Whether `path` exists.
    pub fn finds(&mut self, path: &Path) -> bool {
        let exists = path.exists();
        self.note(path, Stamp::Exists(exists));
        exists
    }

    /// Where `path` leads, if it is itself a link.
    pub fn link_target(&mut self, path: &Path) -> Option<PathBuf> {
        let target = link_target(path);
        self.note(path, Stamp::LinkTarget(target.clone()));
        target
    }

    /// `path` with every link resolved, if it exists.
    pub fn real_path(&mut self, path: &Path) -> Option<PathBuf> {
        let real = path.canonicalize().ok();
        self.note(path, Stamp::RealPath(real.clone()));
        real
    }

    pub fn absorb(&mut self, other: Self) {
        for (path, stamps) in other.0 {
            for stamp in stamps {
                self.note(&path, stamp);
            }
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    /// Whether the disk would now answer anything differently.
    pub fn is_stale(&self) -> bool {
        self.0
            .iter()
            .any(|(path, stamps)| stamps.iter().any(|stamp| !stamp.holds(path)))
    }

    fn note(&mut self, path: &Path, stamp: Stamp) {
        let stamps = self.0.entry(path.to_owned()).or_default();
        if !stamps.contains(&stamp) {
            stamps.push(stamp);
        }
    }
}

/// One question about a path, with its answer.
#[derive(Clone, Debug, PartialEq)]
enum Stamp {
    Content {
        limit: u64,
        digest: Digest,
        version: Cell<Option<Version>>,
    },
    Listing(Option<Vec<PathBuf>>),
    Exists(bool),
    Metadata(Option<(u64, SystemTime)>),
    LinkTarget(Option<PathBuf>),
    RealPath(Option<PathBuf>),
}

impl Stamp {
    fn holds(&self, path: &Path) -> bool {
        match self {
            Self::Content {
                limit,
                digest: known,
                version,
            } => {
                let current = Version::of_large_file(path);
                if current.is_some() && current == version.get() {
                    return true;
                }
                let outcome = disk::read(path, *limit);
                let is_same = digest(&outcome) == *known;
                if is_same && outcome.is_ok() {
                    version.set(current);
                }
                is_same
            }
            Self::Listing(known) => disk::entries(path).ok() == *known,
            Self::Metadata(known) => length_and_time(path) == *known,
            Self::Exists(known) => path.exists() == *known,
            Self::LinkTarget(known) => link_target(path) == *known,
            Self::RealPath(known) => path.canonicalize().ok() == *known,
        }
    }
}

fn link_target(path: &Path) -> Option<PathBuf> {
    if path.is_symlink() {
        path.canonicalize().ok()
    } else {
        None
    }
}

fn length_and_time(path: &Path) -> Option<(u64, SystemTime)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

/// What a read gave, in brief.
#[derive(Clone, Debug, PartialEq)]
enum Digest {
    Bytes { length: usize, checksum: u32 },
    Error(String),
}

fn digest(outcome: &Result<Vec<u8>, ReadError>) -> Digest {
    match outcome {
        Ok(bytes) => {
            let mut crc = flate2::Crc::new();
            crc.update(bytes);
            Digest::Bytes {
                length: bytes.len(),
                checksum: crc.sum(),
            }
        }
        Err(error) => Digest::Error(error.to_string()),
    }
}

/// The metadata that any later write to a file will change. It is taken before the read that it vouches for.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Version {
    length: u64,
    modified: SystemTime,
    inode: u64,
    changed: SystemTime,
}

impl Version {
    /// `None` for a small file, and for one written so lately that another write could leave the same times.
    fn of_large_file(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path)
            .ok()
            .filter(|metadata| metadata.len() > SMALL_FILE_BYTES)?;
        let modified = metadata.modified().ok()?;
        let (inode, changed) = inode_and_change(&metadata)?;
        // A file server's clock may be ahead of ours.
        let age = |time: SystemTime| time.elapsed().unwrap_or_else(|ahead| ahead.duration());
        let is_settled = age(modified) > FILE_CLOCK_STEP && age(changed) > FILE_CLOCK_STEP;
        is_settled.then_some(Self {
            length: metadata.len(),
            modified,
            inode,
            changed,
        })
    }
}

/// A program can put the modification time back, but not the time of the inode's change.
#[cfg(unix)]
fn inode_and_change(metadata: &Metadata) -> Option<(u64, SystemTime)> {
    use std::os::unix::fs::MetadataExt;
    let since_epoch = Duration::new(
        metadata.ctime().try_into().ok()?,
        metadata.ctime_nsec().try_into().ok()?,
    );
    Some((
        metadata.ino(),
        SystemTime::UNIX_EPOCH.checked_add(since_epoch)?,
    ))
}

/// The standard library offers neither here, so the time of creation has to tell a replaced file.
#[cfg(not(unix))]
fn inode_and_change(metadata: &Metadata) -> Option<(u64, SystemTime)> {
    Some((0, metadata.created().unwrap_or(SystemTime::UNIX_EPOCH)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMIT: u64 = 4 * MIB;

    #[test]
    fn a_path_that_gave_two_answers_is_stale_whichever_holds() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.frag");
        let (mut first, mut second, mut both) =
            (ReadSet::default(), ReadSet::default(), ReadSet::default());
        for (text, alone) in [("good", &mut first), ("", &mut second)] {
            fs::write(&path, text).unwrap();
            alone.read(&path, LIMIT).unwrap();
            both.read(&path, LIMIT).unwrap();
            assert!(!alone.is_stale());
        }
        first.absorb(second);
        for text in ["good", ""] {
            fs::write(&path, text).unwrap();
            assert!(both.is_stale() && first.is_stale(), "{text:?}");
        }
    }

    #[test]
    fn a_file_that_was_found_and_then_missing_is_stale_once_it_is_back() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.glsl");
        let mut read_set = ReadSet::default();
        fs::write(&path, "good").unwrap();
        assert!(read_set.finds(&path));
        fs::remove_file(&path).unwrap();
        assert!(read_set.read(&path, LIMIT).is_err());
        fs::write(&path, "good").unwrap();
        assert!(read_set.is_stale());
    }

    #[test]
    fn a_listing_is_stale_while_it_differs() {
        let folder = tempfile::tempdir().unwrap();
        let mut read_set = ReadSet::default();
        assert!(read_set.list(folder.path()).unwrap().is_empty());
        fs::write(folder.path().join("a.frag"), "").unwrap();
        assert!(read_set.is_stale());
        fs::remove_file(folder.path().join("a.frag")).unwrap();
        assert!(!read_set.is_stale());
    }

    #[test]
    fn a_large_file_that_was_just_written_is_compared_by_content() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("large.png");
        let write = |byte: u8| fs::write(&path, vec![byte; 2 * MIB as usize]).unwrap();
        let mut read_set = ReadSet::default();
        write(1);
        read_set.read(&path, LIMIT).unwrap();
        write(1);
        assert!(!read_set.is_stale());
        write(2);
        assert!(read_set.is_stale());
    }
}
