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
    let others = exported.other_files.iter();
    let others = others.map(|(name, bytes)| (output.with_file_name(name), &bytes[..]));
    let contents = others.chain([(output.to_owned(), exported.text.as_bytes())]);
    // Starting a file makes its folder, so every refusal comes first.
    for (path, _) in contents.clone() {
        inputs.refuse_overwrite(&path)?;
    }
    let files = contents.map(|(path, bytes)| AtomicFile::with_contents(&path, bytes));
    let files: Vec<AtomicFile> = files.collect::<Result<_, _>>()?;
    Ok(files.into_iter().try_for_each(AtomicFile::commit)?)
}
