//! One pane, as the front end's thread knows it: its sketch, and the saves on their way to it.

mod frames;
mod notices;

use std::sync::Arc;
use std::sync::mpsc::channel;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

pub use frames::PROMPT;
pub use notices::LogEntry;

use self::frames::Frames;
use self::notices::{Cause, Notices};
use super::worker::{Command, Report, Worker};
use crate::diagnostic::{Diagnostic, Failure};
use crate::dialect::Shader;
use crate::lineup::Seat;
use crate::player::{Keyboard, Mouse, Timeline};
use crate::sketch::{Settings, Shelf, Sketch, Values};

/// A driver cannot be interrupted while it compiles. A save that has waited behind it this long gets a new thread.
const OVERTAKE_AFTER: Duration = Duration::from_secs(1);

pub struct Pane {
    pub seat: Seat,
    pub shader: Shader,
    /// A pinned pane no longer follows its file.
    pub is_pinned: bool,
    /// The last that built.
    pub sketch: Option<Arc<Sketch>>,
    pub values: Values,
    shelf: Shelf,
    /// The buffer shown in place of the image.
    pub shown_buffer: Option<String>,
    pub mouse: Mouse,
    pub keyboard: Keyboard,
    pub notices: Notices,
    frames: Frames,

    /// `None` while there is no context to draw with.
    pub worker: Option<Worker>,
    building: Option<Arc<Sketch>>,
    /// Saved while another was building.
    next: Option<Arc<Sketch>>,
    /// When the latest sketch came, until the worker shows a sign of life.
    waiting_since: Option<Instant>,
    /// Whether a later save than the one that is building has failed.
    is_superseded: bool,
}

impl Pane {
    /// `start` is the time that any buffers are played up to.
    pub fn new(seat: Seat, shader: Shader, start: f64, worker: Worker) -> Self {
        Self {
            seat,
            shader,
            is_pinned: false,
            sketch: None,
            values: Values::new(),
            shelf: Shelf::default(),
            shown_buffer: None,
            mouse: Mouse::default(),
            keyboard: Keyboard::default(),
            notices: Notices::default(),
            frames: Frames { run_up: Some(Timeline::at(start)), ..Frames::default() },
            worker: Some(worker),
            building: None,
            next: None,
            waiting_since: None,
            is_superseded: false,
        }
    }

    /// A pane that goes on with this one's program, values and buffers.
    pub fn pinned(&self, worker: Worker) -> Option<Self> {
        let seat = Seat { label: format!("{} (pinned)", self.seat.label), ..Seat::default() };
        let mut pin = Self {
            is_pinned: true,
            sketch: self.sketch.clone(),
            values: self.values.clone(),
            shown_buffer: self.shown_buffer.clone(),
            mouse: self.mouse,
            keyboard: self.keyboard.clone(),
            notices: self.notices.quiet_copy(),
            frames: Frames { last_order: self.frames.last_order.clone(), ..Frames::default() },
            ..Self::new(seat, self.shader.clone(), 0.0, worker)
        };
        pin.build(self.sketch.clone()?);
        let (heir, bequest) = channel();
        self.send(Command::Bequeath(heir));
        pin.send(Command::Inherit(bequest));
        Some(pin)
    }

    pub fn follows(&self, shader: &Shader) -> bool {
        self.shader == *shader && !self.is_pinned
    }

    fn send(&self, command: Command) {
        if let Some(worker) = &self.worker {
            worker.send(command);
        }
    }

    /// Takes the outcome of a load.
    pub fn offer(&mut self, outcome: Result<Arc<Sketch>, Failure>) {
        self.next = None;
        self.is_superseded = outcome.is_err() && self.is_building();
        match outcome {
            Ok(sketch) => {
                self.waiting_since = (self.is_building() || self.outstanding().is_some()).then(Instant::now);
                self.build(sketch);
            }
            Err(failure) => self.fail(failure, Cause::Save),
        }
    }

    fn fail(&mut self, failure: Failure, cause: Cause) {
        self.notices.raise(failure.in_file(self.shader.path()), cause);
    }

    /// The values that `sketch` would run with, and what would be left on the shelf.
    fn values_for(&self, sketch: &Sketch) -> Result<(Values, Shelf), Failure> {
        let mut shelf = self.shelf.clone();
        let Some(old) = &self.sketch else { return Ok((self.seat.settings.values(sketch)?, shelf)) };
        // The pane is labelled with its swept values, so a new default must not take their place.
        let mut values =
            Settings { preset: None, assignments: self.seat.swept.clone() }.values(sketch).unwrap_or_default();
        values.retain(|name, _| self.values.contains_key(name));
        values.extend(shelf.carry(old, &self.values, sketch));
        Ok((values, shelf))
    }

    fn build(&mut self, sketch: Arc<Sketch>) {
        if self.is_building() || self.worker.is_none() {
            self.next = Some(sketch);
            return;
        }
        let values = match self.values_for(&sketch) {
            Ok((values, _)) => values,
            Err(failure) => return self.fail(failure, Cause::Save),
        };
        if !self.is_superseded {
            self.notices.withdraw();
        }
        let showing = self.shown_buffer.as_ref().and_then(|name| sketch.showing(name));
        self.shown_buffer.take_if(|_| showing.is_none());
        self.send(Command::Load(showing.map_or(sketch.clone(), Arc::new), values));
        self.building = Some(sketch);
    }

