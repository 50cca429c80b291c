//! One pane, as the front end's thread knows it.

use std::sync::Arc;
use std::sync::mpsc::channel;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::worker::{Command, Frame, Order, Report, Worker};
use crate::diagnostic::{Diagnostic, Failure};
use crate::dialect::Shader;
use crate::geometry::Size;
use crate::player::{Clock, Keyboard, Mouse, Scene, Senses, Timeline};
use crate::sketch::{Settings, Sketch, Values};

/// A save in two parts is broken in between. An error that lasts less than this is never shown.
const ERROR_GRACE: Duration = Duration::from_millis(60);
/// A driver cannot be interrupted while it compiles. A save that has waited behind it this long gets a new thread.
const OVERTAKE_AFTER: Duration = Duration::from_secs(1);
/// Panes that answer within this are shown together. Nobody waits for one that does not.
pub const PROMPT: Duration = Duration::from_millis(150);

/// Something for the terminal that a window was started from.
pub enum LogEntry {
    Diagnostics(Vec<Diagnostic>),
    Line(String),
}

pub struct Pane {
    pub label: String,
    pub shader: Shader,
    /// A pinned pane no longer follows its file.
    pub is_pinned: bool,
    /// What the command line asked for, until a first sketch has taken it.
    settings: Option<Settings>,
    /// The last that built.
    pub sketch: Option<Arc<Sketch>>,
    pub values: Values,
    /// The buffer shown in place of the image.
    pub shown_buffer: Option<String>,
    pub mouse: Mouse,
    pub keyboard: Keyboard,

    pub shown: Option<Frame>,
    /// Finished, and waiting for the other panes' frames of the same moment.
    arrived: Option<Frame>,
    /// Smoothed over recent frames.
    pub cost: Option<Duration>,
    /// What is wrong with the latest save, and when to say so if that is still to come.
    problem: Option<(Failure, Option<Instant>)>,
    load_notes: Vec<Diagnostic>,
    blackness: Option<Diagnostic>,
    /// The notes last printed, so that every save does not repeat them.
    printed: Vec<String>,
    has_said_slow: bool,

    /// `None` while there is no context to draw with.
    pub worker: Option<Worker>,
    building: Option<(Arc<Sketch>, Values)>,
    /// Saved while another was building.
    next: Option<Arc<Sketch>>,
    /// When the latest sketch came, until the worker has started on it.
    waiting_since: Option<Instant>,
    /// Whether a later save than the one that is building has failed.
    is_superseded: bool,
    last_order: Option<Order>,
    ordered_at: Option<Instant>,
    run_up: Option<Timeline>,
    needs_frame: bool,
    is_prompt: bool,
    /// It cannot draw as things stand, so only a new sketch or size is worth a try.
    is_stuck: bool,
}

impl Pane {
    pub fn new(label: String, shader: Shader, settings: Settings, start: f64, worker: Worker) -> Self {
        Self {
            label,
            shader,
            is_pinned: false,
            settings: Some(settings),
            sketch: None,
            values: Values::new(),
            shown_buffer: None,
            mouse: Mouse::default(),
            keyboard: Keyboard::default(),
            shown: None,
            arrived: None,
            cost: None,
            problem: None,
            load_notes: Vec::new(),
            blackness: None,
            printed: Vec::new(),
            has_said_slow: false,
            worker: Some(worker),
            building: None,
            next: None,
            waiting_since: None,
            is_superseded: false,
            last_order: None,
            ordered_at: None,
            run_up: Some(Timeline::at(start)),
            needs_frame: false,
            is_prompt: false,
            is_stuck: false,
        }
    }

