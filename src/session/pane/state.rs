//! What a pane holds, and how a save becomes its running sketch.

use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::Instant;

use firebox_core::load::Shader;
use firebox_core::rewrite::numbers::NumberEdits;
use firebox_core::sketch::{Parameter, SavedValues, Settings, Show, Sketch, Values};
use firebox_glsl::diagnostic::{Diagnostic, Failure};
use firebox_render::debug::{self, ShownValue};
use firebox_render::player::{Keyboard, Mouse};

use super::build_queue::BuildQueue;
use super::debugger::{Debugger, Staleness};
use super::frames::Frames;
use super::notices::{Cause, Notices};
use crate::request::PaneConfig;
use crate::session::log::Log;
use crate::session::shown::Shown;
use crate::session::worker::{Build, Built, Request, Worker};

/// A `Pane` is one shader on show, with its values, its frames and its worker.
pub struct Pane {
    pub config: PaneConfig,
    pub shader: Shader,
    /// A pinned pane no longer follows its file.
    pub is_pinned: bool,
    /// This is the last sketch that built.
    pub sketch: Option<Arc<Sketch>>,
    pub values: Values,
    saved_values: SavedValues,
    /// A line in it is one of `sketch`.
    pub shown: Shown,
    /// This is what came of the last value that was asked for.
    shown_value: Option<Result<ShownValue, Failure>>,
    pub debugger: Debugger,
    /// These are the numbers of `sketch` that the user has dragged.
    pub numbers: NumberEdits,
    /// This says whether `shown` or `numbers` has changed since the last build began.
    needs_rebuild: bool,
    /// This says whether the worker has been told that this is the pane that is being worked on.
    pub(super) expects_edits: bool,
    pub mouse: Mouse,
    pub keyboard: Keyboard,

    pub(super) notices: Notices,
    pub(super) frames: Frames,
    pub(super) builds: BuildQueue,

    /// This is `None` while there is no context to draw with.
    pub(super) worker: Option<Worker>,
    /// This is set when a save finds the worker busy, until the worker next reports.
    pub(super) save_waiting_since: Option<Instant>,
    /// This says whether a worker has panicked since the last save.
    pub(super) has_crashed: bool,
    /// This says whether the sketch must not be built again, because it reset the GPU or crashed twice.
    pub(super) is_sketch_disabled: bool,
}

impl Pane {
    /// Makes a pane with no sketch. Any buffers are played up to `start_time` before its first frame.
    pub fn new(config: PaneConfig, shader: Shader, start_time: f64, worker: Worker) -> Self {
        Self {
            shown: config.show.clone().into(),
            config,
            shader,
            is_pinned: false,
            sketch: None,
            values: Values::new(),
            saved_values: SavedValues::default(),
            shown_value: None,
            debugger: Debugger::default(),
            numbers: NumberEdits::new(),
            needs_rebuild: false,
            expects_edits: false,
            mouse: Mouse::default(),
            keyboard: Keyboard::default(),
            notices: Notices::default(),
            frames: Frames::starting_at(start_time),
            builds: BuildQueue::default(),
            worker: Some(worker),
            save_waiting_since: None,
            has_crashed: false,
            is_sketch_disabled: false,
        }
    }

    /// Gives a pane that goes on with this one's sketch, values and buffers. It gives `None` if there is no
    /// sketch yet.
    pub fn pinned_copy(&self, worker: Worker) -> Option<Self> {
        let sketch = self.sketch.clone()?;
        let config = PaneConfig {
            label: format!("{} (pinned)", self.config.label),
            ..PaneConfig::default()
        };
        let mut copy = Self {
            is_pinned: true,
            sketch: Some(sketch.clone()),
            values: self.values.clone(),
            shown: self.shown.clone(),
            numbers: self.numbers.clone(),
            mouse: self.mouse,
            keyboard: self.keyboard.clone(),
            notices: self.notices.for_pinned_copy(),
            frames: self.frames.for_pinned_copy(),
            ..Self::new(config, self.shader.clone(), 0.0, worker)
        };
        copy.handle_load(Ok(sketch));
        let (sender, receiver) = channel();
        self.send(Request::SendBuffers(sender));
        copy.send(Request::ReceiveBuffers(receiver));
        Some(copy)
    }

    /// Says whether a save of `shader` reloads this pane.
    pub fn follows(&self, shader: &Shader) -> bool {
        self.shader == *shader && !self.is_pinned
    }

