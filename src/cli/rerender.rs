//! Renders again on each save, for `render --watch` and for a preview where there is no display.

use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use firebox_os::console::{report, say};
use firebox_render::gpu::Gpu;
use firebox_render::output::RenderJob;
use firebox_render::player::DrawError;

use super::error::CommandError;
use super::options;
use crate::request::{InputFiles, LoadRequest, RequestReads};
use crate::watch::{Wake, Watcher};

/// Runs `job` now and after every save, until the process is stopped. A broken save leaves the last good
/// file.
pub fn on_each_save(
    job: &RenderJob,
    request: &LoadRequest,
    mut gpu: Rc<Gpu>,
    polls: bool,
) -> Result<(), CommandError> {
    let mut watcher = Watcher::<()>::new(polls).keeping_working_folder();
    loop {
        let mut reads = RequestReads::default();
        let panes = options::load_panes(request, job.value_style, &mut reads);
        // A file may have been saved between being read and being watched.
        if watcher.watch(reads.paths()) && reads.is_stale(request) {
            continue;
        }
        if gpu.reset_status().is_some() {
            let api = gpu.capabilities.api;
            drop(gpu);
            gpu = Rc::new(Gpu::headless(Some(api))?);
        }

        let input_files = InputFiles::of(&reads, &request.options);
        let mut is_saved_again =
            || matches!(watcher.wait(Some(Instant::now())), Wake::Files) && reads.is_stale(request);
        let check_path = |path: &Path| input_files.refuse_overwrite(path);
        let outcome = match panes {
            Ok(panes) => job.run(&gpu, &panes, &check_path, &mut is_saved_again, &|| ()),
            Err(failure) => Err(DrawError::Failed(failure)),
        };
        match outcome {
            Ok(()) => say(format!("wrote {}", job.destination.path.display())),
            Err(DrawError::Interrupted) => continue,
            Err(DrawError::Failed(failure)) => report(&failure.0),
        }
        wait_for_save(&mut watcher, &mut reads, request);
    }
}

fn wait_for_save(watcher: &mut Watcher<()>, reads: &mut RequestReads, request: &LoadRequest) {
    loop {
        watcher.watch(reads.paths());
        if reads.is_stale(request) {
            return;
        }
        watcher.wait(None);
    }
}
