//! Draws a pane's pictures with its player. Each picture is a `Job`, which is started and then
//! continued.

use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::black_check::{BlackCheck, Verdict};
use super::build::PendingBuild;
use super::frame_textures::FrameTextures;
use super::inspection::{Inspection, Inspector, Questions};
use super::job::{Job, OverdueTimer, Purpose};
use super::look_ahead::{self, LookAhead};
use super::message::{
    BufferSnapshot, Built, Frame, FrameRequest, RecycledTexture, Report, Reporter,
};
use super::program_loader::{Change, Loading, ProgramLoader};
use super::resolution;
use crate::base::diagnostic::Failure;
use crate::base::geometry::Size;
use crate::debug::{self, PassRunner};
use crate::gpu::{Gpu, ResetStatus, Texture};
use crate::player::{
    FrameInputs, FramePlan, FrameShape, Pacer, Player, ProgramSource, Progress, Step,
};
use crate::session::scale::Scale;
use crate::session::settings::SessionSettings;

use crate::sketch::{Sketch, TextureKind, Values};

/// One step plays warm-up frames for about this long.
const WARM_UP_STEP: Duration = Duration::from_millis(10);

/// A warning of NaN goes without its cause, if finding that would hold the pane up for longer.
const NAN_SEARCH_LIMIT: Duration = Duration::from_millis(500);

/// Until the first frame is asked for.
const LIKELY_SIZE: Size = Size::new(800, 600);
/// While a software driver compiles, each frame is followed by a rest of this many times its length.
const REST_AFTER_FRAME: f64 = 1.25;

/// The frame that was last reported.
struct LastFrame {
    /// Not scaled: the size is the pane's own.
    inputs: FrameInputs,
    resolution_factor: f64,
    texture: Arc<Texture>,
    needs_sharpening: bool,
}

pub struct PaneRenderer {
    settings: SessionSettings,
    report: Reporter,
    /// `None` until a sketch has built.
    player: Option<Player>,
    inspector: Option<Inspector>,
    pub loader: ProgramLoader,
    /// Those that the player's programs are for.
    values: Values,
    /// Set while the programs for newer values are being compiled.
    draws_old_values: bool,
    /// When the next frame may start, if a compile needs the cores.
    rests_until: Instant,
    pacer: Pacer,
    textures: FrameTextures,
    /// `None` once the sketch or its buffers have moved on from it.
    last_frame: Option<LastFrame>,
    /// A sketch with feedback counts its own frames from 0, however many the clock has had.
    feedback_frame: Option<i64>,
    /// What the next requested frame is drawn at.
    resolution_factor: f64,
    overdue_timer: OverdueTimer,
    black_check: BlackCheck,
    look_ahead: LookAhead,
    /// The context must outlive everything that was made in it, so it is the last field.
    gpu: Rc<Gpu>,
}

impl PaneRenderer {
    /// Only a worker that `has_thread` can have more contexts.
    pub fn new(
        gpu: Rc<Gpu>,
        has_thread: bool,
        settings: SessionSettings,
        report: Reporter,
    ) -> Self {
        let format = settings.frame_format(&gpu);
        let frame = FrameShape {
            size: LIKELY_SIZE,
            format,
        };
        Self {
            loader: ProgramLoader::new(has_thread.then(|| gpu.clone()), frame),
            values: Values::new(),
            draws_old_values: false,
            rests_until: Instant::now(),
            settings,
            report,
            player: None,
            inspector: None,
            pacer: Pacer::live(gpu.clone()),
            textures: FrameTextures::new(format),
            last_frame: None,
            feedback_frame: None,
            resolution_factor: 1.0,
            overdue_timer: OverdueTimer::NotStarted,
            black_check: BlackCheck::default(),
            look_ahead: LookAhead::default(),
            gpu,
        }
    }

    pub fn has_sketch(&self) -> bool {
        self.player.is_some()
    }

    pub fn inspector(&self) -> Option<&Inspector> {
        self.inspector.as_ref()
    }

    /// Loads as much of `build` as can be without waiting for another thread. On failure, the old sketch goes on.
    pub fn continue_build(&mut self, build: &mut PendingBuild) -> Result<Loading, Failure> {
        loop {
            match self.load(build) {
                Ok(loading) => return Ok(loading),
                Err(failure) => build.fall_back(failure.in_file(build.drawn.path()))?,
            }
        }
    }

