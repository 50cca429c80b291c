//! What to watch on Linux: the chain of directory entries that each path passes through.
//!
//! A change to any of them can change what the path leads to: a file is renamed over, a link is
//! pointed elsewhere, or `git checkout` swaps a whole folder.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// This is as many as Linux follows before it calls them a loop.
const MAX_LINKS: usize = 40;

/// `Chains` holds the directory entries that some paths pass through.
#[derive(Default)]
pub struct Chains {
    /// This holds every entry on the way, whether or not it exists. None has a link among its parents.
    entries: HashSet<PathBuf>,
    /// These are the folders that hold those entries.
    parents: HashSet<PathBuf>,
    /// This is what the paths lead to. Watching a file itself sees writes through a hard link or a bind
    /// mount, and watching a folder sees files come and go.
    targets: HashSet<PathBuf>,
}

impl Chains {
    /// Follows each of `paths`, which are absolute.
    pub fn new(paths: impl IntoIterator<Item = PathBuf>) -> Self {
        let mut chains = Self::default();
        for path in paths {
            if let Some(target) = chains.add_entries(&path)
                && (target.is_file() || target.is_dir())
            {
                chains.targets.insert(target);
            }
        }
        chains
    }

    /// Adds the entries on the way to `path`, but not its contents. Returns what it leads to, if that exists.
    pub fn add_entries(&mut self, path: &Path) -> Option<PathBuf> {
        let mut links_followed = 0;
        self.resolve(PathBuf::new(), path, &mut links_followed)
    }

    /// Follows `path` from the folder `current` as the system would, recording each entry.
    fn resolve(
        &mut self,
        mut current: PathBuf,
        path: &Path,
        links_followed: &mut usize,
    ) -> Option<PathBuf> {
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => {
                    current.pop();
                }
                Component::Prefix(_) | Component::RootDir => current.push(component),
                Component::Normal(name) => {
                    let entry = current.join(name);
                    self.parents.insert(current.clone());
                    self.entries.insert(entry.clone());
                    if !fs::symlink_metadata(&entry).ok()?.is_symlink() {
                        current = entry;
                        continue;
                    }
                    *links_followed += 1;
                    if *links_followed > MAX_LINKS {
                        return None;
                    }
                    let link_target = fs::read_link(&entry).ok()?;
                    current = self.resolve(current, &link_target, links_followed)?;
                }
            }
        }
        Some(current)
    }

    /// Gives the folders on the way, and what the paths lead to.
    pub fn paths_to_watch(&self) -> impl Iterator<Item = &PathBuf> {
        self.parents.union(&self.targets)
    }

    /// Says whether `changed` is on a chain, or in a folder that a chain leads to.
    pub fn depends_on(&self, changed: &Path) -> bool {
        let folder = changed.parent();
        let is_in_target = folder.is_some_and(|folder| self.targets.contains(folder));
        self.entries.contains(changed) || is_in_target
    }
}
