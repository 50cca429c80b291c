//! The one search through a tree of folders.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::Files;

/// Lists the files in and below `folders`, the shallowest first, and stops after `most` entries.
///
/// It passes over hidden entries, links to folders, and each file or folder that is not `wanted`.
pub fn walk(
    files: &dyn Files,
    folders: impl IntoIterator<Item = PathBuf>,
    most: usize,
    is_wanted: impl Fn(&Path) -> bool,
) -> Vec<PathBuf> {
    let mut waiting: VecDeque<PathBuf> = folders.into_iter().collect();
    let mut found = Vec::new();
    let mut left = most;
    while left > 0
        && let Some(folder) = waiting.pop_front()
    {
        for path in files.list(&folder).into_iter().flatten().take(left) {
            left -= 1;
            let name = path.file_name().unwrap_or_default();
            if name.as_encoded_bytes().starts_with(b".") || !is_wanted(&path) {
                continue;
            }
            if !files.is_folder(&path) {
                found.push(files.tidy(&path));
            } else if !files.is_link(&path) {
                waiting.push_back(path);
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::MemoryFiles;

    #[test]
    fn a_walk_goes_shallowest_first_and_stops_at_its_limit() {
        let paths = ["p/a/deep", "p/b", "p/.git/hidden", "p/skipped/c"];
        let files = MemoryFiles::of(&paths.map(|path| (path, "")));
        let is_wanted = |path: &Path| !path.ends_with("skipped");
        let within = |most| walk(&files, ["p".into()], most, is_wanted);
        assert_eq!(within(100), [Path::new("p/b"), Path::new("p/a/deep")]);
        assert_eq!(within(4), [Path::new("p/b")]);
    }
}
