//! Finds the file that an `#include` names.

use std::error::Error;
use std::path::PathBuf;

use firebox_glsl::FileId;
use firebox_glsl::preprocess::PreprocessOptions;

use super::OpenFiles;
use crate::limits;

impl OpenFiles<'_> {
    /// Opens the file that `from` includes as `name`, or else the host's built-in text of that name.
    pub(super) fn include(
        &mut self,
        name: &str,
        from: FileId,
        options: &PreprocessOptions,
    ) -> Result<FileId, Box<dyn Error>> {
        let chunk = options.chunks.iter().find(|(known, _)| *known == name);
        match (self.find_included(name, from, options), chunk) {
            (Ok(path), _) => Ok(self.open(&path, limits::SOURCE_BYTES)?),
            (Err(_), Some((_, text))) => Ok(self.add_built_in(&format!("<{name}>"), text)),
            (Err(cause), None) => {
                let explained = options.explain_include.and_then(|explain| explain(name));
                Err(explained.map_or_else(|| cause.into(), Into::into))
            }
        }
    }

    fn find_included(
        &mut self,
        name: &str,
        from: FileId,
        options: &PreprocessOptions,
    ) -> Result<PathBuf, IncludeError> {
        if let Some((prefix, root)) = &options.resource_root
            && let Some(relative) = name.strip_prefix(prefix)
        {
            return Ok(root.join(relative));
        }
        if name.contains("://") {
            return Err(IncludeError::Remote);
        }
        let folders = &options.include_folders;
        self.find(name, from, folders)
            .or_else(|| self.find(&format!("{name}.glsl"), from, folders))
            .ok_or(IncludeError::Absent)
    }
}

/// An `IncludeError` says why an `#include` leads to no file.
#[derive(Debug, thiserror::Error)]
pub enum IncludeError {
    #[error("firebox fetches nothing; save the file beside the shader and include it by name")]
    Remote,
    #[error("it is not beside this file or in a folder given with -I")]
    Absent,
}
