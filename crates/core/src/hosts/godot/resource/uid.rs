//! Finds a file by the `uid://` that Godot gave it, which stays the same when the file is moved.

use std::path::{Path, PathBuf};

use firebox_glsl::FileId;

use crate::files::OpenFiles;
use crate::hosts::godot::project::{locate, project_files, project_root};
use crate::limits;

const SCHEME: &str = "uid://";

/// Finds the file that `from` refers to. As in Godot, the path `written` counts only if no file has `uid`.
pub(super) fn resolve(written: &str, uid: &str, from: FileId, files: &mut OpenFiles) -> PathBuf {
    let is_only_uid = written.starts_with(SCHEME);
    let uid = if is_only_uid { written } else { uid };
    let path = locate(written, from, files);
    // A search is slow, so a file is trusted unless it is known to be another.
    let is_trusted =
        uid.is_empty() || (files.finds(&path) && uid_of(&path, files).is_none_or(|own| own == uid));
    if is_trusted {
        return path;
    }
    let referrer = files.sources[from].path.clone();
    let Some(root) = project_root(&referrer, files) else {
        return path;
    };
    let has_uid = |candidate: &PathBuf| {
        let is_alike = is_only_uid || candidate.extension() == path.extension();
        let read = |record: &Path| files.system.read(record, limits::MIB).ok();
        is_alike && read_uid(candidate, read).is_some_and(|own| own == uid)
    };
    let Some(found) = project_files(files.system, &root).into_iter().find(has_uid) else {
        return path;
    };
    // Reading it again puts its record among the files that are watched.
    uid_of(&found, files);
    found
}

fn uid_of(path: &Path, files: &mut OpenFiles) -> Option<String> {
    read_uid(path, |record| files.read(record, limits::MIB).ok())
}

/// A text resource has its uid in its heading, and any other file in one beside it.
fn read_uid(path: &Path, mut read: impl FnMut(&Path) -> Option<Vec<u8>>) -> Option<String> {
    let beside = |ending: &str| path.with_added_extension(ending);
    let record = if path.extension() == Some("tres".as_ref()) {
        let mut text = read(path)?;
        text.truncate(text.iter().position(|&byte| byte == b']')?);
        text
    } else {
        read(&beside("uid")).or_else(|| read(&beside("import")))?
    };
    let record = String::from_utf8_lossy(&record);
    let mut words = record.split(|c: char| c == '"' || c.is_whitespace());
    words.find(|word| word.starts_with(SCHEME)).map(Into::into)
}
