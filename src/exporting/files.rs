//! Writes the files of an export.

use std::fs;
use std::path::Path;

use firebox_export::{Exported, SIGNATURE};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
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
    for (name, bytes) in &exported.other_files {
        refuse_users_own(&output.with_file_name(name), bytes)?;
    }
    let files = contents.map(|(path, bytes)| AtomicFile::with_contents(&path, bytes));
    let files: Vec<AtomicFile> = files.collect::<Result<_, _>>()?;
    Ok(files.into_iter().try_for_each(AtomicFile::commit)?)
}

/// Fails if code that the user did not name would replace a file that no export wrote, as a material's shader can.
fn refuse_users_own(path: &Path, new: &[u8]) -> Result<(), Diagnostic> {
    let is_signed = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains(SIGNATURE);
    if path.is_file() && is_signed(new) && fs::read(path).is_ok_and(|old| !is_signed(&old)) {
        let error = Diagnostic::error(
            Code::CannotWrite,
            "the export would replace this file, which firebox did not write",
        );
        return Err(error
            .in_file(path)
            .hint("move it away, or choose another name for the export"));
    }
    Ok(())
}