    /// Finds a parameter of the running sketch.
    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.sketch.as_ref()?.parameter(name)
    }

    /// Gives the worker, unless there is no context to draw with.
    pub fn worker(&self) -> Option<&Worker> {
        self.worker.as_ref()
    }

    /// Sends `request` to the worker, if there is one.
    pub(super) fn send(&self, request: Request) {
        if let Some(worker) = &self.worker {
            worker.send(request);
        }
    }

    /// Says whether the worker has a save to build.
    pub fn is_building(&self) -> bool {
        self.builds.is_building()
    }

    /// Says whether the worker is drawing a frame, or cannot because it is building a sketch.
    pub fn is_busy(&self) -> bool {
        (self.is_building() && !self.builds.is_in_background) || self.frames.is_drawing()
    }

    /// Queues a save that loaded, or sets the error of one that did not.
    pub fn handle_load(&mut self, outcome: Result<Arc<Sketch>, Failure>) {
        match outcome {
            Ok(sketch) => {
                // An inline worker runs on this very thread, so replacing it would gain nothing.
                let may_stall = (self.is_busy() || self.is_building() || self.debugger.is_asking())
                    && self.worker().is_some_and(Worker::has_thread);
                self.save_waiting_since = may_stall.then(Instant::now);
                self.has_crashed = false;
                self.notices.crash_warning = None;
                self.builds.add(sketch);
                self.build_next();
            }
            Err(failure) => {
                self.builds.add_broken();
                self.set_error(failure, Cause::Save);
            }
        }
    }

    /// Changes what the pane draws of its sketch, which takes a build.
    pub fn show(&mut self, shown: Shown) {
        if shown != self.shown {
            self.shown = shown;
            self.needs_rebuild = true;
            self.build_next();
        }
    }

    /// Replaces the dragged numbers, which takes a build.
    pub fn set_numbers(&mut self, numbers: NumberEdits) {
        if numbers != self.numbers {
            self.numbers = numbers;
            self.needs_rebuild = true;
            self.build_next();
        }
    }

    /// Has quick programs compiled ahead of the first edit.
    pub fn expect_edits(&mut self) {
        if !self.is_pinned && self.worker.is_some() && !self.expects_edits {
            self.expects_edits = true;
            self.send(Request::ExpectEdits);
        }
    }

    /// Gives the value that the pane draws in place of its colour.
    pub fn shown_value(&self) -> Option<&ShownValue> {
        self.shown_value.as_ref()?.as_ref().ok()
    }

    /// Gives the label, after that of any value on show.
    pub fn title(&self) -> String {
        let mut label = self.config.label.clone();
        if !self.numbers.is_empty() {
            label += " (numbers changed)";
        }
        match self.shown_value().zip(self.sketch.as_ref()) {
            Some((value, sketch)) => value.title(sketch, &label),
            None => label,
        }
    }

    /// Builds the latest good sketch again. An error about a later save stays on show.
    pub(super) fn rebuild(&mut self) {
        self.builds.requeue(self.sketch.clone());
        self.build_next();
    }

    /// Sends the worker the next save to build, if it is free for one.
    pub(super) fn build_next(&mut self) {
        // A build cancels a frame, so under a drag each waits until the last has been seen.
        let awaits_frame = (self.frames.is_drawing() || self.frames.needs_redraw)
            && !self.frames.is_overdue
            && !self.frames.has_failed;
        if self.needs_rebuild && !self.is_building() && !awaits_frame {
            self.builds.requeue(self.sketch.clone());
        }
        while self.worker.is_some()
            && let Some(save) = self.builds.start_next()
        {
            let values = match self.values_for(&save.sketch) {
                Ok((values, _)) => values,
                Err(failure) => {
                    self.handle_build_failure(failure);
                    continue;
                }
            };
            if self.builds.is_newest(&save) {
                self.notices.cancel_unshown_error();
            }
            self.debugger.cancel_questions();
            self.needs_rebuild = false;
            self.send(Request::Build(Box::new(Build {
                shown: self.shown_in(&save.sketch),
                numbers: self.numbers_in(&save.sketch),
                sketch: save.sketch,
                values,
            })));
        }
    }

    /// Gives what `shown` would be if `sketch` became the running one.
    fn shown_in(&self, sketch: &Arc<Sketch>) -> Shown {
        match &self.shown {
            Shown::Buffer(name) if sketch.showing(name).is_none() => Shown::Image,
            Shown::Value(show) => Shown::Value(self.followed(show, sketch)),
            same => same.clone(),
        }
    }

    /// Gives what `numbers` would be if `sketch` became the running one. Those on lines that have changed are
    /// lost to the file's.
    fn numbers_in(&self, sketch: &Arc<Sketch>) -> NumberEdits {
        let Some(old) = self.sketch.as_ref().filter(|old| !Arc::ptr_eq(old, sketch)) else {
            return self.numbers.clone();
        };
        let follow = |(&span, text): (_, &String)| {
            Some((debug::follow_span(span, old, sketch)?, text.clone()))
        };
        self.numbers.iter().filter_map(follow).collect()
    }

    fn followed(&self, show: &Show, sketch: &Arc<Sketch>) -> Show {
        match &self.sketch {
            Some(old) if !Arc::ptr_eq(old, sketch) => debug::follow(show, old, sketch),
            _ => show.clone(),
        }
    }

    /// Gives what `values` and `saved_values` would be if `sketch` became the running one.
    fn values_for(&self, sketch: &Sketch) -> Result<(Values, SavedValues), Failure> {
        let mut saved_values = self.saved_values.clone();
        let Some(old_sketch) = &self.sketch else {
            return Ok((self.config.settings.values(sketch)?, saved_values));
        };
        // The pane is labelled with its swept values, so a new default must not take their place.
        let swept = Settings {
            preset: None,
            assignments: self.config.swept.clone(),
        };
        let mut values = swept.values(sketch).unwrap_or_default();
        values.retain(|name, _| self.values.contains_key(name));
        values.extend(saved_values.carry(old_sketch, &self.values, sketch));
        Ok((values, saved_values))
    }

    /// Ends the build, and sets its error if the file still has that text.
    pub(super) fn handle_build_failure(&mut self, failure: Failure) {
        if let Some(save) = self.builds.finish_with_failure()
            && self.builds.is_newest(&save)
        {
            self.set_error(failure, Cause::Save);
        }
    }

    /// Makes the save that has built the running sketch, and carries the user's changes over to it.
    pub(super) fn handle_build_success(&mut self, built: Built, log: &mut Log) {
        let Some(save) = self.builds.finish_with_success() else {
            return;
        };
        // The values are worked out again, since a slider may have moved during the build.
        (self.values, self.saved_values) = self.values_for(&save.sketch).unwrap_or_default();
        if self.builds.is_newest(&save) {
            let was_logged = self.notices.clear_error(&[Cause::Save, Cause::Draw]);
            if was_logged {
                log.add_line(format!("{}: fixed", self.config.label));
            }
        }
        self.shown = self.shown_in(&save.sketch);
        let initial_show = self.config.show.as_ref();
        self.config.show = initial_show.map(|show| self.followed(show, &save.sketch));
        self.numbers = self.numbers_in(&save.sketch);
        self.shown_value = built.shown_value;
        self.sketch = Some(save.sketch);
        self.debugger.mark_stale(Staleness::Questions);

        self.is_sketch_disabled = false;
        self.frames.reset_for_new_sketch();
        self.notices.device_warnings = built.warnings;
        self.notices.black_warning = None;
        self.log_new_notes(log);
    }

    /// Gives the error on show: of the last save, or else of the value that was asked for.
    pub fn error(&self) -> Option<&Failure> {
        self.notices.shown_error().or(self.show_error())
    }

    fn show_error(&self) -> Option<&Failure> {
        self.shown_value.as_ref()?.as_ref().err()
    }

    /// Sets the pane's error, which is put down to its file if it has no place.
    pub(super) fn set_error(&mut self, failure: Failure, cause: Cause) {
        let failure = failure.in_file(self.shader.path());
        self.notices.set_error(failure, cause);
    }

    /// Says when an error that is being held back is to be shown.
    pub fn error_due_at(&self) -> Option<Instant> {
        self.notices.error_due_at()
    }

    /// Shows and logs an error that has been held back for long enough, and says whether there was one.
    pub fn show_error_if_due(&mut self, now: Instant, log: &mut Log) -> bool {
        self.notices.show_error_if_due(now, log)
    }

    /// Gives the warnings and notes about the running sketch, the most important first.
    pub fn notes(&self) -> Vec<Diagnostic> {
        let mut notes = Vec::new();
        notes.extend(self.notices.crash_warning.clone());
        notes.extend(self.notices.black_warning.clone());
        if let Some(sketch) = &self.sketch {
            notes.extend(sketch.notes_with(&self.values));
        }
        notes.extend(self.notices.device_warnings.iter().cloned());
        notes
    }

    /// Logs the notes, and any error of a shown value, that have not been logged.
    pub(super) fn log_new_notes(&mut self, log: &mut Log) {
        let mut notes = self.notes();
        notes.extend(self.show_error().iter().flat_map(|error| error.0.clone()));
        self.notices.log_new_notes(notes, log);
    }
}
