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
            (Err(cause), None) => Err(cause.into()),
        }
    }

    fn find_included(
        &mut self,
        name: &str,
        from: FileId,
        options: &PreprocessOptions,
    ) -> Result<PathBuf, IncludeError> {
        if let Some(relative) = name.strip_prefix("res://") {
            let root = options.resource_root.as_ref();
            return Ok(root.ok_or(IncludeError::NoProject)?.join(relative));
        }
        if name.contains("://") {
            return Err(IncludeError::Remote);
        }
        let folders = &options.include_folders;
        match self
            .find(name, from, folders)
            .or_else(|| self.find(&format!("{name}.glsl"), from, folders))
        {
            Some(path) => Ok(path),
            None if name.contains(['.', '/']) => Err(IncludeError::File),
            None => Err(IncludeError::Chunk),
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum IncludeError {
    #[error("no folder above this file holds a project.godot")]
    NoProject,
    #[error("firebox fetches nothing; save the file beside the shader and include it by name")]
    Remote,
    #[error("it is not beside this file or in a folder given with -I")]
    File,
    #[error(
        "{}; of three.js's chunks, only `<common>`, `<packing>`, the colour space and those that do nothing by default are built in",
        Self::File
    )]
    Chunk,
}