    /// Builds the latest good sketch again, leaving any error about a later save standing.
    fn rebuild(&mut self) {
        let latest = self.next.take().or(self.building.clone());
        self.is_superseded |= latest.is_none() && self.notices.has_problem();
        if let Some(sketch) = latest.or(self.sketch.clone()) {
            self.build(sketch);
        }
    }

    pub fn is_building(&self) -> bool {
        self.building.is_some()
    }

    pub fn show_buffer(&mut self, name: Option<String>) {
        self.shown_buffer = name;
        self.rebuild();
    }

    pub fn restart(&mut self) {
        self.send(Command::Restart);
        (self.frames.run_up, self.frames.is_needed) = (None, true);
    }

    /// When to give up on the worker, if a save is waiting for it.
    pub fn overtake_at(&self) -> Option<Instant> {
        self.waiting_since.map(|since| since + OVERTAKE_AFTER)
    }

    /// Goes on with `worker`, if there is one to be had, and gives the old one's thread, which ends in its own time.
    pub fn overtake(&mut self, worker: Option<Worker>) -> Option<JoinHandle<()>> {
        self.waiting_since = None;
        let (worker, old, shown) = (worker?, self.worker.take(), self.frames.shown.take());
        self.disconnect();
        self.frames.shown = shown;
        self.reconnect(worker);
        old.map(|old| old.thread)
    }

    /// Lets go of the worker, and of everything that it made.
    pub fn disconnect(&mut self) {
        self.next = self.next.take().or(self.building.clone());
        (self.worker, self.building) = (None, None);
        (self.frames.shown, self.frames.arrived, self.frames.ordered_at) = (None, None, None);
    }

    pub fn reconnect(&mut self, worker: Worker) {
        self.worker = Some(worker);
        if !self.frames.is_stuck || self.next.is_some() {
            self.rebuild();
        }
    }

    /// Keeps the sketch from running again until it changes.
    pub fn quarantine(&mut self) {
        (self.frames.is_stuck, self.frames.last_order) = (true, None);
        let error =
            Diagnostic::error("this shader made the driver reset the GPU, so it will not run again until it changes");
        self.fail(error.hint("look for a loop that does not end").into(), Cause::Draw);
    }

    pub fn receive(&mut self, report: Report, log: &mut Vec<LogEntry>) {
        self.waiting_since = None;
        let label = &self.seat.label;
        match report {
            Report::Loaded(warnings) => self.built(warnings, log),
            Report::Refused(failure) => {
                self.building = None;
                if !std::mem::take(&mut self.is_superseded) {
                    self.fail(failure, Cause::Save);
                }
            }
            Report::Drawn(frame) => {
                self.frames.is_prompt = self.frames.ordered_at.take().is_some_and(|ordered| ordered.elapsed() < PROMPT);
                (self.frames.run_up, self.frames.is_stuck) = (None, false);
                self.notices.resolve(&[Cause::Draw]);
                if frame.factor < 1.0 {
                    let divisor = 1.0 / frame.factor;
                    self.notices.say_slow(format!("{label}: too slow to move at full size, so drawn at 1/{divisor:.0} resolution; it sharpens when paused"), log);
                }
                self.arrive(frame);
            }
            Report::Sharpened(frame) => self.arrive(frame),
            Report::Overdue => {
                self.frames.is_overdue = true;
                self.notices.say_slow(
                    format!(
                        "{label}: a frame takes seconds, so it is drawn in slices; `--scale 0.25` would be quicker"
                    ),
                    log,
                );
            }
            Report::Dropped => (self.frames.ordered_at, self.frames.is_needed) = (None, true),
            Report::Failed(failure) => {
                (self.frames.ordered_at, self.frames.is_stuck) = (None, true);
                self.fail(failure, Cause::Draw);
            }
            Report::Health(warning) => {
                self.notices.blackness = warning;
                self.notices.print(self.notes(), log);
            }
            Report::Lost(_) => {}
        }
        if let Some(next) = self.next.take_if(|_| self.building.is_none()) {
            self.build(next);
        }
    }

    fn built(&mut self, warnings: Vec<Diagnostic>, log: &mut Vec<LogEntry>) {
        let Some(sketch) = self.building.take() else { return };
        // Worked out again, since a slider may have moved while it built.
        (self.values, self.shelf) = self.values_for(&sketch).unwrap_or_default();
        if !std::mem::take(&mut self.is_superseded) && self.notices.resolve(&[Cause::Save, Cause::Draw]) {
            log.push(LogEntry::Line(format!("{}: fixed", self.seat.label)));
        }
        (self.sketch, self.notices.from_device, self.notices.blackness) = (Some(sketch), warnings, None);
        let frames = &mut self.frames;
        (frames.is_needed, frames.is_prompt, frames.is_stuck, frames.cost) = (true, false, false, None);
        self.notices.print(self.notes(), log);
    }

    pub fn notes(&self) -> Vec<Diagnostic> {
        let from_sketch = self.sketch.iter().flat_map(|sketch| sketch.notes_with(&self.values));
        self.notices
            .blackness
            .iter()
            .cloned()
            .chain(from_sketch)
            .chain(self.notices.from_device.iter().cloned())
            .collect()
    }
}
