//! What to watch on Windows and macOS: a few whole trees, near the files.
//!
//! Watching each folder on the way, as `chain` does, is harmful there. FSEvents sends everything
//! below a watched folder, and notify allows it about 20 paths. Windows refuses to rename a folder
//! above one that is watched. What happens outside these trees is left to a slow poll.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use notify::RecursiveMode;

/// A `Platform` is a system on which whole trees are watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    Windows,
    MacOs,
}

/// A `WatchTarget` is a path that a load looked at, spelled as the system spells it as far as it exists.
#[derive(Clone, Debug, PartialEq, Eq)]
enum WatchTarget {
    File(PathBuf),
    Folder(PathBuf),
    Missing(PathBuf),
}

impl WatchTarget {
    fn at(path: &Path) -> Self {
        let real = real_path(path);
        match real.metadata() {
            Ok(metadata) if metadata.is_dir() => Self::Folder(real),
            Ok(metadata) if metadata.is_file() => Self::File(real),
            _ => Self::Missing(real),
        }
    }
}

/// Resolves the links, case, short names and prefix of the part of `path` that exists.
fn real_path(path: &Path) -> PathBuf {
    let resolve = |above: &Path| {
        let mut real = above.canonicalize().ok()?;
        real.extend(path.strip_prefix(above).ok()?);
        Some(real)
    };
    path.ancestors()
        .find_map(resolve)
        .unwrap_or_else(|| path.to_owned())
}

/// `Trees` holds some paths, and what is needed to choose the folders that cover them.
pub struct Trees {
    platform: Platform,
    targets: Vec<WatchTarget>,
    working_folder: PathBuf,
    home_folder: Option<PathBuf>,
}

impl Trees {
    /// Looks up what is at each of `paths`, which are absolute.
    pub fn new(
        platform: Platform,
        paths: impl IntoIterator<Item = PathBuf>,
        working_folder: &Path,
    ) -> Self {
        let targets = paths.into_iter().map(|path| WatchTarget::at(&path));
        Self {
            platform,
            targets: targets.collect(),
            working_folder: real_path(working_folder),
            home_folder: std::env::home_dir().map(|folder| real_path(&folder)),
        }
    }

    /// Gives the fewest watches that cover the files and folders that exist.
    pub fn paths_to_watch(&self) -> BTreeMap<PathBuf, RecursiveMode> {
        let mut watches = BTreeMap::new();
        let mut roots: BTreeSet<&Path> = BTreeSet::new();
        for target in &self.targets {
            let (folder, file) = match target {
                WatchTarget::File(file) => (file.parent().unwrap_or(file), Some(file)),
                WatchTarget::Folder(folder) => (folder.as_path(), None),
                // A load looks for some files in every folder up to the top of the volume, so these
                // are left to the poll.
                WatchTarget::Missing(_) => continue,
            };
            if !self.is_too_large(folder) {
                roots.insert(self.root_for(folder));
            } else if self.platform == Platform::Windows {
                // Windows can watch a folder without what is below it. FSEvents cannot, so it gets the file.
                watches.insert(folder.to_owned(), RecursiveMode::NonRecursive);
            } else if let Some(file) = file {
                watches.insert(file.clone(), RecursiveMode::NonRecursive);
            }
        }
        for root in &roots {
            let is_inside_another = root.ancestors().skip(1).any(|above| roots.contains(above));
            if !is_inside_another {
                watches.insert(root.to_path_buf(), RecursiveMode::Recursive);
            }
        }
        watches
    }

    /// Gives the folder to watch so as to cover `folder`. On Windows a watch stops the folders above it from
    /// being renamed. The working folder does that already, so a watch there takes nothing more from the
    /// user.
    fn root_for<'a>(&'a self, folder: &'a Path) -> &'a Path {
        let working_folder = self.working_folder.as_path();
        if self.platform == Platform::Windows
            && folder.starts_with(working_folder)
            && !self.is_too_large(working_folder)
        {
            working_folder
        } else {
            folder
        }
    }

    /// Says whether `folder` holds much of a volume: its top, a folder just below that, or the user's home.
    fn is_too_large(&self, folder: &Path) -> bool {
        // macOS mounts other volumes in /Volumes, and keeps /tmp and /var in /private.
        let is_nested = folder.starts_with("/Volumes") || folder.starts_with("/private");
        let deepest = if is_nested { 2 } else { 1 };
        let is_name = |part: &Component<'_>| matches!(part, Component::Normal(_));
        let holds_home = self.home_folder.iter().any(|home| home.starts_with(folder));
        folder.components().filter(is_name).count() <= deepest || holds_home
    }

    /// Says whether `changed` may be a target, a folder above one, or an entry of a folder that is a target.
    pub fn depends_on(&self, changed: &Path) -> bool {
        self.targets.iter().any(|target| match target {
            WatchTarget::File(path) | WatchTarget::Missing(path) => may_start_with(path, changed),
            WatchTarget::Folder(folder) => {
                let is_its_entry = changed.parent().is_some_and(|parent| {
                    parent.iter().count() == folder.iter().count() && may_start_with(folder, parent)
                });
                is_its_entry || may_start_with(folder, changed)
            }
        })
    }
}

fn may_start_with(path: &Path, start: &Path) -> bool {
    let mut names = path.iter();
    let is_next = |wanted| {
        names
            .next()
            .is_some_and(|own| may_be_same_name(own, wanted))
    };
    start.iter().all(is_next)
}

