//! Files that appear whole or not at all.
//!
//! `tempfile` makes the temporary file. Its `persist` would not do for the rest: it replaces a link
//! rather than writing through it, keeps neither mode nor owner, and on Windows fails while the old
//! file is open.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use tempfile::NamedTempFile;

use crate::interrupt::{self, Guard};

/// Virus scanners and indexers on Windows hold a file for a moment after it is written.
const RENAME_PAUSES_MS: [u64; 20] = [25; 20];

/// A `WriteError` names a file that could not be written, and the cause.
#[derive(Debug, thiserror::Error)]
#[error("cannot write `{}`: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

impl WriteError {
    /// Gives a function for `map_err` that names the file at `path`.
    pub fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self {
            path: path.to_owned(),
            cause,
        }
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Diagnostic::error(Code::CannotWrite, error).into()
    }
}

/// An `AtomicFile` is written under a temporary name beside its own. Dropping it leaves nothing behind.
pub struct AtomicFile {
    file: NamedTempFile,
    /// This is the path as the user gave it.
    path: PathBuf,
    /// This is where `path` leads, so that a link is written through rather than replaced.
    real_path: PathBuf,
    /// This is the metadata of the file that it will replace.
    #[cfg_attr(
        not(unix),
        expect(dead_code, reason = "only Unix has a mode to inherit")
    )]
    old: Option<Metadata>,
    _cleanup: Guard,
}

impl AtomicFile {
    /// Starts a file, making any folders. On Unix it gets the mode and owner of the one it replaces.
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        Self::create(path).map_err(WriteError::at(path))
    }

    fn create(path: &Path) -> io::Result<Self> {
        let real_path = follow_links(path)?;
        let old = fs::metadata(&real_path).ok();
        if let Some(old) = &old {
            check_replaceable(old)?;
        }
        let folder = real_path.parent().unwrap_or(&real_path);
        fs::create_dir_all(folder)?;

        // On Windows only the canonical form may pass 260 characters, and tempfile does not convert to it.
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let real_path = match real_path.file_name() {
            Some(name) if cfg!(windows) => folder.join(name),
            _ => real_path,
        };

        let (file, cleanup) = interrupt::guarded(|| {
            // Opened the ordinary way, a new file gets the ordinary mode. Windows then also lets
            // another program write it, and lets it be removed while it is open.
            let file = tempfile::Builder::new()
                .prefix(".firebox-")
                .suffix(".part")
                .make_in(folder, |path| File::create_new(path))?;
            let temporary = file.path().to_owned();
            io::Result::Ok((file, move || drop(fs::remove_file(temporary))))
        })?;
        let atomic = Self {
            file,
            path: path.to_owned(),
            real_path,
            old,
            _cleanup: cleanup,
        };
        // It is as private as the old file from the start, but ffmpeg must be able to open it.
        atomic.inherit_access(0o600)?;
        Ok(atomic)
    }

    /// Takes the owner of the old file, and its mode with `added_mode`.
    #[cfg(unix)]
    fn inherit_access(&self, added_mode: u32) -> io::Result<()> {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

        let Some(old) = &self.old else { return Ok(()) };
        // Only root can give a file away, and for anyone else it is theirs already or must become so.
        let _ = fchown(self.file(), Some(old.uid()), Some(old.gid()));
        self.file()
            .set_permissions(fs::Permissions::from_mode(old.mode() | added_mode))
    }

    /// On Windows access comes from the folder, and ffmpeg could not write a file that had become hidden.
    #[cfg(not(unix))]
    fn inherit_access(&self, _added_mode: u32) -> io::Result<()> {
        Ok(())
    }

    /// Starts a file that holds `bytes`.
    pub fn with_contents(path: &Path, bytes: &[u8]) -> Result<Self, WriteError> {
        let atomic = Self::new(path)?;
        let written = atomic.file().write_all(bytes);
        written.map_err(WriteError::at(path))?;
        Ok(atomic)
    }

    /// Gives the open file, to write to.
    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Gives the file's path until it is committed, for another program to write.
    pub fn temporary_path(&self) -> &Path {
        self.file.path()
    }

    /// Gives the file its name, in place of any file that had it.
    pub fn commit(self) -> Result<(), WriteError> {
        self.inherit_access(0).map_err(WriteError::at(&self.path))?;
        let temporary = self.file.into_temp_path();
        let rename = || fs::rename(&temporary, &self.real_path);
        retry(&RENAME_PAUSES_MS, is_in_use, rename).map_err(WriteError::at(&self.path))
    }

    /// Gives the file its name, unless a file has it.
    pub fn commit_new(self) -> Result<(), WriteError> {
        let persisted = self.file.persist_noclobber(&self.real_path);
        persisted.map_err(|failed| WriteError::at(&self.path)(failed.error))?;
        Ok(())
    }
}

