//! A pane's player, driven in steps that each end with the GPU idle. Commands come in between them.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::TryRecvError;
use std::time::{Duration, Instant};

use super::black::{BlackCheck, Change};
use super::look_ahead::LookAhead;
use super::message::{Command, End, Frame, Order, Report, Spare};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::geometry::Size;
use crate::gpu::{Gpu, Texture, TextureFormat};
use crate::player::{FrameInputs, FramePlan, Moment, Pacer, Player, Progress, Step, health};
use crate::session::SessionSettings;
use crate::session::scale::{self, Scale};
use crate::sketch::{Sketch, TextureKind, Values};

const OVERDUE_AFTER: Duration = Duration::from_secs(1);
/// A step plays earlier frames for about this long.
const RUN_UP_STEP: Duration = Duration::from_millis(10);
/// How often to ask for the buffers that another pane is to send.
const BUFFERS_POLL: Duration = Duration::from_millis(2);
/// Frames further apart in time than this, in seconds, may have quite different costs.
const LONGEST_SMOOTH_STEP: f64 = 0.25;

/// One picture that is being drawn.
struct Job {
    purpose: Purpose,
    /// At the resolution that it is drawn at.
    scene: FrameInputs,
    factor: f64,
    target: Option<Arc<Texture>>,
    progress: Progress,
}

enum Purpose {
    /// The buffers of a frame before the ordered one.
    RunUp(Order),
    Order(Order),
    /// The latest frame again, at full resolution.
    Sharpen,
    /// The latest frame again, in floats, to see why it is black.
    Explain,
}

/// How long an order has taken. It counts from the first slice, which leaves out the driver's compile.
enum Lateness {
    NotBegun,
    Since(Instant),
    Reported,
}

/// The frame last reported.
struct Latest {
    /// At the pane's own resolution.
    scene: FrameInputs,
    factor: f64,
    texture: Arc<Texture>,
    needs_sharpening: bool,
}

/// Fields drop in order, and the context must go last.
pub struct PaneRenderer {
    commands: VecDeque<Command>,
    job: Option<Job>,
    /// `None` once the sketch or its buffers have moved on from it.
    latest: Option<Latest>,
    spare: Option<Spare>,
    player: Option<Player>,
    pacer: Pacer,
    setup: SessionSettings,
    report: Box<dyn Fn(Report)>,
    /// Buffers count their own frames from 0, however many the clock has had.
    frame: Option<i64>,
    /// Of the resolution, for the next order.
    factor: f64,
    lateness: Lateness,
    /// Set while the next command waits for another pane's buffers.
    poll_at: Option<Instant>,
    black_check: BlackCheck,
    look_ahead: LookAhead,
    gpu: Rc<Gpu>,
}

impl PaneRenderer {
    pub fn new(gpu: Rc<Gpu>, setup: SessionSettings, report: Box<dyn Fn(Report)>) -> Self {
        Self {
            commands: VecDeque::new(),
            job: None,
            latest: None,
            spare: None,
            player: None,
            pacer: Pacer::live(gpu.clone()),
            setup,
            report,
            frame: None,
            factor: 1.0,
            lateness: Lateness::NotBegun,
            poll_at: None,
            black_check: BlackCheck::default(),
            look_ahead: LookAhead::default(),
            gpu,
        }
    }

    pub fn accept(&mut self, command: Command) {
        match command {
            Command::Recycle(spare) => self.spare = Some(spare),
            command => self.commands.push_back(command),
        }
    }

    /// When `step` next has work, unless a command comes first.
    pub fn step_at(&self, now: Instant) -> Option<Instant> {
        let needs_sharpening = self
            .latest
            .as_ref()
            .is_some_and(|latest| latest.needs_sharpening);
        if self.job.is_some() || !self.commands.is_empty() || needs_sharpening {
            return Some(self.poll_at.unwrap_or(now));
        }
        self.black_check_at()
    }

    fn black_check_at(&self) -> Option<Instant> {
        self.latest.as_ref().and(self.black_check.due())
    }

    pub fn step(&mut self) -> Result<(), End> {
        let outcome = self.work();
        self.pacer.wait();
        if let Some(loss) = self.gpu.loss() {
            return Err(End::Reset(loss));
        }
        if let Err(failure) = outcome {
            self.latest = None;
            (self.report)(Report::Failed(failure));
        }
        Ok(())
    }