/// Errs towards yes, which costs only a check of the files. Each file system has its own rules for the case
/// and composition of letters outside ASCII, and Windows may report a file by its short name, such as
/// `CAMPFI~1.FRA`.
fn may_be_same_name(a: &OsStr, b: &OsStr) -> bool {
    let are_both_non_ascii = !a.is_ascii() && !b.is_ascii();
    a.eq_ignore_ascii_case(b) || are_both_non_ascii || may_be_short_name(a) || may_be_short_name(b)
}

fn may_be_short_name(name: &OsStr) -> bool {
    let mut pairs = name.as_encoded_bytes().windows(2);
    let has_tilde_and_digit = pairs.any(|pair| pair[0] == b'~' && pair[1].is_ascii_digit());
    has_tilde_and_digit && name.len() <= "FILENAME.EXT".len()
}

#[cfg(test)]
mod tests {
    use notify::RecursiveMode::{NonRecursive, Recursive};

    use super::*;

    /// In `paths`, a folder ends with `/`, and what is missing ends with `?`.
    fn trees(platform: Platform, working_folder: &str, paths: &[&str]) -> Trees {
        let target = |path: &&str| match (path.strip_suffix('?'), path.strip_suffix('/')) {
            (Some(missing), _) => WatchTarget::Missing(missing.into()),
            (_, Some(folder)) => WatchTarget::Folder(folder.into()),
            _ => WatchTarget::File(path.into()),
        };
        let targets = paths.iter().map(target).collect();
        Trees {
            platform,
            targets,
            working_folder: working_folder.into(),
            home_folder: Some("/Users/ann".into()),
        }
    }

    #[track_caller]
    fn assert_watches(trees: &Trees, expected: &[(&str, RecursiveMode)]) {
        let expected = expected.iter().map(|(path, mode)| (path.into(), *mode));
        assert_eq!(trees.paths_to_watch(), expected.collect());
    }

    #[test]
    fn only_the_topmost_folders_that_hold_files_are_watched() {
        let paths = [
            "/Users/ann/art/a.frag",
            "/Users/ann/art/lygia/math/const.glsl",
            "/Users/ann/shared/noise/",
            "/Users/ann/project.godot?",
            "/node_modules/x.glsl?",
        ];
        for platform in [Platform::MacOs, Platform::Windows] {
            let expected = [
                ("/Users/ann/art", Recursive),
                ("/Users/ann/shared/noise", Recursive),
            ];
            assert_watches(&trees(platform, "/Users/ann", &paths), &expected);
        }
    }

    #[test]
    fn a_very_large_folder_is_never_watched_as_a_tree() {
        for folder in ["/", "/Users", "/Users/ann", "/Volumes/Disk", "/private/tmp"] {
            let file = format!("{}/a.frag", folder.trim_end_matches('/'));
            let paths = [file.as_str(), &format!("{folder}/")];
            for (platform, watched) in [(Platform::MacOs, &*file), (Platform::Windows, folder)] {
                assert_watches(&trees(platform, folder, &paths), &[(watched, NonRecursive)]);
            }
        }
    }

    #[test]
    fn windows_holds_no_folder_below_the_working_one() {
        let paths = ["/Users/ann/art/deep/er/a.frag", "/Users/ann/art/lib/b.glsl"];
        let trees = trees(Platform::Windows, "/Users/ann/art", &paths);
        assert_watches(&trees, &[("/Users/ann/art", Recursive)]);
    }

    #[test]
    fn a_change_counts_under_any_spelling_of_its_name() {
        let paths = [
            "/a/Art/Campfire.frag",
            "/a/Art/caf\u{E9}.glsl?",
            "/a/Art/Lib/later.glsl?",
            "/a/all/",
        ];
        let trees = trees(Platform::MacOs, "/", &paths);
        for changed in [
            "/a/art/CAMPFIRE.FRAG",
            "/a/Art/CAMPFI~1.FRA",
            "/a/Art/cafe\u{301}.glsl",
            "/a/Art/CAF\u{C9}.glsl",
            "/a/Art/lib",
            "/a/ALL/new.frag",
        ] {
            assert!(trees.depends_on(changed.as_ref()), "{changed}");
        }
        for changed in [
            "/a/Art/out.png",
            "/a/Art/Campfire.frag~",
            "/a/Art/.git/index",
            "/a/all/deeper/b.frag",
            "/a/b",
        ] {
            assert!(!trees.depends_on(changed.as_ref()), "{changed}");
        }
    }

    #[test]
    fn a_target_takes_the_systems_spelling_as_far_as_it_exists() {
        let folder = tempfile::tempdir().unwrap();
        let real = folder.path().canonicalize().unwrap();
        std::fs::create_dir(real.join("lib")).unwrap();
        std::fs::write(real.join("a.frag"), "").unwrap();
        let at = |name: &str| WatchTarget::at(&folder.path().join(name));
        let file = WatchTarget::File(real.join("a.frag"));
        let missing = WatchTarget::Missing(real.join("new").join("b.glsl"));
        assert_eq!(at("lib/../a.frag"), file);
        assert_eq!(at("lib/../new/b.glsl"), missing);
        if cfg!(windows) {
            assert_eq!(at("LIB\\..\\A.FRAG"), file);
        }
    }
}