    /// A pane that goes on with this one's program, values and buffers.
    pub fn pinned(&self, worker: Worker) -> Option<Self> {
        let mut pin =
            Self::new(format!("{} (pinned)", self.label), self.shader.clone(), Settings::default(), 0.0, worker);
        (pin.is_pinned, pin.settings, pin.sketch, pin.values) = (true, None, self.sketch.clone(), self.values.clone());
        (pin.shown_buffer, pin.last_order, pin.printed) =
            (self.shown_buffer.clone(), self.last_order.clone(), self.printed.clone());
        (pin.mouse, pin.keyboard) = (self.mouse, self.keyboard.clone());
        pin.build(self.sketch.clone()?);
        let (heir, bequest) = channel();
        self.send(Command::Bequeath(heir));
        pin.send(Command::Inherit(bequest));
        Some(pin)
    }

    fn send(&self, command: Command) {
        if let Some(worker) = &self.worker {
            worker.send(command);
        }
    }

    /// Takes the outcome of a load.
    pub fn offer(&mut self, outcome: Result<Arc<Sketch>, Failure>) {
        self.next = None;
        self.is_superseded = outcome.is_err() && self.building.is_some();
        match outcome {
            Ok(sketch) => {
                self.waiting_since = (self.building.is_some() || self.ordered_at.is_some()).then(Instant::now);
                self.build(sketch);
            }
            Err(failure) => self.fail(failure),
        }
    }

    /// When to give up on the worker, if a save is waiting for it.
    pub fn overtake_at(&self) -> Option<Instant> {
        self.waiting_since.map(|since| since + OVERTAKE_AFTER)
    }

    /// Goes on with `worker`, if there is one to be had, and gives the old one's thread, which ends in its own time.
    pub fn overtake(&mut self, worker: Option<Worker>) -> Option<JoinHandle<()>> {
        self.waiting_since = None;
        let (worker, old, shown) = (worker?, self.worker.take(), self.shown.take());
        self.disconnect();
        self.shown = shown;
        self.reconnect(worker);
        old.map(|old| old.thread)
    }

    fn fail(&mut self, failure: Failure) {
        self.problem = Some((failure.in_file(self.shader.path()), Some(Instant::now() + ERROR_GRACE)));
    }

    fn build(&mut self, sketch: Arc<Sketch>) {
        if self.building.is_some() || self.worker.is_none() {
            self.next = Some(sketch);
            return;
        }
        let values = match (&self.settings, &self.sketch) {
            (Some(settings), _) => settings.values(&sketch),
            (None, old) => Ok(old.as_ref().map(|old| sketch.inherit(old, &self.values)).unwrap_or_default()),
        };
        let values = match values {
            Ok(values) => values,
            Err(failure) => return self.fail(failure),
        };
        // An error that has not been shown yet was only half of this save.
        self.problem.take_if(|(_, due)| due.is_some());
        let showing = self.shown_buffer.as_ref().and_then(|name| sketch.showing(name));
        self.shown_buffer.take_if(|_| showing.is_none());
        self.send(Command::Load(showing.map_or(sketch.clone(), Arc::new), values.clone()));
        self.building = Some((sketch, values));
    }

    /// Builds the running sketch again, leaving any error about a later save standing.
    fn rebuild(&mut self) {
        let latest = self.next.take().or(self.building.as_ref().map(|(sketch, _)| sketch.clone()));
        self.is_superseded |= latest.is_none() && self.problem.is_some();
        if let Some(sketch) = latest.or(self.sketch.clone()) {
            self.build(sketch);
        }
    }

    pub fn show_buffer(&mut self, name: Option<String>) {
        self.shown_buffer = name;
        self.rebuild();
    }

    pub fn restart(&mut self) {
        self.send(Command::Restart);
        (self.run_up, self.needs_frame) = (None, true);
    }

    /// Lets go of everything that belongs to a lost context.
    pub fn disconnect(&mut self) {
        self.next = self.next.take().or(self.building.take().map(|(sketch, _)| sketch));
        (self.worker, self.shown, self.arrived, self.building, self.ordered_at) = (None, None, None, None, None);
    }

    pub fn reconnect(&mut self, worker: Worker) {
        self.worker = Some(worker);
        if !self.is_stuck || self.next.is_some() {
            self.rebuild();
        }
    }

