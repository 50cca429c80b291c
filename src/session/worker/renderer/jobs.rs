//! Each picture is a `Job`, which is started and then continued.

use std::sync::Arc;
use std::time::{Duration, Instant};

use firebox_core::sketch::{Sketch, TextureKind};
use firebox_glsl::diagnostic::Failure;
use firebox_render::debug;
use firebox_render::player::{FrameInputs, FramePlan, PaceStep, Progress};

use super::{LastFrame, PaneRenderer};
use crate::session::scale::Scale;
use crate::session::worker::job::{Job, JobPurpose, OverdueTimer};
use crate::session::worker::look_ahead::{self, LookAhead};
use crate::session::worker::message::{Frame, FrameRequest, RecycledTexture, Report};
use crate::session::worker::resolution;

/// One step plays warm-up frames for about this long.
const WARM_UP_STEP: Duration = Duration::from_millis(10);
/// While a software driver compiles, each frame is followed by a rest of this many times its length.
const REST_AFTER_FRAME: f64 = 1.25;

impl PaneRenderer {
    /// Starts on a requested frame of `sketch`. There is no job if that is not the one that is running.
    pub fn start_frame(
        &mut self,
        mut request: FrameRequest,
        sketch: &Arc<Sketch>,
    ) -> Result<Option<Job>, Failure> {
        let running = self.inspector();
        if running.is_none_or(|running| !Arc::ptr_eq(&running.loaded, sketch)) {
            return Ok(None);
        }
        self.loader.frame.size = self.scaled(&request.inputs, self.resolution_factor).size;
        self.prepare_for(&mut request.inputs.values)?;
        let last_frame = self.last_frame.take();
        let Some(player) = &mut self.player else {
            return Ok(None);
        };
        let reads_mouse = player.dependencies().mouse;
        let follows_smoothly = last_frame
            .is_some_and(|last| look_ahead::is_smooth_step(&last.inputs, &request, reads_mouse));
        if player.sketch().has_feedback() {
            self.feedback_frame = match self.feedback_frame {
                None => Some(0),
                Some(frame) if request.advances_buffers && player.advance() => Some(frame + 1),
                Some(frame) => Some(frame),
            };
        }
        self.overdue_timer = OverdueTimer::NotStarted;

        // A software renderer cannot be pre-empted, and a sample costs it no round trip, so it
        // samples every frame.
        let is_cost_unknown = if follows_smoothly && !self.gpu.is_software() {
            self.sample_ahead(&request.inputs)?;
            self.look_ahead.is_cost_unknown()
        } else {
            self.look_ahead = LookAhead::default();
            true
        };
        self.next_job_for(request, is_cost_unknown).map(Some)
    }

    /// Samples the cost of a frame that is still to come, if it is time to.
    fn sample_ahead(&mut self, inputs: &FrameInputs) -> Result<(), Failure> {
        let mut now = inputs.moment;
        if let Some(frame) = self.feedback_frame {
            now.frame = frame;
        }
        let Some(moment) = self.look_ahead.moment_to_sample(now) else {
            return Ok(());
        };
        let inputs = FrameInputs {
            moment,
            ..self.scaled(inputs, self.resolution_factor)
        };
        let texture = self.textures.take(&self.gpu, inputs.size)?;
        if let Some(player) = &mut self.player
            && player.is_far_heavier(&inputs, &texture, &mut self.pacer)
        {
            self.look_ahead.record_heavy_sample();
        }
        self.textures.recycle(RecycledTexture {
            texture,
            last_use: None,
        });
        Ok(())
    }

    /// Gives the job for the requested frame, or for the next of the frames that its buffers must see before
    /// it.
    fn next_job_for(
        &mut self,
        mut request: FrameRequest,
        is_cost_unknown: bool,
    ) -> Result<Job, Failure> {
        let mut plan = FramePlan {
            time_limit: None,
            rechecks_cost: is_cost_unknown,
        };
        let mut inputs = request.inputs.clone();
        let Some(frame) = self.feedback_frame else {
            let factor = self.resolution_factor;
            if self.settings.scale == Scale::Auto && factor > resolution::LOWEST_FACTOR {
                plan.time_limit = Some(resolution::TOO_SLOW);
            }
            return self.start_job(JobPurpose::Requested(request), &inputs, factor, plan);
        };
        let purpose = match request.warm_up {
            Some(timeline) if frame < timeline.start_frame() => {
                inputs.moment = timeline.moment_of_frame(frame);
                JobPurpose::WarmUp(request)
            }
            _ => {
                inputs.moment.frame = frame;
                request.inputs.moment.frame = frame;
                JobPurpose::Requested(request)
            }
        };
        // Buffers with feedback hold state in their pixels, so their resolution is never lowered.
        self.start_job(purpose, &inputs, 1.0, plan)
    }

    /// Prepares the streams, the target and the pacer for a picture.
    pub(super) fn start_job(
        &mut self,
        purpose: JobPurpose,
        inputs: &FrameInputs,
        resolution_factor: f64,
        plan: FramePlan,
    ) -> Result<Job, Failure> {
        let mut inputs = self.scaled(inputs, resolution_factor);
        if let Some(player) = &mut self.player {
            player.prepare_streams(&inputs)?;
            inputs.patience = Some(Duration::ZERO);
        }
        let target = match purpose {
            JobPurpose::WarmUp(_) => None,
            JobPurpose::Requested(_) | JobPurpose::Sharpen => {
                Some(self.textures.take(&self.gpu, inputs.size)?)
            }
            JobPurpose::ExplainBlack => {
                let format = self.gpu.capabilities.drawable;
                let texture = self
                    .gpu
                    .create_texture(TextureKind::Flat, inputs.size, format);
                Some(Arc::new(texture?))
            }
        };
        self.pacer.start_frame(plan);
        Ok(Job {
            purpose,
            inputs,
            resolution_factor,
            target,
            progress: Progress::default(),
        })
    }

