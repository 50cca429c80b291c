//! Opens the files of one load, each once.

use std::collections::{HashMap, VecDeque};
use std::path::{Component, Path, PathBuf};

use super::disk::{self, ReadError};
use super::{ReadSet, encoding};
use crate::base::{FileId, SourceFile, Sources, limits};

/// Bytes to read in place of what is on disk, where there need be no file. A path is either the
/// one that the file is first opened with, or absolute.
pub type Overlay = HashMap<PathBuf, Vec<u8>>;

/// What the root folder of a workspace holds, from the surest sign.
const WORKSPACE_MARKS: [&str; 3] = [".vscode", "package.json", ".git"];

#[derive(Default)]
pub struct Files {
    pub sources: Sources,
    pub read_set: ReadSet,
    pub overlay: Overlay,
    by_given_path: HashMap<PathBuf, FileId>,
    by_real_path: HashMap<PathBuf, FileId>,
}

impl Files {
    pub fn open(&mut self, path: &Path, limit: u64) -> Result<FileId, ReadError> {
        if let Some(&file) = self.by_given_path.get(path) {
            return Ok(file);
        }
        // A second name for a known file is read too, since it may come to lead elsewhere.
        let bytes = match self.overlaid(path) {
            Some(bytes) if bytes.len() as u64 > limit => return Err(ReadError::TooLarge(limit)),
            Some(bytes) => bytes.to_vec(),
            None => self.read_set.read(path, limit)?,
        };
        // Some of Windows' virtual drives can be read, but cannot name a real path.
        let real_path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let file = match self.by_real_path.get(&real_path) {
            Some(&file) => file,
            None => {
                let (text, encoding) = encoding::decode(&bytes)?;
                let mut source = SourceFile::new(path, text);
                source.encoding = Some(encoding);
                self.sources.add(source)
            }
        };
        self.by_given_path.insert(path.to_owned(), file);
        self.by_real_path.insert(real_path, file);
        Ok(file)
    }

    /// A text that a host has built in, under a `name` that no file has.
    pub fn add_built_in(&mut self, name: &str, text: &str) -> FileId {
        let known = self.by_given_path.entry(name.into());
        *known.or_insert_with(|| self.sources.add(SourceFile::new(name, text)))
    }

    /// The nearest folder above the file at `path` that holds `entry`.
    pub fn folder_above_with(&mut self, path: &Path, entry: &str) -> Option<PathBuf> {
        let real = self.read_set.real_path(path).unwrap_or_default();
        // The path as given comes first, so that diagnostics name files as the user would.
        let has_detours = path.components().any(|part| part == Component::ParentDir);
        let as_given = path.ancestors().skip(1).filter(|_| !has_detours);
        let mut folders = as_given.chain(real.ancestors().skip(1));
        folders
            .find(|folder| self.read_set.finds(&folder.join(entry)))
            .map(Path::to_owned)
    }

    /// Finds `name` beside `from` or what that links to, in one of `folders`, which need not exist, or
    /// else in the root of the workspace.
    pub fn find(&mut self, name: &str, from: FileId, folders: &[PathBuf]) -> Option<PathBuf> {
        // Shaders written on Windows separate folders with backslashes.
        let name = name.replace('\\', "/");
        let path = self.sources[from].path.clone();
        let linked = self.read_set.link_target(&path);
        let beside = [Some(&path), linked.as_ref()]
            .into_iter()
            .flatten()
            .filter_map(|path| path.parent());
        let mut candidates = beside.map(|folder| tidy(&folder.join(&name)));
        if let Some(found) = candidates.find(|candidate| self.exists(candidate)) {
            return Some(found);
        }
        for folder in folders {
            let candidate = tidy(&folder.join(&name));
            if !self.exists(&candidate) {
                continue;
            }
            // A name that starts with `..` must not lead out of a folder that is not there.
            if candidate.starts_with(tidy(folder)) || self.read_set.finds(folder) {
                return Some(candidate);
            }
        }
        let root = WORKSPACE_MARKS
            .iter()
            .find_map(|mark| self.folder_above_with(&path, mark))?;
        Some(tidy(&root.join(name.trim_start_matches('/'))))
            .filter(|candidate| self.exists(candidate))
    }

    /// Lists the files under `root` that are not hidden, the shallowest first, among at most `most` entries.
    /// A whole project is too much to watch, so the read set learns nothing of this.
    pub fn under(&self, root: &Path, most: usize) -> Vec<PathBuf> {
        let is_shown = |entry: &PathBuf| {
            let name = entry.file_name().unwrap_or_default();
            !name.as_encoded_bytes().starts_with(b".")
        };
        let mut waiting = VecDeque::from([root.join(".")]);
        let mut files = Vec::new();
        for _ in 0..most {
            let Some(path) = waiting.pop_front() else {
                break;
            };
            if !path.is_dir() {
                files.push(tidy(&path));
            } else if !path.is_symlink() {
                waiting.extend(disk::entries(&path).into_iter().flatten().filter(is_shown));
            }
        }
        files
    }

    /// Reads a small file for a search, without watching it.
    pub fn peek(&self, path: &Path) -> Option<Vec<u8>> {
        disk::read(path, limits::MIB).ok()
    }

    fn exists(&mut self, path: &Path) -> bool {
        self.overlaid(path).is_some() || self.read_set.finds(path)
    }

    fn overlaid(&self, path: &Path) -> Option<&[u8]> {
        overlaid_path(&self.overlay, path).map(|path| self.overlay[path].as_slice())
    }
}

/// What `overlay` calls the file at `path`, if it has it. Either name may lead through a link.
pub fn overlaid_path<'a>(overlay: &'a Overlay, path: &Path) -> Option<&'a PathBuf> {
    if overlay.is_empty() {
        return None;
    }
    let named = |path: &Path| overlay.get_key_value(path).map(|(name, _)| name);
    let linked = || {
        let real = path.canonicalize().ok()?;
        let is_same = |name: &&PathBuf| {
            name.file_name() == path.file_name() && name.canonicalize().is_ok_and(|own| own == real)
        };
        named(&real).or_else(|| overlay.keys().find(is_same))
    };
    named(path)
        .or_else(|| named(&tidy(&std::path::absolute(path).ok()?)))
        .or_else(linked)
}

/// `path` without the detours that a chain of relative includes piles up.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            // Going up from a link leads somewhere else than dropping its name does.
            Component::ParentDir if tidied.file_name().is_some() && !tidied.is_symlink() => {
                tidied.pop();
            }
            other => tidied.push(other),
        }
    }
    tidied
}
