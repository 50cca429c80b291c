//! How a pane carries out the debugger's commands.

use std::sync::Arc;
use std::time::{Duration, Instant};

use firebox_core::sketch::{Hit, Show, ShowTarget, ValueRange};
use firebox_render::debug::{self, Line, ShownValue};

use super::debugger::{OpenSource, Staleness};
use super::state::Pane;
use crate::session::command::DebugCommand;
use crate::session::shown::Shown;
use crate::session::worker::{Request, Worker};

/// An inline worker answers on the window's own thread.
const INLINE_TIME_LIMIT: Duration = Duration::from_millis(300);

impl Pane {
    /// Carries out `command`, after opening the source if it is closed.
    pub fn handle_debug_command(&mut self, command: DebugCommand) {
        self.update_source();
        match command {
            DebugCommand::ToggleSource => {}
            DebugCommand::Leave => self.leave(),
            DebugCommand::List { pass, file } => self.list(&pass, file.as_deref()),
            DebugCommand::Show(target) => {
                self.show_target(target);
                if let Some((line, source)) = self.shown_line().zip(self.debugger.source.as_mut()) {
                    source.file = line.file;
                }
            }
            DebugCommand::ShowNextLine => self.show_line(self.next_value_line()),
            DebugCommand::ShowPreviousLine => self.show_line(self.previous_value_line()),
            DebugCommand::ToggleCost => {
                self.show_target((!self.shown.is_cost()).then_some(ShowTarget::Cost))
            }
            DebugCommand::SetHit(hit) => self.change_show(|show| show.hit = hit),
            DebugCommand::SetRange(range) => self.change_show(|show| show.range = range),
            DebugCommand::Pick(pixel) => {
                self.debugger.pixel = Some(pixel);
                self.debugger.step = None;
                self.debugger.mark_stale(Staleness::Questions);
                // Quick answers are worth having even while the pointer moves on.
                if self.debugger.waits_for_pause() {
                    self.debugger.cancel_questions();
                }
            }
            DebugCommand::Step(movement) => {
                let trace = self.debugger.trace();
                let event = trace.and_then(|trace| trace.moved(self.debugger.step(), movement));
                self.go_to_event(event);
            }
            DebugCommand::GoToEvent(event) => self.go_to_event(Some(event)),
        }
    }

    /// Says whether the user has picked a pixel or chosen a value, which `Leave` would undo.
    pub fn has_something_to_leave(&self) -> bool {
        let is_users = |show| Some(show) != self.config.show.as_ref();
        self.debugger.pixel.is_some() || self.shown.value().is_some_and(is_users)
    }

    fn leave(&mut self) {
        if self.debugger.step.take().is_some() {
            return;
        }
        if self.shown.value().is_some() {
            return self.show_target(None);
        }
        self.debugger.pixel = None;
        self.debugger.cancel_questions();
    }

    /// Goes back to what the pane was started with.
    pub fn close_debugger(&mut self) {
        let was_open = self.debugger.source.is_some();
        self.debugger.close();
        if was_open && !matches!(self.shown, Shown::Buffer(_)) {
            self.show(self.config.show.clone().into());
        }
    }

    /// Asks the worker about the last frame, if that is due. Call this while the source is on show.
    pub fn update_debugger(&mut self, now: Instant) {
        self.update_source();
        let needs_counts = |value: &ShownValue| value.is_cost || value.may_repeat;
        let has_question =
            self.debugger.pixel.is_some() || self.shown_value().is_some_and(needs_counts);
        let may_ask = has_question && !self.is_busy() && !self.frames.needs_redraw;
        let Some(last) = self.frames.last_request.as_ref().filter(|_| may_ask) else {
            return;
        };
        let is_moving = !last.is_paused && self.dependencies().is_animated();
        let time_limit =
            (!self.worker().is_some_and(Worker::has_thread)).then_some(INLINE_TIME_LIMIT);
        if self.worker.is_some()
            && let Some(questions) = self.debugger.next_questions(now, is_moving, time_limit)
        {
            self.send(Request::Inspect(questions));
        }
    }

