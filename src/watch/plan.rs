//! Which watches this system needs for some paths, and which of their events matter.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use notify::RecursiveMode;

use super::chain::Chains;
use super::tree::{System, Trees};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Sees every change.
    Chains,
    /// Sees the changes near the files, and needs a slow poll for the rest.
    Trees(System),
}

impl Strategy {
    pub const NATIVE: Self = if cfg!(windows) {
        Self::Trees(System::Windows)
    } else if cfg!(target_os = "macos") {
        Self::Trees(System::MacOs)
    } else {
        Self::Chains
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Watch {
    pub mode: RecursiveMode,
    /// Tells a folder from one that has taken its name, where no event would say so.
    identity: Option<u64>,
}

pub enum Plan {
    Chains(Chains),
    Trees(Trees),
}

impl Plan {
    /// `home` is a name of the working folder that the process is to stay with.
    pub fn of<'a>(
        strategy: Strategy,
        paths: impl IntoIterator<Item = &'a Path>,
        home: Option<&Path>,
    ) -> Self {
        let working_folder = std::env::current_dir()
            .ok()
            .or(home.map(Path::to_owned))
            .unwrap_or_default();
        let paths = paths.into_iter().map(|path| working_folder.join(path));
        match strategy {
            Strategy::Trees(system) => Self::Trees(Trees::of(system, paths, &working_folder)),
            Strategy::Chains => {
                let mut chains = Chains::of(paths);
                if let Some(home) = home {
                    chains.add_name(home);
                }
                Self::Chains(chains)
            }
        }
    }

    pub fn watches(&self) -> BTreeMap<PathBuf, Watch> {
        match self {
            Self::Chains(chains) => {
                let watch = Watch {
                    mode: RecursiveMode::NonRecursive,
                    identity: None,
                };
                chains
                    .to_watch()
                    .map(|path| (path.clone(), watch))
                    .collect()
            }
            Self::Trees(trees) => {
                let identified = |(path, mode): (PathBuf, RecursiveMode)| {
                    let watch = Watch {
                        mode,
                        identity: identity(&path),
                    };
                    (path, watch)
                };
                trees.to_watch().into_iter().map(identified).collect()
            }
        }
    }

    pub fn depends_on(&self, changed: &Path) -> bool {
        match self {
            Self::Chains(chains) => chains.depend_on(changed),
            Self::Trees(trees) => trees.depend_on(changed),
        }
    }
}

/// Only the hash is kept, since the handle holds the folder open.
fn identity(path: &Path) -> Option<u64> {
    let handle = same_file::Handle::from_path(path).ok()?;
    Some(BuildHasherDefault::<DefaultHasher>::default().hash_one(handle))
}
