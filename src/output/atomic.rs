//! Files that appear whole or not at all.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::OutputError;
use crate::interrupt::{self, Guard};

/// A file being written under a hidden name beside its own. Dropping it leaves nothing behind.
pub struct Draft {
    file: NamedTempFile,
    /// As the user named it.
    path: PathBuf,
    /// What that leads to, so that a link is written through rather than replaced.
    real_path: PathBuf,
    _cleanup: Guard,
}

impl Draft {
    /// Makes any folders that are missing. The file will have the mode and owner of the one it replaces.
    pub fn new(path: &Path) -> Result<Self, OutputError> {
        Self::create(path).map_err(OutputError::writing(path))
    }

    fn create(path: &Path) -> io::Result<Self> {
        let dangling = || fs::read_link(path).map(|target| path.parent().unwrap_or(path).join(target));
        let real_path = path
            .canonicalize()
            .or_else(|_| dangling().and_then(std::path::absolute))
            .or_else(|_| std::path::absolute(path))?;
        let old = fs::metadata(&real_path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        let folder = real_path.parent().unwrap_or(&real_path);
        fs::create_dir_all(folder)?;

        let (file, cleanup) = interrupt::guarded(|| {
            // Opened the ordinary way, so that a new file gets the ordinary mode.
            let file = tempfile::Builder::new()
                .prefix(".firebox-")
                .suffix(".part")
                .make_in(folder, |path| File::create_new(path))?;
            let hidden = file.path().to_owned();
            io::Result::Ok((file, move || drop(fs::remove_file(hidden))))
        })?;
        if let Some(old) = old {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only root can give a file away, and for anyone else it is theirs already or must become so.
                let _ = fchown(file.as_file(), Some(old.uid()), Some(old.gid()));
            }
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self { file, path: path.to_owned(), real_path, _cleanup: cleanup })
    }

    pub fn with(path: &Path, bytes: &[u8]) -> Result<Self, OutputError> {
        let draft = Self::new(path)?;
        draft.file().write_all(bytes).map_err(OutputError::writing(path))?;
        Ok(draft)
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Where the draft is, for another program to write.
    pub fn hidden_path(&self) -> &Path {
        self.file.path()
    }

    /// Gives the draft its name, in place of any file that had it.
    pub fn publish(self) -> Result<(), OutputError> {
        self.file.persist(&self.real_path).map(drop).map_err(|failed| OutputError::writing(&self.path)(failed.error))
    }

    /// Gives the draft its name, unless a file has it.
    pub fn publish_new(self) -> Result<(), OutputError> {
        self.file
            .persist_noclobber(&self.real_path)
            .map(drop)
            .map_err(|failed| OutputError::writing(&self.path)(failed.error))
    }
}

/// The files that a command reads, and so must not write.
#[derive(Default)]
pub struct Inputs(HashSet<PathBuf>);

impl Inputs {
    pub fn of<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        Self(paths.into_iter().filter_map(|path| path.canonicalize().ok()).collect())
    }

    pub fn spare(&self, output: &Path) -> Result<(), OutputError> {
        match output.canonicalize() {
            Ok(real_path) if self.0.contains(&real_path) => Err(OutputError::IsInput(output.to_owned())),
            _ => Ok(()),
        }
    }
}
