//! The directory entries that a path passes through. A change to any of them can change what the
//! path leads to: a file renamed over, a link re-pointed, a whole folder swapped by `git checkout`.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// As many as Linux follows before it calls them a loop.
const MOST_LINKS: usize = 40;

#[derive(Default)]
pub struct Chains {
    /// Whether or not they exist. None has a link among its parents.
    entries: HashSet<PathBuf>,
    /// The folders that hold those entries.
    holders: HashSet<PathBuf>,
    /// Where the paths end. Watching a file itself sees writes through a hard link or a bind
    /// mount; watching a folder sees files come and go.
    ends: HashSet<PathBuf>,
}

impl Chains {
    /// `paths` are absolute.
    pub fn of(paths: impl IntoIterator<Item = PathBuf>) -> Self {
        let mut chains = Self::default();
        for path in paths {
            let end = chains.trace(PathBuf::new(), &path, &mut 0);
            chains
                .ends
                .extend(end.filter(|end| end.is_file() || end.is_dir()));
        }
        chains
    }

    /// Depends on what `path` leads to, but not on what that holds.
    pub fn add_name(&mut self, path: &Path) {
        self.trace(PathBuf::new(), path, &mut 0);
    }

    /// Follows `path` from `folder` as the system would, and gives where it leads if that exists.
    fn trace(&mut self, mut folder: PathBuf, path: &Path, links: &mut usize) -> Option<PathBuf> {
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => drop(folder.pop()),
                Component::Prefix(_) | Component::RootDir => folder.push(component),
                Component::Normal(name) => {
                    let entry = folder.join(name);
                    self.holders.insert(folder.clone());
                    self.entries.insert(entry.clone());
                    folder = if fs::symlink_metadata(&entry).ok()?.is_symlink() {
                        *links = Some(*links + 1).filter(|links| *links <= MOST_LINKS)?;
                        self.trace(folder, &fs::read_link(&entry).ok()?, links)?
                    } else {
                        entry
                    };
                }
            }
        }
        Some(folder)
    }

    pub fn to_watch(&self) -> impl Iterator<Item = &PathBuf> {
        self.holders.union(&self.ends)
    }

    pub fn depend_on(&self, changed: &Path) -> bool {
        self.entries.contains(changed)
            || changed
                .parent()
                .is_some_and(|folder| self.ends.contains(folder))
    }
}
