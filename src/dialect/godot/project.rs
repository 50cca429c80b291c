//! The Godot project that a file belongs to.

use std::path::{Path, PathBuf};

use crate::base::{FileId, limits};
use crate::source::{Files, tidy};

/// The nearest folder above `file` that holds a project.godot.
pub fn project_root(file: &Path, files: &mut Files) -> Option<PathBuf> {
    files.folder_above_with(file, "project.godot")
}

/// Where a path that is written in `from` leads. A download with no project.godot is searched upwards.
pub(super) fn locate(written: &str, from: FileId, files: &mut Files) -> PathBuf {
    let path = files.sources[from].path.clone();
    let Some(relative) = written.strip_prefix("res://") else {
        return tidy(&path.with_file_name(written));
    };
    let root = project_root(&path, files).or_else(|| files.folder_above_with(&path, relative));
    root.map_or_else(
        || path.with_file_name(Path::new(relative).file_name().unwrap_or_default()),
        |root| root.join(relative),
    )
}

/// Whether the project's settings make 2D textures unfiltered, as pixel art has them.
pub(super) fn defaults_to_nearest(from: FileId, files: &mut Files) -> bool {
    let settings = locate("res://project.godot", from, files);
    let bytes = files
        .read_set
        .read(&settings, limits::MIB)
        .unwrap_or_default();
    String::from_utf8_lossy(&bytes)
        .lines()
        .any(|line| line.trim() == "textures/canvas_textures/default_texture_filter=0")
}
