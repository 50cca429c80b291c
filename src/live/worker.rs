//! The thread behind one pane. It has its own context, in which it compiles and draws.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread;
use std::time::{Duration, Instant};

use super::scale::{self, Scale};
use super::{Event, Notify, Setup};
use crate::diagnostic::{Diagnostic, Failure};
use crate::geometry::Size;
use crate::gpu::{Format, Gpu, Loss, Texture, Timing};
use crate::limits;
use crate::player::{Memory, Player, Scene, Senses, Sliced, Timeline, health};
use crate::sketch::{Sketch, TextureKind, Values};

const OVERDUE_AFTER: Duration = Duration::from_secs(1);
/// Many shaders fade in, so one that moves must stay black this long before it is worth a warning.
const BLACK_FOR: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkerId(u64);

/// Buffers, and the number of the frame that they hold.
pub type Past = (Memory, i64);

pub enum Command {
    /// Answered by `Loaded` or `Refused`.
    Load(Arc<Sketch>, Values),
    /// Answered by `Drawn`, `Dropped` or `Failed`.
    Draw(Box<Order>),
    Restart,
    /// Send a copy of the buffers to a pane that is being pinned.
    Bequeath(Sender<Past>),
    Inherit(Receiver<Past>),
    /// A frame that is no longer on the screen, to draw the next into.
    Recycle(Texture),
}

#[derive(Clone, PartialEq)]
pub struct Order {
    pub scene: Scene,
    /// False to draw the same frame again, leaving the buffers' past as it is.
    pub advances: bool,
    pub is_paused: bool,
    /// Where the clock was started. Empty buffers are played up to there, as `render` does.
    pub run_up: Option<Timeline>,
}

pub struct Frame {
    pub texture: Texture,
    /// Below 1 if the resolution was lowered to keep up.
    pub factor: f64,
    pub cost: Duration,
    pub senses: Senses,
}

pub enum Report {
    Loaded(Vec<Diagnostic>),
    Refused(Failure),
    Drawn(Frame),
    /// The last frame again, at full resolution.
    Sharpened(Frame),
    /// The frame is still being drawn, after a second.
    Overdue,
    /// A later command made the order pointless.
    Dropped,
    Failed(Failure),
    /// Why the picture is black, or `None` once it is not.
    Health(Option<Diagnostic>),
    Lost(Loss),
}

/// The thread ends when this is dropped.
pub struct Worker {
    pub id: WorkerId,
    commands: Sender<Command>,
    pub thread: thread::JoinHandle<()>,
}

impl Worker {
    pub fn start(gpu: &Gpu, setup: Setup, notify: Notify) -> Result<Self, Failure> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let (id, context, (commands, receiver)) =
            (WorkerId(NEXT.fetch_add(1, Ordering::Relaxed)), gpu.share()?, channel());
        let work = move || {
            let report = move |report: Report| notify(Event::Worker { worker: id, report });
            match context.make_current() {
                Ok(gpu) => Studio::new(Rc::new(gpu), setup, receiver, Rc::new(report)).run(),
                Err(error) => report(Report::Refused(error.into())),
            }
        };
        let thread = thread::Builder::new().name("pane".into()).stack_size(limits::COMPILER_STACK_BYTES);
        let thread =
            thread.spawn(work).map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;
        Ok(Self { id, commands, thread })
    }

    pub fn send(&self, command: Command) {
        // A thread that has ended has already reported why.
        let _ = self.commands.send(command);
    }
}

struct Inbox {
    receiver: Receiver<Command>,
    waiting: VecDeque<Command>,
    spare: Option<Texture>,
    is_closed: bool,
    /// Set while an order may yet become overdue, with the time of its first slice.
    started: Option<Option<Instant>>,
    report: Rc<dyn Fn(Report)>,
}

impl Inbox {
    fn accept(&mut self, received: Result<Command, TryRecvError>) -> bool {
        match received {
            Ok(Command::Recycle(texture)) => self.spare = Some(texture),
            Ok(command) => self.waiting.push_back(command),
            Err(error) => {
                self.is_closed |= error == TryRecvError::Disconnected;
                return false;
            }
        }
        true
    }

