//! The first load. It happens before any window opens, so that a mistyped command fails at once.

use std::sync::Arc;

use firebox_core::files::ReadSet;
use firebox_core::sketch::{Show, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_media::MediaCache;
use firebox_render::debug::{self, Programs, Style};

use super::remote::Controllers;
use crate::request::{self, LoadRequest, LoadedShader, PaneConfig};

/// An `InitialLoad` is a request with its shaders loaded once, from which a session starts.
pub struct InitialLoad {
    pub(super) request: LoadRequest,
    pub shaders: Vec<LoadedShader>,
    /// These are the panes of each of `shaders`.
    pub(super) pane_configs: Vec<Vec<PaneConfig>>,
    /// This is what was read to find the shaders in folders.
    pub(super) folder_reads: ReadSet,
    pub(super) images: MediaCache,
    pub(super) controllers: Controllers,
}

impl InitialLoad {
    /// Loads every shader. A missing path or a wrong name fails, and a broken shader does not.
    pub fn load(mut request: LoadRequest, controllers: Controllers) -> Result<Self, Failure> {
        request.options.is_live = true;
        // A broken shader may yet be mended, but a path with nothing at it is more likely a typing mistake.
        for path in &request.paths {
            if path.symlink_metadata().is_err() && !request.options.unsaved.contains_key(path) {
                let error = Diagnostic::error(Code::CannotRead, "there is no such file or folder")
                    .in_file(path)
                    .hint("`firebox new PATH` writes a shader to start from");
                return Err(error.into());
            }
        }
        let mut folder_reads = ReadSet::default();
        let mut images = MediaCache::default();
        let shaders = request.load_all(&mut folder_reads, &mut images)?;
        if let Ok(sketches) = request::sketches(&shaders) {
            request.check_settings(&sketches)?;
            check_shows(&request.shows, &sketches)?;
        }
        Ok(Self {
            pane_configs: request.all_pane_configs(&shaders)?,
            request,
            shaders,
            folder_reads,
            images,
            controllers,
        })
    }
}

/// Each value must be in at least one of the shaders.
fn check_shows(shows: &[Show], sketches: &[&Sketch]) -> Result<(), Failure> {
    for show in shows {
        let outcomes = sketches.iter().map(|&sketch| {
            let mut programs = Programs::new(Arc::new(sketch.clone()));
            debug::show(&mut programs, show, Style::default()).map(drop)
        });
        outcomes
            .reduce(|first, next| next.or(first))
            .unwrap_or(Ok(()))?;
    }
    Ok(())
}
