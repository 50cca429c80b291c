//! Which watches this system needs for some paths, and which of their events matter.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use notify::RecursiveMode;

use super::chain::Chains;
use super::tree::{Platform, Trees};

/// A `Strategy` is a way to cover some paths with a system's watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// This watches every folder on the way to each file, and so sees every change.
    Chains,
    /// This watches a few whole trees near the files, and needs a slow poll for the rest.
    Trees(Platform),
}

impl Strategy {
    /// This is the strategy that suits the system that firebox was built for.
    pub const NATIVE: Self = if cfg!(windows) {
        Self::Trees(Platform::Windows)
    } else if cfg!(target_os = "macos") {
        Self::Trees(Platform::MacOs)
    } else {
        Self::Chains
    };
}

/// A `Watch` says how one path is watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Watch {
    pub mode: RecursiveMode,
    /// This tells a folder from one that has taken its name, where no event would say so.
    identity: Option<u64>,
}

/// A `WatchPlan` is a strategy applied to some paths.
pub enum WatchPlan {
    Chains(Chains),
    Trees(Trees),
}

impl WatchPlan {
    /// Makes a plan that watches nothing.
    pub fn empty() -> Self {
        Self::Chains(Chains::default())
    }

    /// Plans the watches for `paths`. If `working_folder_path` is given, another folder taking that path
    /// counts as a change too.
    pub fn new<'a>(
        strategy: Strategy,
        paths: impl IntoIterator<Item = &'a Path>,
        working_folder_path: Option<&Path>,
    ) -> Self {
        // A working folder that has been deleted no longer has a path of its own.
        let working_folder = std::env::current_dir()
            .ok()
            .or(working_folder_path.map(Path::to_owned))
            .unwrap_or_default();
        let paths = paths.into_iter().map(|path| working_folder.join(path));
        match strategy {
            Strategy::Trees(platform) => Self::Trees(Trees::new(platform, paths, &working_folder)),
            Strategy::Chains => {
                let mut chains = Chains::new(paths);
                if let Some(path) = working_folder_path {
                    chains.add_entries(path);
                }
                Self::Chains(chains)
            }
        }
    }

    /// Gives the watches to set, by path.
    pub fn watches(&self) -> BTreeMap<PathBuf, Watch> {
        let mut watches = BTreeMap::new();
        match self {
            Self::Chains(chains) => {
                let watch = Watch {
                    mode: RecursiveMode::NonRecursive,
                    identity: None,
                };
                for path in chains.paths_to_watch() {
                    watches.insert(path.clone(), watch);
                }
            }
            Self::Trees(trees) => {
                for (path, mode) in trees.paths_to_watch() {
                    let identity = identity(&path);
                    watches.insert(path, Watch { mode, identity });
                }
            }
        }
        watches
    }

    /// Says whether an event about `changed` may matter to the paths.
    pub fn depends_on(&self, changed: &Path) -> bool {
        match self {
            Self::Chains(chains) => chains.depends_on(changed),
            Self::Trees(trees) => trees.depends_on(changed),
        }
    }
}

/// Gives a hash of the file system's own ID for `path`. Keeping the handle instead would hold the folder
/// open.
fn identity(path: &Path) -> Option<u64> {
    let handle = same_file::Handle::from_path(path).ok()?;
    Some(BuildHasherDefault::<DefaultHasher>::default().hash_one(handle))
}
