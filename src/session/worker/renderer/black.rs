//! Notices when a pane turns black, and finds out why.

use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::Failure;
use firebox_render::debug::{self, PassRunner};
use firebox_render::gpu::Texture;
use firebox_render::player::{FrameInputs, FramePlan};

use super::PaneRenderer;
use crate::session::worker::black_check::Verdict;
use crate::session::worker::job::{Job, JobPurpose};
use crate::session::worker::message::Report;

/// A warning of NaN goes without its cause, if finding that would hold the pane up for longer.
const NAN_SEARCH_LIMIT: Duration = Duration::from_millis(500);

impl PaneRenderer {
    /// Says when to check whether the last frame is black. A shown value is never checked.
    pub fn black_check_due_at(&self) -> Option<Instant> {
        self.last_frame.as_ref()?;
        let shows_value = self.player.as_ref()?.sketch().shows_value;
        self.black_check.due_at().filter(|_| !shows_value)
    }

    /// Checks whether the last frame is black. Returns a job if it must be drawn again to tell why.
    pub fn check_black(&mut self) -> Result<Option<Job>, Failure> {
        let Some(last) = &self.last_frame else {
            return Ok(None);
        };
        let change = self.black_check.run(&self.gpu, &last.texture);
        // After a reset, every picture reads as black.
        self.gpu.check()?;
        match change {
            None => {}
            Some(Verdict::NoLongerBlack) => (self.report)(Report::NoLongerBlack),
            Some(Verdict::TurnedBlack) if last.texture.format == self.gpu.capabilities.drawable => {
                let inputs = self.scaled(&last.inputs, last.resolution_factor);
                self.report_black(&last.texture.clone(), &inputs);
            }
            Some(Verdict::TurnedBlack) => {
                let inputs = last.inputs.clone();
                let factor = last.resolution_factor;
                let plan = FramePlan::default();
                let job = self.start_job(JobPurpose::ExplainBlack, &inputs, factor, plan)?;
                return Ok(Some(job));
            }
        }
        Ok(None)
    }

    /// Finds out why `picture` is black, and reports it.
    pub(super) fn report_black(&mut self, picture: &Texture, inputs: &FrameInputs) {
        if let (Some(player), Some(inspector)) = (&mut self.player, &mut self.inspector) {
            let mut first_slice_at = None;
            let is_interrupted = &mut || {
                first_slice_at.get_or_insert_with(Instant::now).elapsed() > NAN_SEARCH_LIMIT
            };
            let mut runner = PassRunner {
                player,
                pacer: &mut self.pacer,
                inputs,
                is_interrupted,
                missing_program: None,
            };
            let warning = debug::explain_black(&mut runner, &mut inspector.programs, picture);
            (self.report)(Report::TurnedBlack(warning));
        }
    }
}