    /// Whether there is something better to do than finish the frame.
    fn interrupts(&mut self) -> bool {
        if self.started.take_if(|started| started.get_or_insert_with(Instant::now).elapsed() > OVERDUE_AFTER).is_some()
        {
            (self.report)(Report::Overdue);
        }
        while self.accept(self.receiver.try_recv()) {}
        self.is_closed || self.waiting.iter().any(|command| !matches!(command, Command::Bequeath(_)))
    }
}

/// Fields drop in order, and the context must go last.
struct Studio {
    inbox: Inbox,
    player: Option<Player>,
    setup: Setup,
    report: Rc<dyn Fn(Report)>,
    /// Buffers count their own frames from 0, however many the clock has had.
    frame: Option<i64>,
    factor: f64,
    /// A still picture that was shown at a low resolution.
    blurred: Option<Scene>,
    black_since: Option<Instant>,
    has_warned: bool,
    gpu: Rc<Gpu>,
}

impl Studio {
    fn new(gpu: Rc<Gpu>, setup: Setup, receiver: Receiver<Command>, report: Rc<dyn Fn(Report)>) -> Self {
        let inbox = Inbox {
            receiver,
            waiting: VecDeque::new(),
            spare: None,
            is_closed: false,
            started: None,
            report: report.clone(),
        };
        Self {
            inbox,
            player: None,
            setup,
            report,
            frame: None,
            factor: 1.0,
            blurred: None,
            black_since: None,
            has_warned: false,
            gpu,
        }
    }

    fn run(mut self) {
        while !self.inbox.is_closed {
            let done = match (self.inbox.waiting.pop_front(), self.blurred.clone()) {
                (Some(command), _) => self.obey(command),
                (None, Some(scene)) => self.sharpen(&scene),
                (None, None) => {
                    self.inbox.accept(self.inbox.receiver.recv().map_err(TryRecvError::from));
                    continue;
                }
            };
            if let Some(loss) = self.gpu.loss() {
                return (self.report)(Report::Lost(loss));
            }
            if let Err(failure) = done {
                self.blurred = None;
                (self.report)(Report::Failed(failure));
            }
        }
    }

