//! Finds the files that include a file. A library can be judged only as a part of a shader.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use firebox_core::files::{Files, walk};
use firebox_core::hosts::host_files;
use firebox_core::limits;
use firebox_core::load::folder::may_be_shader;

use super::workspace::Workspace;

/// The search gives up past this, so that a huge workspace does not hold the editor up.
const MOST_ENTRIES: usize = 20_000;
const SKIPPED_FOLDERS: [&str; 3] = ["node_modules", "target", "build"];

/// `Includes` holds the `#include` lines of some files. They only name candidates, for an analysis to
/// confirm.
pub struct Includes(BTreeMap<PathBuf, Vec<String>>);

impl Includes {
    /// Reads the open files, and those near any of `files`.
    pub fn near(workspace: &Workspace<'_>, files: &[&Path]) -> Self {
        let system = workspace.world.files;
        let unsaved = &workspace.options.unsaved;
        let near = |file: &&Path| nearby_files(system, file, &workspace.folders);
        let nearby = files.iter().flat_map(near);
        let paths: BTreeSet<PathBuf> = nearby.chain(unsaved.keys().cloned()).collect();
        let read = |path: PathBuf| {
            let saved = || system.read(&path, limits::MIB).ok();
            let bytes = unsaved.get(&path).cloned().or_else(saved);
            let text = String::from_utf8_lossy(bytes.as_deref().unwrap_or_default());
            let is_include =
                |line: &&str| line.trim_start().starts_with('#') && line.contains("include");
            let lines = text.lines().filter(is_include);
            (path, lines.map(str::to_owned).collect())
        };
        Self(paths.into_iter().map(read).collect())
    }

    /// Lists the files that name `file`, or name a file that does. The nearest come first.
    pub fn leading_to(&self, file: &Path) -> Vec<PathBuf> {
        let mut found = Vec::new();
        let mut seen = BTreeSet::from([file]);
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
            let pairs = path.components().zip(file.components());
            pairs.take_while(|(a, b)| a == b).count()
        };
        found.sort_by_key(|path| std::cmp::Reverse(shared_depth(path)));
        found
    }
}

/// Lists the files in the workspace of `file`, or else in its folder and the two above, the nearest first.
fn nearby_files(system: &dyn Files, file: &Path, workspaces: &[PathBuf]) -> Vec<PathBuf> {
    let workspace = workspaces.iter().find(|each| file.starts_with(each));
    let above = file.ancestors().skip(1).map(Path::to_owned);
    let folders: Vec<PathBuf> = match workspace {
        Some(root) => above.take_while(|each| each.starts_with(root)).collect(),
        None => above.take(3).collect(),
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