    /// Keeps the sketch from running again until it changes.
    pub fn quarantine(&mut self) {
        self.is_stuck = true;
        self.last_order = None;
        let error =
            Diagnostic::error("this shader made the driver reset the GPU, so it will not run again until it changes");
        self.fail(error.hint("look for a loop that does not end").into());
    }

    pub fn receive(&mut self, report: Report, log: &mut Vec<LogEntry>) {
        self.waiting_since = None;
        match report {
            Report::Loaded(warnings) => self.built(warnings, log),
            Report::Refused(failure) => {
                self.building = None;
                if !std::mem::take(&mut self.is_superseded) {
                    self.fail(failure);
                }
            }
            Report::Drawn(frame) => {
                self.is_prompt = self.ordered_at.take().is_some_and(|ordered| ordered.elapsed() < PROMPT);
                self.run_up = None;
                if frame.factor < 1.0 && !std::mem::replace(&mut self.has_said_slow, true) {
                    let divisor = 1.0 / frame.factor;
                    log.push(LogEntry::Line(format!("{}: too slow to move at full size, so drawn at 1/{divisor:.0} resolution; it sharpens when paused", self.label)));
                }
                if std::mem::take(&mut self.is_stuck) {
                    self.problem = None;
                }
                self.arrive(frame);
            }
            Report::Sharpened(frame) => self.arrive(frame),
            Report::Dropped => (self.ordered_at, self.needs_frame) = (None, true),
            Report::Failed(failure) => {
                (self.ordered_at, self.is_stuck) = (None, true);
                self.fail(failure);
            }
            Report::Health(warning) => {
                self.blackness = warning;
                self.print_notes(log);
            }
            Report::Lost(_) => {}
        }
        if let Some(next) = self.next.take_if(|_| self.building.is_none()) {
            self.build(next);
        }
    }

    fn built(&mut self, warnings: Vec<Diagnostic>, log: &mut Vec<LogEntry>) {
        let Some((sketch, values)) = self.building.take() else { return };
        // A slider may have moved while it built.
        self.values = self.sketch.as_ref().map_or(values, |old| sketch.inherit(old, &self.values));
        if !std::mem::take(&mut self.is_superseded) && self.problem.take().is_some_and(|(_, due)| due.is_none()) {
            log.push(LogEntry::Line(format!("{}: fixed", self.label)));
        }
        (self.sketch, self.settings, self.load_notes, self.blackness) = (Some(sketch), None, warnings, None);
        (self.needs_frame, self.is_prompt, self.is_stuck, self.cost) = (true, false, false, None);
        self.print_notes(log);
    }

    fn print_notes(&mut self, log: &mut Vec<LogEntry>) {
        let notes = self.notes();
        log.push(LogEntry::Diagnostics(
            notes.iter().filter(|note| !self.printed.contains(&note.message)).cloned().collect(),
        ));
        self.printed = notes.into_iter().map(|note| note.message).collect();
    }

    fn arrive(&mut self, frame: Frame) {
        let is_alike =
            self.shown.as_ref().is_some_and(|shown| shown.texture.size == frame.texture.size) && frame.senses.moves();
        self.cost = Some(self.cost.filter(|_| is_alike).map_or(frame.cost, |cost| (cost * 7 + frame.cost) / 8));
        if let Some(unseen) = self.arrived.replace(frame) {
            self.send(Command::Recycle(unseen.texture));
        }
    }

    /// Puts the frame that has arrived on show. False if none has.
    pub fn promote(&mut self) -> bool {
        let Some(frame) = self.arrived.take() else { return false };
        if let Some(old) = self.shown.replace(frame) {
            self.send(Command::Recycle(old.texture));
        }
        true
    }

