//! Edits to a sketch's text, as bytes of its files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use firebox_core::files::{Files, Overlay, encoding};
use firebox_core::limits;
use firebox_core::sketch::Sketch;
use firebox_glsl::text::Encoding;
use firebox_glsl::{EditBuffer, FileId, SourceFile, Span};
use firebox_os::Disk;
use firebox_os::atomic::{AtomicFile, WriteError};

use super::error::EditError;

/// An `Edit` is a stretch of a file, and the text that takes its place.
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

/// An `EditedFile` holds the bytes of a file as they were read, and as they are to be written.
pub struct EditedFile {
    pub path: PathBuf,
    old_bytes: Vec<u8>,
    new_bytes: Vec<u8>,
}

/// Makes `edits` in memory. Only the replacements are encoded, so that even malformed bytes stay as they are.
pub fn edit(sketch: &Sketch, edits: Vec<Edit>) -> Result<Vec<EditedFile>, EditError> {
    let mut by_file: BTreeMap<FileId, BTreeSet<(Span, String)>> = BTreeMap::new();
    for Edit { span, replacement } in edits {
        // Passes that share a file may each ask for the same insertion, which is wanted once.
        let in_file = by_file.entry(span.file).or_default();
        in_file.insert((span, replacement));
    }
    by_file
        .into_iter()
        .map(|(file, edits)| edit_file(&sketch.sources[file], edits))
        .collect()
}

fn edit_file(
    source: &SourceFile,
    edits: BTreeSet<(Span, String)>,
) -> Result<EditedFile, EditError> {
    let path = source.path.clone();
    let Some(encoding) = source.encoding else {
        return Err(EditError::NotOnDisk(path));
    };
    let metadata = path.metadata();
    if metadata.is_ok_and(|metadata| metadata.permissions().readonly()) {
        return Err(EditError::ReadOnly(path));
    }
    let old_bytes = read_unchanged(source, encoding)?;
    let mut buffer = EditBuffer::default();
    for (span, replacement) in edits {
        let stored = encoding::stored_range(&old_bytes, &source.text, encoding, span.range());
        let encoded = encoding::encode(&replacement, encoding).ok_or(EditError::BadPresetName)?;
        buffer.replace(stored, encoded);
    }
    let Ok(new_bytes) = buffer.apply(&old_bytes) else {
        return Err(EditError::Overlap(path));
    };
    Ok(EditedFile {
        path,
        old_bytes,
        new_bytes,
    })
}

/// Gives the bytes on disk, if they still decode to the text that was loaded.
fn read_unchanged(source: &SourceFile, encoding: Encoding) -> Result<Vec<u8>, EditError> {
    let is_as_loaded = |bytes: &Vec<u8>| {
        encoding::decode(bytes).is_ok_and(|(text, found)| text == source.text && found == encoding)
    };
    let bytes = Disk.read(&source.path, limits::JSON_BYTES).ok();
    bytes
        .filter(is_as_loaded)
        .ok_or_else(|| EditError::Changed(source.path.clone()))
}

/// Fails if any file of `sketch` has other text than was loaded.
pub fn check_unchanged(sketch: &Sketch) -> Result<(), EditError> {
    for source in sketch.sources.iter() {
        if let Some(encoding) = source.encoding {
            read_unchanged(source, encoding)?;
        }
    }
    Ok(())
}

/// Gives the edited files, for a load to read in place of those on disk.
pub fn overlay(files: &[EditedFile]) -> Overlay {
    files
        .iter()
        .map(|file| (file.path.clone(), file.new_bytes.clone()))
        .collect()
}

/// Writes and checks every file before it replaces any, and gives their paths.
pub fn replace(files: Vec<EditedFile>) -> Result<Vec<PathBuf>, EditError> {
    let mut replacements = Vec::new();
    for file in &files {
        let replacement = AtomicFile::with_contents(&file.path, &file.new_bytes)?;
        // This may be the only copy of someone's work, so it must be on the disk before the old one goes.
        let synced = replacement.file().sync_all();
        synced.map_err(WriteError::at(&file.path))?;
        replacements.push(replacement);
    }
    // An editor may have saved while the new text was being loaded and written.
    for file in &files {
        let bytes = Disk.read(&file.path, limits::JSON_BYTES);
        if !bytes.is_ok_and(|bytes| bytes == file.old_bytes) {
            return Err(EditError::Changed(file.path.clone()));
        }
    }
    replacements.into_iter().try_for_each(AtomicFile::commit)?;
    Ok(files.into_iter().map(|file| file.path).collect())
}