    fn load(&mut self, build: &PendingBuild) -> Result<Loading, Failure> {
        let PendingBuild {
            drawn,
            values,
            change,
            ..
        } = build;
        if let Some(player) = &mut self.player {
            return self.loader.load(player, drawn, values, *change);
        }
        let player = Player::new(
            self.gpu.clone(),
            drawn.clone(),
            values,
            self.settings.precision,
        )?;
        let player = self.player.insert(player);
        // The window is still being laid out, so the driver may as well finish compiling meanwhile.
        for pass in &drawn.passes {
            let _ = player.compile(&ProgramSource::new(drawn, pass, values), self.loader.frame);
        }
        self.loader.note_loaded(drawn, false);
        Ok(Loading::Done)
    }

    /// Call this once `continue_build` is done.
    pub fn finish_build(&mut self, build: PendingBuild) -> Built {
        // If a later version has feedback again, it will want to set up its buffers in frame 0.
        if !build.drawn.has_feedback() {
            self.feedback_frame = None;
        }
        self.resolution_factor = 1.0;
        self.last_frame = None;
        self.black_check = BlackCheck::default();
        self.values = build.values.clone();
        let (inspector, shown_value) = build.finish();
        self.inspector = Some(inspector);
        Built {
            warnings: self.player.iter().flat_map(Player::warnings).collect(),
            shown_value,
        }
    }

    /// True if a compile in the background has ended.
    pub fn collect_programs(&mut self) -> bool {
        let has_ended = self
            .player
            .as_mut()
            .is_some_and(|player| self.loader.collect(player));
        if has_ended && std::mem::take(&mut self.draws_old_values) {
            (self.report)(Report::OutOfDate);
        }
        has_ended
    }

    /// Call this between frames.
    pub fn do_spare_work(&mut self, now: Instant) -> Result<(), Failure> {
        if let Some(player) = &mut self.player
            && self.loader.do_spare_work(player, &self.values, now)?
        {
            self.last_frame = None;
            (self.report)(Report::OutOfDate);
        }
        Ok(())
    }

    /// Whether to put off the next frame, so that a compile gets most of the cores that it shares with a software driver.
    pub fn is_resting(&self, now: Instant) -> bool {
        self.gpu.is_software() && self.loader.has_urgent_work() && now < self.rests_until
    }

    /// Reports the answers, unless they need a program that is being compiled.
    pub fn inspect(&mut self, questions: &Questions) -> Loading {
        let answers = loop {
            // Each of a run of edits would need programs of its own, so questions wait for the frame after it.
            let last = self.last_frame.as_ref().filter(|_| !self.loader.is_quick());
            let inputs = last.map(|last| self.scaled(&last.inputs, last.resolution_factor));
            let (Some(inputs), Some(inspector), Some(player)) =
                (inputs, &mut self.inspector, &mut self.player)
            else {
                break None;
            };
            match inspector.answer(questions, player, &mut self.pacer, &inputs) {
                Inspection::Answered(answers) => break Some(answers),
                Inspection::Dropped => break None,
                Inspection::NeedsProgram(source) => match self.loader.prepare(player, *source) {
                    Ok(Loading::Done) => {}
                    Ok(Loading::Compiling) => return Loading::Compiling,
                    Err(failure) => {
                        break Some(Box::new(
                            questions.unanswered(inputs.moment.time, Some(failure)),
                        ));
                    }
                },
            }
        };
        (self.report)(Report::Inspected(answers));
        Loading::Done
    }

    /// Makes `values` ones that there are programs for. While those for new values are compiled, they are the old ones.
    fn prepare_for(&mut self, values: &mut Values) -> Result<(), Failure> {
        if let (Some(player), Some(sketch)) =
            (&mut self.player, self.loader.exact_sketch().cloned())
            && !player.is_valid_for(values)
        {
            // A slider passes many values, and only the one that it stops at needs a program.
            self.draws_old_values = self.draws_old_values
                || self.loader.load(player, &sketch, values, Change::Other)? == Loading::Compiling;
            if self.draws_old_values {
                values.clone_from(&self.values);
            }
        }
        self.values.clone_from(values);
        Ok(())
    }

    pub fn restart(&mut self) {
        if let Some(player) = &mut self.player {
            player.restart();
        }
        self.feedback_frame = None;
        self.last_frame = None;
    }

    pub fn copy_buffers(&mut self) -> Result<Option<BufferSnapshot>, Failure> {
        let Some(player) = &mut self.player else {
            return Ok(None);
        };
        Ok(Some(BufferSnapshot {
            contents: player.copy_buffers()?,
            frame: self.feedback_frame.unwrap_or(0),
        }))
    }

    pub fn restore_buffers(&mut self, snapshot: BufferSnapshot) {
        if let Some(player) = &mut self.player {
            player.restore_buffers(snapshot.contents);
            self.feedback_frame = Some(snapshot.frame);
        }
    }

