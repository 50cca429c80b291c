//! The open files, and for each the analysis of a shader that it is a part of.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use firebox_core::load::{self, Options};
use firebox_glsl::{FileId, Span};
use firebox_ide::{Includes, Index};
use firebox_os::Disk;
use gen_lsp_types::{Location, Position, TextDocumentPositionParams};
use url::Url;

use super::documents::Documents;
use super::error::RequestError;
use super::positions::Lines;
use crate::request::WORLD;

#[derive(Default)]
pub struct Workspace {
    pub folders: Vec<PathBuf>,
    pub documents: Documents,
    /// With the text of every open file.
    pub options: Options,
    /// By the shader. One that is out of date is removed.
    indexes: BTreeMap<PathBuf, Rc<Index>>,
    /// For an open file that is no shader itself, the shader that was found to use it, if any was.
    users: BTreeMap<PathBuf, Option<PathBuf>>,
}

/// How an open file is judged.
pub struct FileContext {
    pub index: Rc<Index>,
    /// `None` if the file could not be read at all.
    pub file: Option<FileId>,
    /// Whether it is no shader, and no shader uses it.
    pub is_unused_library: bool,
}

impl Workspace {
    pub fn new(options: Options) -> Self {
        Self {
            options,
            ..Self::default()
        }
    }

    /// Call this when the editor has opened, changed or closed the file at `path`.
    pub fn note_change(&mut self, path: &Path) {
        // Any analysis may have read a file that is being opened under another name, through a link.
        if !self.options.unsaved.contains_key(path) {
            self.indexes.clear();
        }
        match self.documents.get(path) {
            Some(document) => self
                .options
                .unsaved
                .insert(path.to_owned(), document.text.clone().into_bytes()),
            None => self.options.unsaved.remove(path),
        };
        // A load also depends on the files that it looked for and did not find.
        self.indexes.retain(|root, index| {
            root != path
                && index.file(path).is_none()
                && index.read_set.paths().all(|read| read != path)
        });
    }

    /// Forgets the analyses that the disk has changed under. True if there were any.
    pub fn note_disk(&mut self) -> bool {
        let count = self.indexes.len();
        self.indexes
            .retain(|_, index| !index.read_set.is_stale(&Disk));
        self.indexes.len() < count
    }

    /// Has the users of libraries looked for again.
    pub fn forget_missing_users(&mut self) {
        // An analysis that has no entry in `users` is taken to be of a shader.
        self.indexes
            .retain(|root, _| !self.users.contains_key(root));
        self.users
            .retain(|path, user| user.is_some() && self.documents.get(path).is_some());
    }

    /// Frees the analyses that no open file needs.
    pub fn trim(&mut self) {
        let is_needed = |root: &PathBuf| {
            self.documents.get(root).is_some()
                || self.users.values().any(|user| user.as_ref() == Some(root))
        };
        self.indexes.retain(|root, _| is_needed(root));
    }

    pub fn read_paths(&self) -> impl Iterator<Item = &Path> {
        self.indexes
            .values()
            .flat_map(|index| index.read_set.paths())
    }

    fn index(&mut self, root: &Path) -> Rc<Index> {
        let index = self.indexes.entry(root.to_owned());
        index
            .or_insert_with(|| Rc::new(Index::new(WORLD, root, &self.options)))
            .clone()
    }

    pub fn context(&mut self, path: &Path) -> FileContext {
        let is_known_shader = self.indexes.contains_key(path) && !self.users.contains_key(path);
        let is_shader = is_known_shader || load::is_drawable(&Disk, path, &self.options);
        let user = if is_shader { None } else { self.user_of(path) };
        if is_shader {
            self.users.remove(path);
        }
        let index = self.index(user.as_deref().unwrap_or(path));
        FileContext {
            file: index.file(path),
            index,
            is_unused_library: !is_shader && user.is_none(),
        }
    }

    /// A shader that is open comes before one that must be searched for.
    fn user_of(&mut self, path: &Path) -> Option<PathBuf> {
        let known = self.users.get(path).cloned();
        let open = self
            .indexes
            .keys()
            .filter(|root| !self.users.contains_key(*root) && *root != path)
            .cloned();
        let candidates: Vec<PathBuf> = known.clone().flatten().into_iter().chain(open).collect();
        let mut user = candidates
            .into_iter()
            .find(|root| self.index(root).file(path).is_some());
        if user.is_none() && known != Some(None) {
            let found = self
                .includes_near(&[path])
                .shaders_using(&Disk, path, &self.options);
            user = found
                .into_iter()
                .find(|root| self.index(root).file(path).is_some());
        }
        self.users.insert(path.to_owned(), user.clone());
        user
    }

    pub fn includes_near(&self, files: &[&Path]) -> Includes {
        Includes::near(&Disk, files, &self.folders, &self.options)
    }

    /// An analysis of `root`, which may be a library, if it reads the file at `path`.
    pub fn index_reading(&self, root: &Path, path: &Path) -> Option<Rc<Index>> {
        let index = self
            .indexes
            .get(root)
            .cloned()
            .unwrap_or_else(|| Rc::new(Index::new(WORLD, root, &self.options)));
        index.file(path).map(|_| index)
    }

    /// The analysis for an open file, and that file in it. `None` if it could not be read.
    pub fn file(&mut self, uri: &Url) -> Result<Option<(Rc<Index>, FileId)>, RequestError> {
        let context = self.context(&self.documents.path_of(uri)?);
        Ok(context.file.map(|file| (context.index, file)))
    }

    /// As `file`, with the empty span at a position.
    pub fn place(
        &mut self,
        at: &TextDocumentPositionParams,
    ) -> Result<Option<(Rc<Index>, Span)>, RequestError> {
        let found = self.file(&at.text_document.uri)?;
        Ok(found.map(|(index, file)| (index.clone(), span_at(&index, file, at.position))))
    }

    pub fn location(&self, index: &Index, span: Span) -> Option<Location> {
        let range = Lines::new(&index.sources[span.file].text).range(span.range());
        Some(Location::new(
            self.documents.uri_of(&index.path(span.file))?,
            range,
        ))
    }
}

fn span_at(index: &Index, file: FileId, position: Position) -> Span {
    let offset = Lines::new(&index.sources[file].text).offset(position);
    Span::new(file, offset..offset)
}