    fn obey(&mut self, command: Command) -> Result<(), Failure> {
        match (command, &mut self.player) {
            (Command::Load(sketch, values), _) => {
                let report = self.load(sketch, &values).map_or_else(Report::Refused, Report::Loaded);
                (self.report)(report);
            }
            (Command::Draw(order), _) => self.fill(*order)?,
            (Command::Restart, Some(player)) => {
                player.restart();
                (self.frame, self.blurred) = (None, None);
            }
            (Command::Bequeath(heir), Some(player)) => drop(heir.send((player.memory()?, self.frame.unwrap_or(0)))),
            (Command::Inherit(bequest), Some(player)) => {
                if let Ok((memory, frame)) = bequest.recv() {
                    player.recall(memory);
                    self.frame = Some(frame);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn load(&mut self, sketch: Arc<Sketch>, values: &Values) -> Result<Vec<Diagnostic>, Failure> {
        let player = match &mut self.player {
            Some(player) => player.load(sketch, values).map(|()| player)?,
            None => self.player.insert(Player::new(self.gpu.clone(), sketch, values, self.setup.precision)?),
        };
        // A sketch that has just gained buffers will want to set them up in frame 0.
        self.frame = self.frame.filter(|_| player.sketch().has_memory());
        (self.factor, self.blurred, self.black_since, self.has_warned) = (1.0, None, None, false);
        Ok(player.warnings())
    }

    fn fill(&mut self, mut order: Order) -> Result<(), Failure> {
        (self.blurred, self.inbox.started) = (None, Some(None));
        let has_memory = self.player.as_ref().is_some_and(|player| player.sketch().has_memory());
        if has_memory && self.count_frames(&mut order)?.is_break() {
            (self.report)(Report::Dropped);
            return Ok(());
        }
        // Buffers hold state in their pixels, so their resolution is not ours to change.
        let adapts = self.setup.scale == Scale::Auto && !has_memory;
        let mut patience = if adapts { scale::TOO_SLOW } else { Duration::MAX };
        let frame = loop {
            let factor = if adapts { self.factor } else { 1.0 };
            match self.draw(&order.scene, factor, patience)? {
                Ok((frame, timing)) => {
                    self.factor = if factor < 1.0 { scale::adjusted(factor, timing.elapsed) } else { 1.0 };
                    break frame;
                }
                Err(Some(expected)) => {
                    self.factor = scale::adjusted(factor, expected);
                    patience = if self.factor < factor { patience } else { Duration::MAX };
                }
                Err(None) => {
                    (self.report)(Report::Dropped);
                    return Ok(());
                }
            }
        };
        self.inbox.started = None;
        let is_still = order.is_paused || !frame.senses.moves();
        self.blurred = (is_still && frame.factor < 1.0).then(|| order.scene.clone());
        let (is_black, drawn_at) = (health::is_black(&self.gpu, &frame.texture), frame.factor);
        (self.report)(Report::Drawn(frame));
        self.examine(is_black, is_still, &self.scaled(&order.scene, drawn_at));
        Ok(())
    }

    /// Moves the buffers on, and gives the order the number of the frame that they are at.
    fn count_frames(&mut self, order: &mut Order) -> Result<ControlFlow<()>, Failure> {
        let scene = self.scaled(&order.scene, 1.0);
        let Some(player) = &mut self.player else { return Ok(ControlFlow::Break(())) };
        let frame = match &mut self.frame {
            Some(frame) => {
                *frame += i64::from(order.advances && player.advance());
                frame
            }
            None => self.frame.insert(0),
        };
        while let Some(timeline) = order.run_up.filter(|timeline| *frame < timeline.start_frame()) {
            let earlier = Scene { moment: timeline.moment_of_frame(*frame), ..scene.clone() };
            if player.draw(&earlier, None, &mut Sliced::new(&mut || self.inbox.interrupts(), Duration::MAX))?.is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
            *frame += i64::from(player.advance());
        }
        order.scene.moment.frame = *frame;
        Ok(ControlFlow::Continue(()))
    }

    fn sharpen(&mut self, scene: &Scene) -> Result<(), Failure> {
        if let Ok((frame, _)) = self.draw(scene, 1.0, Duration::MAX)? {
            self.blurred = None;
            (self.report)(Report::Sharpened(frame));
        }
        Ok(())
    }

    fn scaled(&self, scene: &Scene, factor: f64) -> Scene {
        let factor = if let Scale::Fixed(fixed) = self.setup.scale { fixed } else { factor };
        Scene { size: scene.size.scaled(factor), mouse: scene.mouse.scaled(factor), ..scene.clone() }
    }

    /// Gives up with the time that the frame would take if that is past `patience`, or with nothing if interrupted.
    fn draw(
        &mut self,
        scene: &Scene,
        factor: f64,
        patience: Duration,
    ) -> Result<Result<(Frame, Timing), Option<Duration>>, Failure> {
        let scene = self.scaled(scene, factor);
        let texture = self.canvas(scene.size)?;
        let Some(player) = &mut self.player else { return Ok(Err(None)) };
        let mut is_interrupted = || self.inbox.interrupts();
        let mut pace = Sliced::new(&mut is_interrupted, patience);
        let flow = player.draw(&scene, Some(&texture), &mut pace)?;
        let Sliced { timing, too_slow, .. } = pace;
        if flow.is_break() {
            self.inbox.spare = Some(texture);
            return Ok(Err(too_slow));
        }
        Ok(Ok((Frame { texture, factor, cost: timing.busy, senses: player.senses() }, timing)))
    }

    fn canvas(&mut self, size: Size) -> Result<Texture, Failure> {
        // Only the inspector has any use for more than the screen can show.
        let format = if self.setup.has_ui { self.gpu.abilities.drawable } else { Format::Byte };
        let spare = self.inbox.spare.take().filter(|spare| spare.size == size);
        Ok(spare.map_or_else(|| self.gpu.blank(TextureKind::Flat, size, format), Ok)?)
    }

    fn examine(&mut self, is_black: bool, is_still: bool, scene: &Scene) {
        self.black_since = is_black.then(|| self.black_since.unwrap_or_else(Instant::now));
        let is_due = self.black_since.is_some_and(|since| is_still || since.elapsed() > BLACK_FOR);
        if let Some(player) = self.player.as_mut().filter(|_| is_due && !self.has_warned) {
            let warning =
                health::explain(player, scene, &mut Sliced::new(&mut || self.inbox.interrupts(), Duration::MAX));
            (self.report)(Report::Health(Some(warning)));
            self.has_warned = true;
        } else if !is_black && std::mem::take(&mut self.has_warned) {
            (self.report)(Report::Health(None));
        }
    }
}