    pub fn recycle(&mut self, texture: RecycledTexture) {
        self.textures.recycle(texture);
    }

    pub fn forget_last_frame(&mut self) {
        self.last_frame = None;
    }

    /// Waits until the GPU is idle. Fails if it has been reset.
    pub fn wait_for_gpu(&mut self) -> Result<(), ResetStatus> {
        self.pacer.wait();
        self.gpu.reset_status().map_or(Ok(()), Err)
    }

    /// Starts on a requested frame of `sketch`. There is no job if that is not the one that is running.
    pub fn start_frame(
        &mut self,
        mut request: FrameRequest,
        sketch: &Arc<Sketch>,
    ) -> Result<Option<Job>, Failure> {
        if !self
            .inspector
            .as_ref()
            .is_some_and(|running| Arc::ptr_eq(&running.loaded, sketch))
        {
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

    /// The job for the requested frame, or for the next of the frames that its buffers must see
    /// before it.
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
            return self.start_job(Purpose::Requested(request), &inputs, factor, plan);
        };
        let purpose = match request.warm_up {
            Some(timeline) if frame < timeline.start_frame() => {
                inputs.moment = timeline.moment_of_frame(frame);
                Purpose::WarmUp(request)
            }
            _ => {
                inputs.moment.frame = frame;
                request.inputs.moment.frame = frame;
                Purpose::Requested(request)
            }
        };
        // Buffers with feedback hold state in their pixels, so their resolution is never lowered.
        self.start_job(purpose, &inputs, 1.0, plan)
    }

    fn start_job(
        &mut self,
        purpose: Purpose,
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
            Purpose::WarmUp(_) => None,
            Purpose::Requested(_) | Purpose::Sharpen => {
                Some(self.textures.take(&self.gpu, inputs.size)?)
            }
            Purpose::ExplainBlack => {
                let format = self.gpu.capabilities.drawable;
                Some(Arc::new(self.gpu.create_texture(
                    TextureKind::Flat,
                    inputs.size,
                    format,
                )?))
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

    fn scaled(&self, inputs: &FrameInputs, resolution_factor: f64) -> FrameInputs {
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
                Purpose::WarmUp(_) => true,
                Purpose::Requested(_) => step == Step::Unfinished,
                Purpose::Sharpen | Purpose::ExplainBlack => false,
            };
            if keeps_pane_waiting && self.overdue_timer.has_just_expired() {
                (self.report)(Report::Overdue);
            }
            match (step, job.purpose) {
                (Step::Done, Purpose::WarmUp(request)) => {
                    if player.advance() {
                        self.feedback_frame = self.feedback_frame.map(|frame| frame + 1);
                    }
                    job = self.next_job_for(request, self.gpu.is_software())?;
                    // Light frames of a warm-up follow each other within one step, with no wait in
                    // between.
                    if started_at.elapsed() >= WARM_UP_STEP {
                        return Ok(Some(job));
                    }
                }
                (Step::Done, purpose) => {
                    self.finish_job(Job { purpose, ..job })?;
                    return Ok(None);
                }
                (Step::TooSlow(cost), Purpose::Requested(request)) => {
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
            Purpose::Requested(request) => {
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
            Purpose::Sharpen => {
                if let Some(last) = &mut self.last_frame {
                    last.resolution_factor = 1.0;
                    last.texture = texture;
                    last.needs_sharpening = false;
                }
                self.black_check.schedule(true);
                (self.report)(Report::Sharpened(frame));
            }
            Purpose::ExplainBlack => self.report_black(&texture, &job.inputs),
            Purpose::WarmUp(_) => {}
        }
        Ok(())
    }

    /// Whether the picture has stopped moving at a lowered resolution.
    pub fn needs_sharpening(&self) -> bool {
        self.last_frame
            .as_ref()
            .is_some_and(|last| last.needs_sharpening)
    }

    /// Starts on the last frame at full resolution, if it needs that.
    pub fn start_sharpening(&mut self) -> Result<Option<Job>, Failure> {
        let inputs = match &self.last_frame {
            Some(last) if last.needs_sharpening => last.inputs.clone(),
            _ => return Ok(None),
        };
        self.start_job(Purpose::Sharpen, &inputs, 1.0, FramePlan::default())
            .map(Some)
    }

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
                let job =
                    self.start_job(Purpose::ExplainBlack, &inputs, factor, FramePlan::default())?;
                return Ok(Some(job));
            }
        }
        Ok(None)
    }

    fn report_black(&mut self, picture: &Texture, inputs: &FrameInputs) {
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
