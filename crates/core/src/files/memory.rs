//! A file system in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use super::{Files, ReadError};

/// `MemoryFiles` holds files that are on no disk. A relative path starts at its root.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(BTreeMap<PathBuf, Vec<u8>>);

impl MemoryFiles {
    /// This has no file in it.
    pub const EMPTY: Self = Self(BTreeMap::new());

    /// Makes a file system of these paths and their texts.
    pub fn of(texts: &[(&str, &str)]) -> Self {
        let mut files = Self::default();
        for (path, text) in texts {
            files.write(path, *text);
        }
        files
    }

    /// Adds a file, or replaces it.
    pub fn write(&mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.0.insert(self.key(path.as_ref()), bytes.into());
    }

    fn key(&self, path: &Path) -> PathBuf {
        self.tidy(&Path::new("/").join(path))
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
        match self.0.get(&self.key(path)) {
            Some(bytes) if bytes.len() as u64 > limit => Err(ReadError::TooLarge(limit)),
            Some(bytes) => Ok(bytes.clone()),
            None if self.is_folder(path) => Err(ReadError::NotRegular),
            None => Err(ReadError::Absent),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let key = self.key(folder);
        let below = |path| Path::strip_prefix(path, &key).ok()?.iter().next();
        let names: BTreeSet<_> = self.0.keys().filter_map(|path| below(path)).collect();
        if names.is_empty() {
            return Err(io::ErrorKind::NotFound.into());
        }
        Ok(names.into_iter().map(|name| folder.join(name)).collect())
    }

    fn exists(&self, path: &Path) -> bool {
        self.0.contains_key(&self.key(path)) || self.is_folder(path)
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.list(path).is_ok()
    }

    fn absolute(&self, path: &Path) -> Option<PathBuf> {
        Some(self.key(path))
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.exists(path).then(|| self.key(path))
    }
}
