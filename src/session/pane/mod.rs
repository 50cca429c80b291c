//! One pane, as the front end's thread knows it: its sketch, and the saves on their way to it.

mod frames;
mod notices;
mod saves;

use std::sync::Arc;
use std::sync::mpsc::channel;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

pub use frames::PROMPT;
pub use notices::LogEntry;

use self::frames::Frames;
use self::notices::{Cause, Notices};
use self::saves::Saves;
use super::worker::{Command, Report, Worker};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::load::{PaneConfig, Shader};
use crate::player::{Keyboard, Mouse, Timeline};
use crate::sketch::{SavedValues, Settings, Sketch, Values};

/// A driver cannot be interrupted while it compiles. A save that has waited behind it this long gets a new thread.
const OVERTAKE_AFTER: Duration = Duration::from_secs(1);

pub struct Pane {
    pub config: PaneConfig,
    pub shader: Shader,
    /// A pinned pane no longer follows its file.
    pub is_pinned: bool,
    /// The last that built.
    pub sketch: Option<Arc<Sketch>>,
    pub values: Values,
    saved_values: SavedValues,
    /// The buffer shown in place of the image.
    pub shown_buffer: Option<String>,
    pub mouse: Mouse,
    pub keyboard: Keyboard,
    pub notices: Notices,
    frames: Frames,

    /// `None` while there is no context to draw with.
    pub worker: Option<Worker>,
    saves: Saves,
    /// When the latest sketch came, until the worker shows a sign of life.
    waiting_since: Option<Instant>,
    /// Whether its worker has panicked since the last save.
    has_crashed: bool,
    /// Whether its sketch must not be built again, because it reset the GPU or crashed twice.
    is_stopped: bool,
}

impl Pane {
    /// `start` is the time that any buffers are played up to.
    pub fn new(config: PaneConfig, shader: Shader, start: f64, worker: Worker) -> Self {
        Self {
            config,
            shader,
            is_pinned: false,
            sketch: None,
            values: Values::new(),
            saved_values: SavedValues::default(),
            shown_buffer: None,
            mouse: Mouse::default(),
            keyboard: Keyboard::default(),
            notices: Notices::default(),
            frames: Frames {
                run_up: Some(Timeline::at(start)),
                ..Frames::default()
            },
            worker: Some(worker),
            saves: Saves::default(),
            waiting_since: None,
            has_crashed: false,
            is_stopped: false,
        }
    }

    /// A pane that goes on with this one's program, values and buffers.
    pub fn pinned(&self, worker: Worker) -> Option<Self> {
        let config = PaneConfig {
            label: format!("{} (pinned)", self.config.label),
            ..PaneConfig::default()
        };
        let mut pin = Self {
            is_pinned: true,
            sketch: self.sketch.clone(),
            values: self.values.clone(),
            shown_buffer: self.shown_buffer.clone(),
            mouse: self.mouse,
            keyboard: self.keyboard.clone(),
            notices: self.notices.quiet_copy(),
            frames: Frames {
                last_order: self.frames.last_order.clone(),
                ..Frames::default()
            },
            ..Self::new(config, self.shader.clone(), 0.0, worker)
        };
        pin.offer(Ok(self.sketch.clone()?));
        let (sender, receiver) = channel();
        self.send(Command::SendBuffers(sender));
        pin.send(Command::ReceiveBuffers(receiver));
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
        match outcome {
            Ok(sketch) => {
                let is_busy = self.is_building() || self.outstanding().is_some();
                let can_be_overtaken = self.worker.as_ref().is_some_and(Worker::has_thread);
                self.waiting_since = (is_busy && can_be_overtaken).then(Instant::now);
                self.has_crashed = false;
                self.notices.crash = None;
                self.saves.add(sketch);
                self.build_next();
            }
            Err(failure) => {
                self.saves.add_broken();
                self.fail(failure, Cause::Save);
            }
        }
    }

    fn fail(&mut self, failure: Failure, cause: Cause) {
        self.notices
            .raise(failure.in_file(self.shader.path()), cause);
    }

    /// The values that `sketch` would run with, and what would be left on the saved values.
    fn values_for(&self, sketch: &Sketch) -> Result<(Values, SavedValues), Failure> {
        let mut saved_values = self.saved_values.clone();
        let Some(old) = &self.sketch else {
            return Ok((self.config.settings.values(sketch)?, saved_values));
        };
        // The pane is labelled with its swept values, so a new default must not take their place.
        let mut values = Settings {
            preset: None,
            assignments: self.config.swept.clone(),
        }
        .values(sketch)
        .unwrap_or_default();
        values.retain(|name, _| self.values.contains_key(name));
        values.extend(saved_values.carry(old, &self.values, sketch));
        Ok((values, saved_values))
    }

