//! Writes the files of an export.

use std::path::Path;

use firebox_export::Exported;
use firebox_glsl::diagnostic::Failure;
use firebox_os::atomic::AtomicFile;

use crate::request::InputFiles;

/// Writes `exported` to `output`, with its other files beside it. None appears until all have been written.
pub fn write_export(
    output: &Path,
    exported: &Exported,
    inputs: &InputFiles,
) -> Result<(), Failure> {
    let others = exported
        .other_files
        .iter()
        .map(|(name, bytes)| (output.with_file_name(name), &bytes[..]));
    let mut files = Vec::new();
    for (path, bytes) in others.chain([(output.to_owned(), exported.text.as_bytes())]) {
        inputs.refuse_overwrite(&path)?;
        files.push(AtomicFile::with_contents(&path, bytes)?);
    }
    Ok(files.into_iter().try_for_each(AtomicFile::commit)?)
}