    fn work(&mut self) -> Result<(), Failure> {
        if let Some(job) = self.job.take() {
            if !self
                .commands
                .iter()
                .any(|command| interrupts(command, &job.purpose))
            {
                return self.advance(job);
            }
            if matches!(job.purpose, Purpose::RunUp(_) | Purpose::Order(_)) {
                (self.report)(Report::Dropped);
            }
        }
        let has_save = self
            .commands
            .iter()
            .any(|command| matches!(command, Command::Load(..)));
        if !has_save
            && self
                .black_check_at()
                .is_some_and(|due| due <= Instant::now())
        {
            return self.check_black();
        }
        if let Some(command) = self.commands.pop_front() {
            return self.obey(command);
        }
        if let Some(latest) = self
            .latest
            .as_ref()
            .filter(|latest| latest.needs_sharpening)
        {
            let scene = latest.scene.clone();
            self.start(Purpose::Sharpen, &scene, 1.0, FramePlan::default())?;
        }
        Ok(())
    }

    fn obey(&mut self, command: Command) -> Result<(), Failure> {
        self.poll_at = None;
        match (command, &mut self.player) {
            (Command::Load(sketch, values), _) => {
                let report = self
                    .load(sketch, &values)
                    .map_or_else(Report::Refused, Report::Loaded);
                (self.report)(report);
            }
            (Command::Draw(order), _) => self.take_order(*order)?,
            (Command::Restart, Some(player)) => {
                player.restart();
                self.frame = None;
                self.latest = None;
            }
            (Command::SendBuffers(sender), Some(player)) => {
                // The pin may have been closed already.
                let _ = sender.send((player.memory()?, self.frame.unwrap_or(0)));
            }
            (Command::ReceiveBuffers(receiver), Some(player)) => match receiver.try_recv() {
                Ok((memory, frame)) => {
                    player.recall(memory);
                    self.frame = Some(frame);
                }
                // The sender may run on this very thread, so waiting here could be for ever.
                Err(TryRecvError::Empty) => {
                    self.commands.push_front(Command::ReceiveBuffers(receiver));
                    self.poll_at = Some(Instant::now() + BUFFERS_POLL);
                }
                Err(TryRecvError::Disconnected) => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn load(&mut self, sketch: Arc<Sketch>, values: &Values) -> Result<Vec<Diagnostic>, Failure> {
        let player = match &mut self.player {
            Some(player) => player.load(sketch, values).map(|()| player)?,
            None => self.player.insert(Player::new(
                self.gpu.clone(),
                sketch,
                values,
                self.setup.precision,
            )?),
        };
        // A sketch that has just gained buffers will want to set them up in frame 0.
        self.frame = self.frame.filter(|_| player.sketch().has_feedback());
        self.factor = 1.0;
        self.latest = None;
        self.black_check = BlackCheck::default();
        Ok(player.warnings())
    }

    fn take_order(&mut self, order: Order) -> Result<(), Failure> {
        let latest = self.latest.take();
        let Some(player) = &mut self.player else {
            (self.report)(Report::Dropped);
            return Ok(());
        };
        let reads_mouse = player.dependencies().mouse;
        let follows_smoothly =
            latest.is_some_and(|latest| is_smooth_step(&latest.scene, &order, reads_mouse));
        if player.sketch().has_feedback() {
            self.frame = Some(self.frame.map_or(0, |frame| {
                frame + i64::from(order.advances && player.advance())
            }));
        }
        self.lateness = Lateness::NotBegun;
        // A software renderer cannot be pre-empted, and a sample costs it no round trip.
        let doubts_cost = !follows_smoothly || self.gpu.is_software();
        if doubts_cost {
            self.look_ahead = LookAhead::default();
        } else {
            self.sample_ahead(&order.scene)?;
        }
        self.start_order(order, doubts_cost || self.look_ahead.is_in_doubt())
    }

    fn sample_ahead(&mut self, scene: &FrameInputs) -> Result<(), Failure> {
        let now = Moment {
            frame: self.frame.unwrap_or(scene.moment.frame),
            ..scene.moment
        };
        let Some(moment) = self.look_ahead.due(now) else {
            return Ok(());
        };
        let scene = FrameInputs {
            moment,
            ..self.scaled(scene, self.factor)
        };
        let texture = self.frame_texture(scene.size)?;
        if let Some(player) = &mut self.player
            && player.is_far_heavier(&scene, &texture, &mut self.pacer)
        {
            self.look_ahead.found_heavy();
        }
        self.spare = Some(Spare {
            texture,
            last_use: None,
        });
        Ok(())
    }

    fn scaled(&self, scene: &FrameInputs, factor: f64) -> FrameInputs {
        let scale = if let Scale::Fixed(fixed) = self.setup.scale {
            fixed
        } else {
            factor
        };
        FrameInputs {
            size: scene.size.scaled(scale),
            mouse: scene.mouse.scaled(scale),
            ..scene.clone()
        }
    }

    /// Starts on the ordered frame, or on the next of those that its buffers must see before it.
    fn start_order(&mut self, mut order: Order, doubts_cost: bool) -> Result<(), Failure> {
        let plan = FramePlan {
            patience: None,
            doubts_cost,
        };
        // Buffers hold state in their pixels, so their resolution is not ours to change.
        let Some(frame) = self.frame else {
            let adapts = self.setup.scale == Scale::Auto && self.factor > scale::LOWEST;
            let scene = order.scene.clone();
            let plan = FramePlan {
                patience: adapts.then_some(scale::TOO_SLOW),
                ..plan
            };
            return self.start(Purpose::Order(order), &scene, self.factor, plan);
        };
        if let Some(timeline) = order
            .run_up
            .filter(|timeline| frame < timeline.start_frame())
        {
            let earlier = FrameInputs {
                moment: timeline.moment_of_frame(frame),
                ..order.scene.clone()
            };
            return self.start(Purpose::RunUp(order), &earlier, 1.0, plan);
        }
        order.scene.moment.frame = frame;
        let scene = order.scene.clone();
        self.start(Purpose::Order(order), &scene, 1.0, plan)
    }

    fn start(
        &mut self,
        purpose: Purpose,
        scene: &FrameInputs,
        factor: f64,
        plan: FramePlan,
    ) -> Result<(), Failure> {
        let scene = self.scaled(scene, factor);
        let target = match purpose {
            Purpose::RunUp(_) => None,
            Purpose::Order(_) | Purpose::Sharpen => Some(self.frame_texture(scene.size)?),
            Purpose::Explain => Some(
                self.gpu
                    .blank(TextureKind::Flat, scene.size, self.gpu.abilities.drawable)?
                    .into(),
            ),
        };
        self.pacer.start_frame(plan);
        self.job = Some(Job {
            purpose,
            scene,
            factor,
            target,
            progress: Progress::default(),
        });
        Ok(())
    }

    fn frame_texture(&mut self, size: Size) -> Result<Arc<Texture>, Failure> {
        if let Some(spare) = self.spare.take().filter(|spare| spare.texture.size == size) {
            spare.last_use.inspect(|fence| self.gpu.queue_behind(fence));
            return Ok(spare.texture);
        }
        // Only the inspector has any use for more than the screen can show.
        let format = if self.setup.has_ui {
            self.gpu.abilities.drawable
        } else {
            TextureFormat::Byte
        };
        Ok(self.gpu.blank(TextureKind::Flat, size, format)?.into())
    }

    /// Draws more of `job`. Light frames of a run-up follow each other with no wait in between.
    fn advance(&mut self, mut job: Job) -> Result<(), Failure> {
        let start = Instant::now();
        loop {
            let Some(player) = &mut self.player else {
                return Ok(());
            };
            let step = player.draw_some(
                &job.scene,
                job.target.as_deref(),
                &mut self.pacer,
                &mut job.progress,
            )?;
            let is_run_up = matches!(job.purpose, Purpose::RunUp(_));
            if is_run_up || (step == Step::Unfinished && matches!(job.purpose, Purpose::Order(_))) {
                self.report_if_overdue();
            }
            match (step, job.purpose) {
                (Step::Done, purpose) => self.complete(Job { purpose, ..job })?,
                (Step::TooSlow(expected), Purpose::Order(order)) => {
                    self.factor = scale::lowered(job.factor, expected);
                    self.start_order(order, false)?;
                }
                (_, purpose) => self.job = Some(Job { purpose, ..job }),
            }
            match self
                .job
                .take_if(|_| is_run_up && step == Step::Done && start.elapsed() < RUN_UP_STEP)
            {
                Some(next) => job = next,
                None => return Ok(()),
            }
        }
    }

    fn report_if_overdue(&mut self) {
        match self.lateness {
            Lateness::NotBegun => self.lateness = Lateness::Since(Instant::now()),
            Lateness::Since(start) if start.elapsed() > OVERDUE_AFTER => {
                self.lateness = Lateness::Reported;
                (self.report)(Report::Overdue);
            }
            Lateness::Since(_) | Lateness::Reported => {}
        }
    }

    fn complete(&mut self, job: Job) -> Result<(), Failure> {
        let Some(player) = &mut self.player else {
            return Ok(());
        };
        if let Purpose::RunUp(order) = job.purpose {
            self.frame = self.frame.map(|frame| frame + i64::from(player.advance()));
            return self.start_order(order, self.gpu.is_software());
        }
        let Some(texture) = job.target else {
            return Ok(());
        };
        self.pacer.wait();
        self.gpu.check()?;
        let (time, dependencies) = (self.pacer.frame_time(), player.dependencies());
        let frame = Frame {
            texture: texture.clone(),
            factor: job.factor,
            cost: time.busy,
            dependencies,
        };
        match job.purpose {
            Purpose::Order(order) => {
                if job.factor < 1.0 {
                    self.factor = scale::adjusted(job.factor, time.sustained);
                }
                let is_still = order.is_paused || !dependencies.moves();
                let needs_sharpening = is_still && job.factor < 1.0;
                self.latest = Some(Latest {
                    scene: order.scene,
                    factor: job.factor,
                    texture,
                    needs_sharpening,
                });
                self.black_check.frame_drawn(is_still);
                (self.report)(Report::Drawn(frame));
            }
            Purpose::Sharpen => {
                let sharp = |latest: Latest| Latest {
                    factor: 1.0,
                    texture,
                    needs_sharpening: false,
                    ..latest
                };
                self.latest = self.latest.take().map(sharp);
                self.black_check.frame_drawn(true);
                (self.report)(Report::Sharpened(frame));
            }
            Purpose::Explain => self.explain(&texture, &job.scene.values),
            Purpose::RunUp(_) => {}
        }
        Ok(())
    }

    fn check_black(&mut self) -> Result<(), Failure> {
        let Some(latest) = &self.latest else {
            return Ok(());
        };
        let change = self.black_check.look(&self.gpu, &latest.texture);
        // After a reset, every picture reads as black.
        self.gpu.check()?;
        match change {
            None => {}
            Some(Change::HasColourAgain) => (self.report)(Report::Health(None)),
            Some(Change::TurnedBlack) if latest.texture.format == self.gpu.abilities.drawable => {
                self.explain(&latest.texture, &latest.scene.values);
            }
            Some(Change::TurnedBlack) => {
                let (scene, factor) = (latest.scene.clone(), latest.factor);
                self.start(Purpose::Explain, &scene, factor, FramePlan::default())?;
            }
        }
        Ok(())
    }

    fn explain(&self, picture: &Texture, values: &Values) {
        if let Some(player) = &self.player {
            (self.report)(Report::Health(Some(health::explain(
                &self.gpu,
                picture,
                player.sketch(),
                values,
            ))));
        }
    }
}

/// Whether `command` is more pressing than a picture that is half drawn.
fn interrupts(command: &Command, purpose: &Purpose) -> bool {
    match (command, purpose) {
        // Buffers that are half drawn must not be copied.
        (Command::SendBuffers(_), _) => false,
        // A pane that moves always has an order waiting, and would never be explained.
        (command, Purpose::Explain) => matches!(command, Command::Load(..)),
        _ => true,
    }
}

/// Whether nothing has happened between two frames but a short run of the clock.
fn is_smooth_step(before: &FrameInputs, order: &Order, reads_mouse: bool) -> bool {
    let seconds = order.scene.moment.time - before.moment.time;
    let is_smooth_in_time =
        seconds == 0.0 || (!order.is_paused && (0.0..LONGEST_SMOOTH_STEP).contains(&seconds));
    is_smooth_in_time
        && before.values == order.scene.values
        && before.keyboard == order.scene.keyboard
        && (before.mouse == order.scene.mouse || !reads_mouse)
}
