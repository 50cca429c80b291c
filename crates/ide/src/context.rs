//! Finds the files that include a file. A library can be judged only as a part of a shader.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use firebox_core::files::{Files, walk};
use firebox_core::hosts::host_files;
use firebox_core::limits;
use firebox_core::load::folder::may_be_shader;
use firebox_core::load::{self, Options};

/// The search gives up past these, so that a huge workspace does not hold the editor up.
const MOST_ENTRIES: usize = 20_000;
const MOST_SHADERS: usize = 32;
const SKIPPED_FOLDERS: [&str; 3] = ["node_modules", "target", "build"];

/// The `#include` lines of some files. They only name candidates, so an analysis must confirm each.
pub struct Includes(BTreeMap<PathBuf, Vec<String>>);

impl Includes {
    /// Of the open files, and of those near any of `files`.
    pub fn near(
        system: &dyn Files,
        files: &[&Path],
        workspaces: &[PathBuf],
        options: &Options,
    ) -> Self {
        let nearby = files
            .iter()
            .flat_map(|file| nearby_files(system, file, workspaces));
        let paths: BTreeSet<PathBuf> = nearby.chain(options.unsaved.keys().cloned()).collect();
        let read = |path: PathBuf| {
            let bytes = options
                .unsaved
                .get(&path)
                .cloned()
                .or_else(|| system.read(&path, limits::MIB).ok());
            let text = String::from_utf8_lossy(bytes.as_deref().unwrap_or_default());
            let lines = text
                .lines()
                .filter(|line| line.trim_start().starts_with('#') && line.contains("include"));
            (path, lines.map(str::to_owned).collect())
        };
        Self(paths.into_iter().map(read).collect())
    }

    /// The files that name `file`, or name a file that does. The nearest come first.
    pub fn leading_to(&self, file: &Path) -> Vec<PathBuf> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::from([file]));
        let mut waiting = VecDeque::from([file]);
        while let Some(part) = waiting.pop_front() {
            let name = part.file_name().unwrap_or_default().to_string_lossy();
            for (path, lines) in &self.0 {
                if lines.iter().any(|line| line.contains(&*name)) && seen.insert(path) {
                    found.push(path.clone());
                    waiting.push_back(path);
                }
            }
        }
        let shared_depth = |path: &PathBuf| {
            path.components()
                .zip(file.components())
                .take_while(|(a, b)| a == b)
                .count()
        };
        found.sort_by_key(|path| std::cmp::Reverse(shared_depth(path)));
        found
    }

    /// The nearest of those that are shaders.
    pub fn shaders_using(
        &self,
        system: &dyn Files,
        file: &Path,
        options: &Options,
    ) -> Vec<PathBuf> {
        let files = self.leading_to(file).into_iter();
        files
            .filter(|path| load::is_drawable(system, path, options))
            .take(MOST_SHADERS)
            .collect()
    }
}

/// Those in the file's workspace, or without one, in its folder and the two above. The nearest are listed first.
fn nearby_files(system: &dyn Files, file: &Path, workspaces: &[PathBuf]) -> Vec<PathBuf> {
    let workspace = workspaces
        .iter()
        .find(|workspace| file.starts_with(workspace));
    let above = file.ancestors().skip(1);
    let folders: Vec<PathBuf> = match workspace {
        Some(workspace) => above
            .take_while(|folder| folder.starts_with(workspace))
            .map(Path::to_owned)
            .collect(),
        None => above.take(3).map(Path::to_owned).collect(),
    };
    let is_wanted = |path: &Path| {
        if !may_be_shader(path) || SKIPPED_FOLDERS.iter().any(|name| path.ends_with(name)) {
            return false;
        }
        if system.is_folder(path) {
            // The folders above the file are searched already.
            return workspace.is_some() && !file.starts_with(path);
        }
        let ending = path.extension().unwrap_or_default();
        let mut endings = host_files().flat_map(|host| host.endings);
        endings.any(|known| ending.eq_ignore_ascii_case(known))
    };
    walk(system, folders, MOST_ENTRIES, is_wanted)
}
