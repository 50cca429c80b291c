//! Opens the files of one load, each once.

use std::collections::HashMap;
use std::io;
use std::path::{Component, Path, PathBuf};

use firebox_glsl::{FileId, SourceFile, Sources};

use super::{Files, ReadError, ReadSet, encoding};

/// An `Overlay` holds bytes to read in place of what is on disk, where there need be no file. A path is
/// either the one that the file is first opened with, or absolute.
pub type Overlay = HashMap<PathBuf, Vec<u8>>;

/// The root folder of a workspace holds one of these. The surest sign is first.
const WORKSPACE_MARKS: [&str; 3] = [".vscode", "package.json", ".git"];

/// `OpenFiles` holds the files that one load has opened, and what it asked in order to find them.
pub struct OpenFiles<'a> {
    /// What is asked of this directly is not watched for changes.
    pub system: &'a dyn Files,
    pub sources: Sources,
    pub read_set: ReadSet,
    pub overlay: Overlay,
    by_given_path: HashMap<PathBuf, FileId>,
    by_real_path: HashMap<PathBuf, FileId>,
}

impl<'a> OpenFiles<'a> {
    /// Makes a set with no file in it.
    pub fn new(system: &'a dyn Files) -> Self {
        Self {
            system,
            sources: Sources::default(),
            read_set: ReadSet::default(),
            overlay: Overlay::new(),
            by_given_path: HashMap::new(),
            by_real_path: HashMap::new(),
        }
    }

    /// Says whether `path` exists, and has it watched.
    pub fn finds(&mut self, path: &Path) -> bool {
        self.read_set.finds(self.system, path)
    }

    /// Reads the bytes of the file at `path`, and has it watched.
    pub fn read(&mut self, path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
        self.read_set.read(self.system, path, limit)
    }

    /// Lists the paths directly in `folder`, and has it watched.
    pub fn list(&mut self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        self.read_set.list(self.system, folder)
    }

    /// Opens the text file at `path`, unless it has more than `limit` bytes.
    pub fn open(&mut self, path: &Path, limit: u64) -> Result<FileId, ReadError> {
        if let Some(&file) = self.by_given_path.get(path) {
            return Ok(file);
        }
        // A second name for a known file is read too, since it may come to lead elsewhere.
        let bytes = match self.overlaid(path) {
            Some(bytes) if bytes.len() as u64 > limit => return Err(ReadError::TooLarge(limit)),
            Some(bytes) => bytes.to_vec(),
            None => self.read(path, limit)?,
        };
        // Some of Windows' virtual drives can be read, but cannot name a real path.
        let real_path = self.system.real_path(path);
        let real_path = real_path.unwrap_or_else(|| path.to_owned());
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

    /// Adds a text that a host has built in, under a `name` that no file has.
    pub fn add_built_in(&mut self, name: &str, text: &str) -> FileId {
        let known = self.by_given_path.entry(name.into());
        *known.or_insert_with(|| self.sources.add(SourceFile::new(name, text)))
    }

    /// Finds the nearest folder above the file at `path` that holds `entry`.
    pub fn folder_above_with(&mut self, path: &Path, entry: &str) -> Option<PathBuf> {
        let real = self.read_set.real_path(self.system, path);
        let real = real.unwrap_or_default();
        // The path as given comes first, so that diagnostics name files as the user would.
        let has_detours = path.components().any(|part| part == Component::ParentDir);
        let as_given = path.ancestors().skip(1).filter(|_| !has_detours);
        let mut folders = as_given.chain(real.ancestors().skip(1));
        folders
            .find(|folder| self.finds(&folder.join(entry)))
            .map(Path::to_owned)
    }

    /// Finds `name` beside `from` or what that links to, in one of `folders`, which need not exist, or
    /// else in the root of the workspace.
    pub fn find(&mut self, name: &str, from: FileId, folders: &[PathBuf]) -> Option<PathBuf> {
        // Shaders written on Windows separate folders with backslashes.
        let name = name.replace('\\', "/");
        let path = self.sources[from].path.clone();
        let system = self.system;
        let linked = self.read_set.link_target(self.system, &path);
        let beside = std::iter::once(&path).chain(&linked);
        let mut candidates =
            beside.filter_map(|path| Some(system.tidy(&path.parent()?.join(&name))));
        if let Some(found) = candidates.find(|candidate| self.exists(candidate)) {
            return Some(found);
        }
        for folder in folders {
            let candidate = system.tidy(&folder.join(&name));
            if !self.exists(&candidate) {
                continue;
            }
            // A name that starts with `..` must not lead out of a folder that is not there.
            if candidate.starts_with(system.tidy(folder)) || self.finds(folder) {
                return Some(candidate);
            }
        }
        let mut marks = WORKSPACE_MARKS.iter();
        let root = marks.find_map(|mark| self.folder_above_with(&path, mark))?;
        let candidate = system.tidy(&root.join(name.trim_start_matches('/')));
        self.exists(&candidate).then_some(candidate)
    }

    fn exists(&mut self, path: &Path) -> bool {
        self.overlaid(path).is_some() || self.finds(path)
    }

    fn overlaid(&self, path: &Path) -> Option<&[u8]> {
        overlaid_path(self.system, &self.overlay, path).map(|path| self.overlay[path].as_slice())
    }
}

/// Says what `overlay` calls the file at `path`, if it has it. Either name may lead through a link.
pub fn overlaid_path<'a>(
    files: &dyn Files,
    overlay: &'a Overlay,
    path: &Path,
) -> Option<&'a PathBuf> {
    if overlay.is_empty() {
        return None;
    }
    let named = |path: &Path| overlay.get_key_value(path).map(|(name, _)| name);
    let linked = || {
        let real = files.real_path(path)?;
        let is_same = |name: &&PathBuf| {
            name.file_name() == path.file_name()
                && files.real_path(name).is_some_and(|own| own == real)
        };
        named(&real).or_else(|| overlay.keys().find(is_same))
    };
    named(path)
        .or_else(|| named(&files.tidy(&files.absolute(path)?)))
        .or_else(linked)
}