    /// Hands the worker the save that is next, if it is free for one.
    fn build_next(&mut self) {
        while self.worker.is_some()
            && let Some(save) = self.saves.begin_next()
        {
            let values = match self.values_for(&save.sketch) {
                Ok((values, _)) => values,
                Err(failure) => {
                    self.refused(failure);
                    continue;
                }
            };
            if self.saves.is_newest(&save) {
                self.notices.withdraw();
            }
            let showing = self
                .shown_buffer
                .as_ref()
                .and_then(|name| save.sketch.showing(name));
            self.shown_buffer.take_if(|_| showing.is_none());
            self.send(Command::Load(showing.map_or(save.sketch, Arc::new), values));
        }
    }

    fn refused(&mut self, failure: Failure) {
        if self
            .saves
            .refused()
            .is_some_and(|save| self.saves.is_newest(&save))
        {
            self.fail(failure, Cause::Save);
        }
    }

    /// Builds the latest good sketch again, leaving any error about a later save standing.
    fn rebuild(&mut self) {
        self.saves.repeat(self.sketch.clone());
        self.build_next();
    }

    pub fn is_building(&self) -> bool {
        self.saves.is_building()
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

    /// Lets the save wait for the worker that it has.
    pub fn keep_waiting(&mut self) {
        self.waiting_since = None;
    }

    /// Goes on with `worker`, leaving the picture on show. Gives the old one's thread, which ends in its own time.
    pub fn replace_worker(&mut self, worker: Worker) -> Option<JoinHandle<()>> {
        let (old, shown) = (self.worker.take(), self.frames.shown.take());
        self.disconnect();
        self.frames.shown = shown;
        self.reconnect(worker);
        old?.dismiss()
    }

    /// Lets go of the worker, and of everything that it made.
    pub fn disconnect(&mut self) {
        self.saves.abandon_build();
        self.worker = None;
        self.waiting_since = None;
        self.frames.shown = None;
        self.frames.arrived = None;
        self.frames.ordered_at = None;
    }

    pub fn reconnect(&mut self, worker: Worker) {
        self.worker = Some(worker);
        if self.is_stopped {
            self.build_next()
        } else {
            self.rebuild()
        }
    }

    /// Takes note that the worker has panicked. The sketch gets one more try, and then waits for a change.
    pub fn crashed(&mut self, message: &str, log: &mut Vec<LogEntry>) {
        let hint = "this is a fault in firebox or in the driver; please report it with the output of `firebox doctor`";
        if std::mem::replace(&mut self.has_crashed, true) {
            self.saves.refused();
            let message =
                format!("drawing crashed again, so this pane waits for the next save: {message}");
            return self.stop(Diagnostic::error(message).hint(hint));
        }
        let warning =
            Diagnostic::warning(format!("drawing crashed, and was started again: {message}"));
        self.notices.crash = Some(warning.hint(hint).in_file(self.shader.path()));
        self.notices.print(self.notes(), log);
    }

    fn stop(&mut self, error: Diagnostic) {
        self.is_stopped = true;
        self.frames.is_stuck = true;
        self.frames.last_order = None;
        self.fail(error.into(), Cause::Draw);
    }

    /// Keeps the sketch from running again until it changes.
    pub fn quarantine(&mut self) {
        let error = Diagnostic::error(
            "this shader made the driver reset the GPU, so it will not run again until it changes",
        );
        self.stop(error.hint("look for a loop that does not end"));
    }

    pub fn receive(&mut self, report: Report, log: &mut Vec<LogEntry>) {
        self.waiting_since = None;
        let label = &self.config.label;
        match report {
            Report::Loaded(warnings) => self.built(warnings, log),
            Report::Refused(failure) => self.refused(failure),
            Report::Drawn(frame) => {
                self.frames.is_prompt = self
                    .frames
                    .ordered_at
                    .take()
                    .is_some_and(|ordered| ordered.elapsed() < PROMPT);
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
            // The session replaces the worker.
            Report::Ended(_) => return,
        }
        self.build_next();
    }

    fn built(&mut self, warnings: Vec<Diagnostic>, log: &mut Vec<LogEntry>) {
        let Some(save) = self.saves.built() else {
            return;
        };
        let (is_newest, sketch) = (self.saves.is_newest(&save), save.sketch);
        // Worked out again, since a slider may have moved while it built.
        (self.values, self.saved_values) = self.values_for(&sketch).unwrap_or_default();
        if is_newest && self.notices.resolve(&[Cause::Save, Cause::Draw]) {
            log.push(LogEntry::Line(format!("{}: fixed", self.config.label)));
        }
        (
            self.sketch,
            self.notices.from_device,
            self.notices.blackness,
        ) = (Some(sketch), warnings, None);
        self.is_stopped = false;
        let frames = &mut self.frames;
        (
            frames.is_needed,
            frames.is_prompt,
            frames.is_stuck,
            frames.cost,
        ) = (true, false, false, None);
        self.notices.print(self.notes(), log);
    }

    pub fn notes(&self) -> Vec<Diagnostic> {
        let from_sketch = self
            .sketch
            .iter()
            .flat_map(|sketch| sketch.notes_with(&self.values));
        self.notices
            .crash
            .iter()
            .chain(&self.notices.blackness)
            .cloned()
            .chain(from_sketch)
            .chain(self.notices.from_device.iter().cloned())
            .collect()
    }
}