    /// Gives `inputs` at the resolution that the picture is drawn at.
    pub(super) fn scaled(&self, inputs: &FrameInputs, resolution_factor: f64) -> FrameInputs {
        let factor = match self.settings.scale {
            Scale::Fixed(factor) => factor,
            Scale::Auto => resolution_factor,
        };
        FrameInputs {
            size: inputs.size.scaled(factor),
            mouse: inputs.mouse.scaled(factor),
            ..inputs.clone()
        }
    }

    /// Draws more of `job`. Returns what is left to do: the same job, or one that follows from it.
    pub fn continue_job(&mut self, mut job: Job) -> Result<Option<Job>, Failure> {
        let started_at = Instant::now();
        loop {
            let Some(player) = &mut self.player else {
                return Ok(None);
            };
            let target = job.target.as_deref();
            let step = player.draw_step(&job.inputs, target, &mut self.pacer, &mut job.progress)?;
            let keeps_pane_waiting = match job.purpose {
                JobPurpose::WarmUp(_) => true,
                JobPurpose::Requested(_) => step == PaceStep::Unfinished,
                JobPurpose::Sharpen | JobPurpose::ExplainBlack => false,
            };
            if keeps_pane_waiting && self.overdue_timer.has_just_expired() {
                (self.report)(Report::Overdue);
            }
            match (step, job.purpose) {
                (PaceStep::Done, JobPurpose::WarmUp(request)) => {
                    if player.advance() {
                        self.feedback_frame = self.feedback_frame.map(|frame| frame + 1);
                    }
                    job = self.next_job_for(request, self.gpu.is_software())?;
                    // Light frames of a warm-up follow each other within one step, with no wait in between.
                    if started_at.elapsed() >= WARM_UP_STEP {
                        return Ok(Some(job));
                    }
                }
                (PaceStep::Done, purpose) => {
                    self.finish_job(Job { purpose, ..job })?;
                    return Ok(None);
                }
                (PaceStep::TooSlow(cost), JobPurpose::Requested(request)) => {
                    self.resolution_factor =
                        resolution::lowered_factor(job.resolution_factor, cost);
                    return self.next_job_for(request, false).map(Some);
                }
                (_, purpose) => return Ok(Some(Job { purpose, ..job })),
            }
        }
    }

    /// Waits for the GPU to finish the picture, and reports it.
    fn finish_job(&mut self, job: Job) -> Result<(), Failure> {
        let (Some(player), Some(texture)) = (&mut self.player, job.target) else {
            return Ok(());
        };
        for warning in player.take_stream_warnings() {
            (self.report)(Report::StreamStopped(warning));
        }
        self.pacer.wait();
        self.gpu.check()?;
        let time = self.pacer.frame_time();
        self.rests_until = Instant::now() + time.sustained.min(time.busy).mul_f64(REST_AFTER_FRAME);
        let frame = Frame {
            texture: texture.clone(),
            resolution_factor: job.resolution_factor,
            cost: time.busy,
            dependencies: player.dependencies(),
            range: debug::read_range(player),
        };
        match job.purpose {
            JobPurpose::Requested(request) => {
                let is_lowered = job.resolution_factor < 1.0;
                if is_lowered {
                    self.resolution_factor =
                        resolution::adjusted_factor(job.resolution_factor, time.sustained);
                }
                let is_still = request.is_paused || !frame.dependencies.is_animated();
                self.last_frame = Some(LastFrame {
                    inputs: request.inputs,
                    resolution_factor: job.resolution_factor,
                    texture,
                    needs_sharpening: is_still && is_lowered,
                });
                self.black_check.schedule(is_still);
                (self.report)(Report::Drawn(frame));
                if is_still && player.has_late_video() {
                    (self.report)(Report::OutOfDate);
                }
            }
            JobPurpose::Sharpen => {
                if let Some(last) = &mut self.last_frame {
                    last.resolution_factor = 1.0;
                    last.texture = texture;
                    last.needs_sharpening = false;
                }
                self.black_check.schedule(true);
                (self.report)(Report::Sharpened(frame));
            }
            JobPurpose::ExplainBlack => self.report_black(&texture, &job.inputs),
            JobPurpose::WarmUp(_) => {}
        }
        Ok(())
    }

    /// Says whether the picture has stopped moving at a lowered resolution.
    pub fn needs_sharpening(&self) -> bool {
        self.last_frame.iter().any(|last| last.needs_sharpening)
    }

    /// Starts on the last frame at full resolution, if it needs that.
    pub fn start_sharpening(&mut self) -> Result<Option<Job>, Failure> {
        let inputs = match &self.last_frame {
            Some(last) if last.needs_sharpening => last.inputs.clone(),
            _ => return Ok(None),
        };
        self.start_job(JobPurpose::Sharpen, &inputs, 1.0, FramePlan::default())
            .map(Some)
    }
}