    /// Starts showing an error whose grace has run out. False if there is none.
    pub fn announce(&mut self, now: Instant, log: &mut Vec<LogEntry>) -> bool {
        let Some((failure, due)) = self.problem.as_mut().filter(|(_, due)| due.is_some_and(|due| due <= now)) else {
            return false;
        };
        *due = None;
        log.push(LogEntry::Diagnostics(failure.0.clone()));
        true
    }

    pub fn announce_at(&self) -> Option<Instant> {
        self.problem.as_ref()?.1
    }

    pub fn error(&self) -> Option<&Failure> {
        self.problem.as_ref().filter(|(_, due)| due.is_none()).map(|(failure, _)| failure)
    }

    pub fn notes(&self) -> Vec<Diagnostic> {
        let from_sketch = self.sketch.iter().flat_map(|sketch| sketch.notes_with(&self.values));
        self.blackness.iter().cloned().chain(from_sketch).chain(self.load_notes.iter().cloned()).collect()
    }

    /// What goes beside the label: the cost of a frame, and whether the resolution is lowered.
    pub fn caption(&self) -> String {
        let cost = self.cost.map(|cost| format!("{:.1} ms", cost.as_secs_f64() * 1000.0)).unwrap_or_default();
        match &self.shown {
            Some(frame) if frame.factor < 1.0 => format!("1/{:.0} resolution, {cost}", 1.0 / frame.factor),
            None if self.error().is_none() => "compiling".into(),
            _ => cost,
        }
    }

    pub fn senses(&self) -> Senses {
        self.arrived.as_ref().or(self.shown.as_ref()).map(|frame| frame.senses).unwrap_or_default()
    }

    pub fn is_building(&self) -> bool {
        self.building.is_some()
    }

    pub fn has_arrival(&self) -> bool {
        self.arrived.is_some()
    }

    /// When the frame being drawn was ordered, and whether it is expected soon.
    pub fn outstanding(&self) -> Option<(Instant, bool)> {
        self.ordered_at.map(|ordered| (ordered, self.is_prompt))
    }

    /// Whether a frame at `size` would differ from the last. `Some(true)` if it should not wait for the next tick.
    pub fn wants_frame(&self, size: Size, clock: &Clock) -> Option<bool> {
        let is_free =
            self.sketch.is_some() && self.worker.is_some() && self.building.is_none() && self.ordered_at.is_none();
        let Some(last) = &self.last_order else { return (is_free && !self.is_stuck).then_some(true) };
        let (senses, scene) = (self.senses(), &last.scene);
        let differs = self.needs_frame
            || scene.values != self.values
            || (senses.mouse && scene.mouse != self.mouse)
            || (senses.keyboard && scene.keyboard != self.keyboard)
            || (senses.moves() && (!clock.is_paused() || !last.is_paused || scene.moment.time != clock.moment().time));
        (is_free && (scene.size != size || (differs && !self.is_stuck))).then_some(self.needs_frame)
    }

    pub fn order(&mut self, size: Size, clock: &Clock, now: Instant) {
        let mut moment = clock.moment();
        let last = self.last_order.as_ref().map(|last| last.scene.moment);
        let elapsed = last.map(|last| moment.time - last.time).filter(|elapsed| *elapsed > 0.0);
        // A slow pane misses ticks, and its step is all the time since its own last frame.
        moment.delta = elapsed.filter(|_| !clock.is_paused()).unwrap_or(moment.delta);
        // A frame that is drawn again must have the same step as before.
        let moment = last.filter(|last| last.time == moment.time && !self.needs_frame).unwrap_or(moment);
        let scene = Scene {
            moment,
            size,
            values: self.values.clone(),
            mouse: self.mouse,
            keyboard: self.keyboard.clone(),
            ..Scene::default()
        };
        let order = Order { scene, advances: elapsed.is_some(), is_paused: clock.is_paused(), run_up: self.run_up };
        self.send(Command::Draw(Box::new(order.clone())));
        (self.last_order, self.ordered_at, self.needs_frame) = (Some(order), Some(now), false);
        self.mouse.seen();
        self.keyboard.seen();
    }
}
