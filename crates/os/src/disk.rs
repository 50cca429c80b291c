//! The real file system.

use std::collections::BTreeMap;
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use firebox_core::files::{FileVersion, Files, ReadError};
use firebox_core::limits::MIB;
use parking_lot::Mutex;

/// Windows gives these sharing and lock violations while an editor that saves keeps readers out.
const HELD_ERRORS: [i32; 2] = [32, 33];
/// These are the pauses between attempts to read a held file.
const HELD_PAUSES_MS: [u64; 7] = [2, 4, 8, 16, 32, 64, 128];

/// Git LFS leaves a short text that starts so in place of a file that it has not fetched.
const LFS_SIGNATURE: &[u8] = b"version https://git-lfs.github.com/spec/";

/// Files up to this size are read again at every check.
/// Larger ones are not while their version stays the same.
const SMALL_FILE_BYTES: u64 = MIB;

/// FAT has the coarsest clock of any file system. Two saves this close together can leave the same times.
const FILE_CLOCK_STEP: Duration = Duration::from_secs(2);

static SEARCHES: Mutex<BTreeMap<PathBuf, Vec<PathBuf>>> = Mutex::new(BTreeMap::new());

/// `Disk` is the file system of the machine that firebox runs on.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
        if cfg!(windows) {
            retry_while_held(|| read_once(path, limit))
        } else {
            read_once(path, limit)
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut paths = fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        Ok(paths)
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn absolute(&self, path: &Path) -> Option<PathBuf> {
        std::path::absolute(path).ok()
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn length_and_time(&self, path: &Path) -> Option<(u64, SystemTime)> {
        let metadata = fs::metadata(path).ok()?;
        Some((metadata.len(), metadata.modified().ok()?))
    }

    /// A file has none while it was written so lately that another write could leave the same times.
    fn version(&self, path: &Path) -> Option<FileVersion> {
        let metadata = fs::metadata(path)
            .ok()
            .filter(|metadata| metadata.len() > SMALL_FILE_BYTES)?;
        let modified = metadata.modified().ok()?;
        let (inode, changed) = inode_and_change(&metadata)?;
        // A file server's clock may be ahead of ours.
        let age = |time: SystemTime| time.elapsed().unwrap_or_else(|ahead| ahead.duration());
        let is_settled = age(modified) > FILE_CLOCK_STEP && age(changed) > FILE_CLOCK_STEP;
        is_settled.then_some(FileVersion {
            length: metadata.len(),
            modified,
            inode,
            changed,
        })
    }

    fn search_once(&self, subject: &Path, search: &dyn Fn() -> Vec<PathBuf>) -> Vec<PathBuf> {
        let mut searches = SEARCHES.lock();
        let found = searches.entry(subject.into()).or_insert_with(search);
        found.clone()
    }
}

/// A program can put the modification time back, but not the time of the inode's change.
#[cfg(unix)]
fn inode_and_change(metadata: &Metadata) -> Option<(u64, SystemTime)> {
    use std::os::unix::fs::MetadataExt;
    let seconds = metadata.ctime().try_into().ok()?;
    let since_epoch = Duration::new(seconds, metadata.ctime_nsec().try_into().ok()?);
    let changed = SystemTime::UNIX_EPOCH.checked_add(since_epoch)?;
    Some((metadata.ino(), changed))
}

/// The standard library offers neither here, so the time of creation has to tell a replaced file.
#[cfg(not(unix))]
fn inode_and_change(metadata: &Metadata) -> Option<(u64, SystemTime)> {
    Some((0, metadata.created().unwrap_or(SystemTime::UNIX_EPOCH)))
}

fn retry_while_held<T>(attempt: impl FnMut() -> Result<T, ReadError>) -> Result<T, ReadError> {
    let is_held = |error: &ReadError| match error {
        ReadError::Io(error) => HELD_ERRORS.map(Some).contains(&error.raw_os_error()),
        _ => false,
    };
    crate::atomic::retry(&HELD_PAUSES_MS, is_held, attempt)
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

#[cfg(test)]
mod tests {
    use firebox_core::files::ReadSet;

    use super::*;

    const LIMIT: u64 = 4 * MIB;

    #[test]
    fn a_file_that_an_editor_holds_is_waited_for_but_not_for_ever() {
        let held = || Err(ReadError::Io(io::Error::from_raw_os_error(32)));
        let mut answers = [held(), held(), Ok(vec![7])].into_iter();
        assert_eq!(retry_while_held(|| answers.next().unwrap()).unwrap(), [7]);
        assert!(matches!(retry_while_held(held), Err(ReadError::Io(_))));

        let mut answers = [Err(ReadError::Absent), Ok(vec![7])].into_iter();
        let outcome = retry_while_held(|| answers.next().unwrap());
        assert!(matches!(outcome, Err(ReadError::Absent)));
    }

    #[test]
    fn a_path_that_gave_two_answers_is_stale_whichever_holds() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.frag");
        let [mut first, mut second, mut both] = [(); 3].map(|()| ReadSet::default());
        for (text, alone) in [("good", &mut first), ("", &mut second)] {
            fs::write(&path, text).unwrap();
            alone.read(&Disk, &path, LIMIT).unwrap();
            both.read(&Disk, &path, LIMIT).unwrap();
            assert!(!alone.is_stale(&Disk));
        }
        first.absorb(second);
        for text in ["good", ""] {
            fs::write(&path, text).unwrap();
            assert!(both.is_stale(&Disk) && first.is_stale(&Disk), "{text:?}");
        }
    }

    #[test]
    fn a_file_that_was_found_and_then_missing_is_stale_once_it_is_back() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.glsl");
        let mut read_set = ReadSet::default();
        fs::write(&path, "good").unwrap();
        assert!(read_set.finds(&Disk, &path));
        fs::remove_file(&path).unwrap();
        assert!(read_set.read(&Disk, &path, LIMIT).is_err());
        fs::write(&path, "good").unwrap();
        assert!(read_set.is_stale(&Disk));
    }

    #[test]
    fn a_listing_is_stale_while_it_differs() {
        let folder = tempfile::tempdir().unwrap();
        let mut read_set = ReadSet::default();
        assert!(read_set.list(&Disk, folder.path()).unwrap().is_empty());
        fs::write(folder.path().join("a.frag"), "").unwrap();
        assert!(read_set.is_stale(&Disk));
        fs::remove_file(folder.path().join("a.frag")).unwrap();
        assert!(!read_set.is_stale(&Disk));
    }

    #[test]
    fn a_large_file_that_was_just_written_is_compared_by_content() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("large.png");
        let write = |byte: u8| fs::write(&path, vec![byte; 2 * MIB as usize]).unwrap();
        let mut read_set = ReadSet::default();
        write(1);
        read_set.read(&Disk, &path, LIMIT).unwrap();
        write(1);
        assert!(!read_set.is_stale(&Disk));
        write(2);
        assert!(read_set.is_stale(&Disk));
    }
}