/// Gives the absolute path of the file that writing to `path` would write, which need not exist.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    if let Ok(existing) = path.canonicalize() {
        return Ok(existing);
    }
    match fs::read_link(path) {
        Ok(missing_target) => {
            std::path::absolute(path.parent().unwrap_or(path).join(missing_target))
        }
        Err(_) => std::path::absolute(path),
    }
}

/// Says at the start what would otherwise fail only after a whole render.
fn check_replaceable(old: &Metadata) -> io::Result<()> {
    if !old.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if cfg!(windows) && old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    Ok(())
}

/// Says whether Windows may have refused because another program has the file open.
fn is_in_use(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let code = error.raw_os_error();
    cfg!(windows) && matches!(code, Some(ACCESS_DENIED | SHARING_VIOLATION))
}

/// Calls `attempt` again after each of `pauses`, for as long as its error `is_transient`.
pub(crate) fn retry<T, E>(
    pauses: &[u64],
    is_transient: impl Fn(&E) -> bool,
    mut attempt: impl FnMut() -> Result<T, E>,
) -> Result<T, E> {
    for &milliseconds in pauses {
        match attempt() {
            Err(error) if is_transient(&error) => {
                thread::sleep(Duration::from_millis(milliseconds))
            }
            outcome => return outcome,
        }
    }
    attempt()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn old_file() -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        fs::write(&path, "old").unwrap();
        (folder, path)
    }

    #[test]
    fn a_file_is_replaced_while_it_is_being_read() {
        let (folder, path) = old_file();
        let reader = File::open(&path).unwrap();
        let atomic = AtomicFile::with_contents(&path, b"new").unwrap();
        thread::scope(|scope| {
            scope.spawn(move || io::read_to_string(reader).unwrap());
            atomic.commit().unwrap();
        });
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn only_a_transient_error_is_tried_again() {
        let attempts = |is_transient: bool| {
            let mut answers = [Err("busy"), Err("busy"), Ok(())].into_iter();
            let outcome = retry(&[0; 20], |_| is_transient, || answers.next().unwrap());
            (3 - answers.len(), outcome.is_ok())
        };
        assert_eq!(attempts(true), (3, true));
        assert_eq!(attempts(false), (1, false));
    }

    #[test]
    fn a_new_file_may_have_a_long_path() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a".repeat(150)).join("b".repeat(150));
        let atomic = AtomicFile::with_contents(&path, b"new").unwrap();
        atomic.commit_new().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    }

    #[cfg(unix)]
    #[test]
    fn the_replacement_of_a_read_only_file_can_be_opened_until_it_is_committed() {
        use std::os::unix::fs::PermissionsExt;

        let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
        let (_folder, path) = old_file();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o440)).unwrap();

        let atomic = AtomicFile::new(&path).unwrap();
        assert_eq!(mode(atomic.temporary_path()), 0o640);
        atomic.commit().unwrap();
        assert_eq!(mode(&path), 0o440);
    }

    #[cfg(windows)]
    #[test]
    fn a_read_only_file_is_refused_before_anything_is_drawn() {
        let (_folder, path) = old_file();
        let mut permissions = path.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(AtomicFile::new(&path).is_err_and(|error| error.to_string().contains("read-only")));
    }
}