    /// Opens the source, or brings it up to date with a save.
    pub(super) fn update_source(&mut self) {
        let Some(sketch) = self.sketch.clone() else {
            return;
        };
        let (pass, file) = match (&self.debugger.source, self.shown_value()) {
            (Some(old), _) if Arc::ptr_eq(&old.sketch, &sketch) => return,
            (Some(old), _) => (
                Some(old.pass_name().to_owned()),
                Some(debug::file_name(&old.sketch, old.file)),
            ),
            (None, Some(value)) => (
                Some(sketch.passes[value.pass].name.clone()),
                value.line.map(|line| debug::file_name(&sketch, line.file)),
            ),
            (None, None) => match &self.shown {
                Shown::Buffer(name) => (Some(name.clone()), None),
                Shown::Image | Shown::Value(_) => (None, None),
            },
        };
        self.debugger.source = Some(OpenSource::new(sketch, pass.as_deref(), file.as_deref()));
        self.debugger.step = None;
        self.debugger.mark_stale(Staleness::Questions);
    }

    fn list(&mut self, pass: &str, file: Option<&str>) {
        let Some(old) = self.debugger.source.take() else {
            return;
        };
        self.debugger.source = Some(OpenSource::new(old.sketch.clone(), Some(pass), file));
        if pass != old.pass_name() {
            self.debugger.step = None;
            self.debugger.mark_stale(Staleness::Questions);
            self.show_target(self.shown.is_cost().then_some(ShowTarget::Cost));
        }
    }

    /// With no target, shows the colour of the pass that is listed.
    fn show_target(&mut self, target: Option<ShowTarget>) {
        let Some(source) = &self.debugger.source else {
            return;
        };
        let pass = source.pass_name().to_owned();
        let is_image = debug::users_passes(&source.sketch).next_back() == Some(source.pass);
        let keeps_range = target != Some(ShowTarget::Cost) && !self.shown.is_cost();
        let kept = self.shown.value().filter(|_| keeps_range);
        let range = kept.map_or(ValueRange::Auto, |show| show.range);
        self.show(match target {
            Some(target) => Shown::Value(Show {
                target,
                hit: Hit::Last,
                range,
                pass: Some(pass),
            }),
            None if is_image => Shown::Image,
            None => Shown::Buffer(pass),
        });
    }

    fn change_show(&mut self, change: impl FnOnce(&mut Show)) {
        if let Some(mut show) = self.shown.value().cloned() {
            change(&mut show);
            self.show(Shown::Value(show));
        }
    }

    fn show_line(&mut self, line: Option<Line>) {
        if let Some((line, source)) = line.zip(self.debugger.source.as_ref()) {
            self.show_target(Some(ShowTarget::Line(line.reference(&source.sketch))));
        }
    }

    /// Gives the line whose value is shown, or has been asked for.
    pub fn shown_line(&self) -> Option<Line> {
        let line = self.shown.value()?.target.line()?;
        let file = debug::find_file(self.sketch.as_ref()?, line.file.as_deref()).ok()?;
        let number = line.number;
        Some(Line { file, number })
    }

    /// With none on show, the walk starts at the top of the entry function.
    fn next_value_line(&self) -> Option<Line> {
        let source = self.debugger.source.as_ref()?;
        let first = match self.shown_line().filter(|line| line.file == source.file) {
            Some(shown) => shown.number + 1,
            None => source.entry_line().map_or(1, |line| line.number),
        };
        let mut lines = source.value_lines.keys().copied();
        lines.find(|line| line.file == source.file && line.number >= first)
    }

    fn previous_value_line(&self) -> Option<Line> {
        let source = self.debugger.source.as_ref()?;
        let shown = self.shown_line().filter(|line| line.file == source.file);
        let end = shown.map_or(usize::MAX, |line| line.number);
        let mut lines = source.value_lines.keys().copied();
        lines.rfind(|line| line.file == source.file && line.number < end)
    }

    fn go_to_event(&mut self, event: Option<usize>) {
        self.debugger.step = event;
        if let Some(event) = self.debugger.step()
            && let Some(file) = self
                .debugger
                .trace()
                .map(|each| each.site_of(event).span.file)
            && let Some(source) = &mut self.debugger.source
        {
            source.file = file;
        }
    }
}
