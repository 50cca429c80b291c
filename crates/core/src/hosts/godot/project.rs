//! The Godot project that a file belongs to.

use std::path::{Path, PathBuf};

use firebox_glsl::FileId;

use crate::files::{Files, OpenFiles, walk};

/// A search stops after this many files and folders, so that a large game does not hold up the first picture.
const MOST_ENTRIES: usize = 10_000;

/// Finds the nearest folder above `file` that holds a project.godot.
pub fn project_root(file: &Path, files: &mut OpenFiles) -> Option<PathBuf> {
    files.folder_above_with(file, "project.godot")
}

/// Lists the files of the project at `root`, without watching them. A whole project is too much to watch.
pub(super) fn project_files(files: &dyn Files, root: &Path) -> Vec<PathBuf> {
    walk(files, [root.join(".")], MOST_ENTRIES, |_| true)
}

/// Finds where a path that is written in `from` leads. A download with no project.godot is searched upwards.
pub(super) fn locate(written: &str, from: FileId, files: &mut OpenFiles) -> PathBuf {
    let path = files.sources[from].path.clone();
    let Some(relative) = written.strip_prefix("res://") else {
        return files.system.tidy(&path.with_file_name(written));
    };
    let root = project_root(&path, files).or_else(|| files.folder_above_with(&path, relative));
    root.map_or_else(
        || path.with_file_name(Path::new(relative).file_name().unwrap_or_default()),
        |root| root.join(relative),
    )
}
