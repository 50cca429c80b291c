//! What the user asked to load, and the loading of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use firebox_core::files::ReadSet;
use firebox_core::hosts::common::{Options, Shader};
use firebox_core::limits;
use firebox_core::load::{self, folder};
use firebox_core::sketch::{Settings, Show, Sketch, Sweep};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_media::MediaCache;
use firebox_os::Disk;

use super::fires;
use crate::request::WORLD;

/// A `LoadRequest` holds the paths and the loading flags of a command line.
#[derive(Clone, Debug, Default)]
pub struct LoadRequest {
    /// These are files and folders. An empty list stands for the built-in fires.
    pub paths: Vec<PathBuf>,
    pub options: Options,
    pub settings: Settings,
    pub sweeps: Vec<Sweep>,
    /// Each gets a pane. With none, a pane shows the picture.
    pub shows: Vec<Show>,
}

/// A `LoadedShader` is the result of loading one shader once.
pub struct LoadedShader {
    pub shader: Shader,
    pub outcome: Result<Arc<Sketch>, Failure>,
    pub read_set: ReadSet,
}

impl LoadRequest {
    /// Gives the shaders that the paths stand for. What is read to search folders goes into `read_set`.
    pub fn shaders(&self, read_set: &mut ReadSet) -> Result<Vec<Shader>, Failure> {
        if self.paths.is_empty() {
            return Ok(fires::shaders());
        }
        let mut shaders = Vec::new();
        for path in &self.paths {
            if path.is_dir() {
                let files = search_folder(path, &self.options, read_set)?;
                shaders.extend(files.into_iter().map(Shader::File));
            } else {
                shaders.extend(load::shaders_in_file(&Disk, path, &self.options, read_set));
            }
        }
        Ok(shaders)
    }

    /// Loads one shader with this request's options.
    pub fn load(&self, shader: Shader, images: &mut MediaCache) -> LoadedShader {
        let loaded = load::load(WORLD, &shader, &self.options, images);
        LoadedShader {
            shader,
            outcome: loaded.outcome.map(Arc::new),
            read_set: loaded.read_set,
        }
    }

    /// Loads every shader, unless there are too many to give each a pane.
    pub fn load_all(
        &self,
        read_set: &mut ReadSet,
        images: &mut MediaCache,
    ) -> Result<Vec<LoadedShader>, Failure> {
        let shaders = self.shaders(read_set)?;
        check_pane_count(shaders.len())?;
        let load = |shader| self.load(shader, images);
        Ok(shaders.into_iter().map(load).collect())
    }
}

/// Gives the shaders in a folder, which must hold at least one.
fn search_folder(
    path: &Path,
    options: &Options,
    read_set: &mut ReadSet,
) -> Result<Vec<PathBuf>, Failure> {
    let message = match folder::shaders_in(&Disk, path, options, read_set) {
        Ok(files) if !files.is_empty() => return Ok(files),
        Ok(_) => "there is no shader in this folder".to_owned(),
        Err(error) => format!("cannot read this folder: {error}"),
    };
    let error = Diagnostic::error(Code::CannotRead, message);
    Err(error.in_file(path).into())
}

/// Fails if `count` panes are past the limit.
pub fn check_pane_count(count: usize) -> Result<(), Failure> {
    if count > limits::PANES {
        let message = format!("{count} panes are more than the limit of {}", limits::PANES);
        return Err(Diagnostic::error(Code::PastLimit, message).into());
    }
    Ok(())
}

/// Gives the sketch of every shader, or else the errors of all that failed.
pub fn sketches(shaders: &[LoadedShader]) -> Result<Vec<&Sketch>, Failure> {
    let mut sketches = Vec::new();
    let mut errors = Vec::new();
    for loaded in shaders {
        match &loaded.outcome {
            Ok(sketch) => sketches.push(&**sketch),
            Err(failure) => errors.extend(failure.0.iter().cloned()),
        }
    }
    if errors.is_empty() {
        Ok(sketches)
    } else {
        Err(Failure(errors))
    }
}
