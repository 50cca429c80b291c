//! The open files, and for each the analysis of a shader that it is a part of.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use firebox_core::World;
use firebox_core::load::{self, Options};
use firebox_glsl::FileId;

use super::context::Includes;
use super::index::Index;

/// The search for a shader that uses a library tries no more than this many.
const MOST_SHADERS: usize = 32;

/// A `Workspace` holds the text of an editor's open files, and keeps each analysis until it is out of date.
pub struct Workspace<'a> {
    pub(super) world: World<'a>,
    pub folders: Vec<PathBuf>,
    /// Its `unsaved` has the text of every open file.
    pub options: Options,
    /// Each analysis is under the path of its shader.
    indexes: BTreeMap<PathBuf, Rc<Index>>,
    /// Each open file that is no shader itself has the shader that was found to use it, if any was.
    users: BTreeMap<PathBuf, Option<PathBuf>>,
}

/// A `FileContext` is the analysis in which an open file is judged.
pub struct FileContext {
    pub index: Rc<Index>,
    /// This is `None` if the file could not be read at all.
    pub file: Option<FileId>,
    /// This is set if the file is no shader, and no shader uses it.
    pub is_unused_library: bool,
}

impl<'a> Workspace<'a> {
    /// Makes a workspace with no folders and no open files.
    pub fn new(world: World<'a>, options: Options) -> Self {
        Self {
            world,
            folders: Vec::new(),
            options,
            indexes: BTreeMap::new(),
            users: BTreeMap::new(),
        }
    }

    /// Takes the text of a file that the editor has opened or changed, or `None` for one that it has closed.
    pub fn set_text(&mut self, path: &Path, text: Option<&str>) {
        let unsaved = &mut self.options.unsaved;
        // Any analysis may have read a file that is being opened under another name, through a link.
        if unsaved.remove(path).is_none() {
            self.indexes.clear();
        }
        unsaved.extend(text.map(|text| (path.to_owned(), text.into())));
        // A load also depends on the files that it looked for and did not find.
        self.indexes.retain(|root, index| {
            root != path
                && index.file(path).is_none()
                && index.read_set.paths().all(|read| read != path)
        });
    }

    /// Forgets the analyses that the disk has changed under, and says whether there were any.
    pub fn note_disk(&mut self) -> bool {
        let count = self.indexes.len();
        let is_stale = |index: &Index| index.read_set.is_stale(self.world.files);
        self.indexes.retain(|_, index| !is_stale(index));
        self.indexes.len() < count
    }

    /// Has the users of libraries looked for again.
    pub fn forget_missing_users(&mut self) {
        let users = &mut self.users;
        // An analysis that has no entry in `users` is taken to be of a shader.
        self.indexes.retain(|root, _| !users.contains_key(root));
        users.retain(|path, user| user.is_some() && self.options.unsaved.contains_key(path));
    }

    /// Frees the analyses that no open file needs.
    pub fn trim(&mut self) {
        let is_user = |root: &PathBuf| self.users.values().flatten().any(|user| user == root);
        let is_needed = |root: &PathBuf| self.options.unsaved.contains_key(root) || is_user(root);
        self.indexes.retain(|root, _| is_needed(root));
    }

    /// Lists the paths that the analyses depend on.
    pub fn read_paths(&self) -> impl Iterator<Item = &Path> {
        self.indexes.values().flat_map(|each| each.read_set.paths())
    }

    /// Gives the analysis for the open file at `path`: its own, or that of a shader which uses it.
    pub fn context(&mut self, path: &Path) -> FileContext {
        let is_known_shader = self.indexes.contains_key(path) && !self.users.contains_key(path);
        let is_shader = is_known_shader || self.is_shader(path);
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

    /// Says whether the file at `path` can be drawn by itself.
    pub(super) fn is_shader(&self, path: &Path) -> bool {
        load::is_drawable(self.world.files, path, &self.options)
    }

    /// Analyses `root`, which may be a library, and finds the file at `path` among those that it reads.
    pub(super) fn index_reading(&self, root: &Path, path: &Path) -> Option<(Rc<Index>, FileId)> {
        let index = self.known_or_new(root);
        index.file(path).map(|file| (index, file))
    }

    fn known_or_new(&self, root: &Path) -> Rc<Index> {
        let known = self.indexes.get(root).cloned();
        known.unwrap_or_else(|| Rc::new(Index::new(self.world, root, &self.options)))
    }

    fn index(&mut self, root: &Path) -> Rc<Index> {
        let index = self.known_or_new(root);
        self.indexes.insert(root.to_owned(), index.clone());
        index
    }

    /// Finds a shader that uses a library. One that is open comes before one that must be searched for.
    fn user_of(&mut self, path: &Path) -> Option<PathBuf> {
        let known = self.users.get(path).cloned();
        let roots = self.indexes.keys().filter(|root| *root != path);
        let open = roots.filter(|root| !self.users.contains_key(*root));
        let candidates = known.iter().flatten().chain(open).cloned().collect();
        let mut user = self.first_reading(candidates, path);
        if user.is_none() && known != Some(None) {
            let near = Includes::near(self, &[path]).leading_to(path);
            let shaders = near.into_iter().filter(|root| self.is_shader(root));
            user = self.first_reading(shaders.take(MOST_SHADERS).collect(), path);
        }
        self.users.insert(path.to_owned(), user.clone());
        user
    }

    fn first_reading(&mut self, roots: Vec<PathBuf>, path: &Path) -> Option<PathBuf> {
        let reads_it = |root: &PathBuf| self.index(root).file(path).is_some();
        roots.into_iter().find(reads_it)
    }
}
