//! Writes edits to disk, once loading their result has shown that they do only what was meant.

use std::path::PathBuf;

use firebox_core::files::overlaid_path;
use firebox_core::load::Options;
use firebox_core::sketch::Sketch;
use firebox_os::Disk;

use super::error::EditError;
use super::files::{self, Edit};
use super::verify::{self, Intent};

/// Makes `edits`, unless the sketch would then differ in more than `intent`. Gives the files that it wrote.
pub fn apply(
    sketch: &Sketch,
    options: &Options,
    edits: Vec<Edit>,
    intent: &Intent<'_>,
) -> Result<Vec<PathBuf>, EditError> {
    // A built-in shader has no file, and verifying would load whatever file has its name.
    if sketch.sources[sketch.root].encoding.is_none() {
        return Err(EditError::NotOnDisk(sketch.path().into()));
    }
    let mut paths = edits
        .iter()
        .map(|edit| &sketch.sources[edit.span.file].path);
    if let Some(path) = paths.find(|path| overlaid_path(&Disk, &options.unsaved, path).is_some()) {
        return Err(EditError::Unsaved(path.clone()));
    }
    let edited = files::edit(sketch, edits)?;
    if let Err(change) = verify::check(sketch, options, files::overlay(&edited), intent) {
        // A save to any other file of the sketch makes a change too, and is then the real reason.
        files::check_unchanged(sketch)?;
        let first = edited.first();
        let path = first.map_or(sketch.path(), |file| &file.path).to_owned();
        return Err(EditError::WouldChangeMore { path, change });
    }
    files::replace(edited)
}
