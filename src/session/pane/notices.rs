//! A pane's error and warnings, and which of them have been logged.

use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::{Diagnostic, Failure};

use crate::session::log::Log;

/// A file that is saved in two writes is broken in between, so an error is held back for this long.
const ERROR_DELAY: Duration = Duration::from_millis(60);

/// A `Cause` says which step a pane's error came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The latest save did not build.
    Save,
    /// The running sketch could not be drawn.
    Draw,
}

struct PaneError {
    failure: Failure,
    cause: Cause,
    /// This says when to show it. It is `None` once it is on show.
    due_at: Option<Instant>,
}

/// `Notices` holds a pane's error and warnings, and remembers which have been logged.
#[derive(Default)]
pub struct Notices {
    error: Option<PaneError>,
    /// This is the cause of the last error in the log, until an error of that cause is cleared.
    logged_cause: Option<Cause>,
    /// This is what the sketch has to do without on this GPU.
    pub device_warnings: Vec<Diagnostic>,
    /// This says why the picture is black.
    pub black_warning: Option<Diagnostic>,
    /// This says that the worker had to be started again.
    pub crash_warning: Option<Diagnostic>,
    /// These are the messages of the notes that have been logged, so that every save does not repeat them.
    logged_notes: Vec<String>,
    pub has_logged_slowness: bool,
}

impl Notices {
    /// Starts the notices of a pinned copy, which need not repeat what its original has logged.
    pub fn for_pinned_copy(&self) -> Self {
        Self {
            logged_notes: self.logged_notes.clone(),
            has_logged_slowness: self.has_logged_slowness,
            ..Self::default()
        }
    }

    /// Replaces the error, and holds the new one back for a moment.
    pub fn set_error(&mut self, failure: Failure, cause: Cause) {
        // What is wrong with the file matters more than what is wrong with an older version of it.
        let current_cause = self.error.as_ref().map(|error| error.cause);
        if cause == Cause::Draw && current_cause == Some(Cause::Save) {
            return;
        }
        self.error = Some(PaneError {
            failure,
            cause,
            due_at: Some(Instant::now() + ERROR_DELAY),
        });
    }

    /// Forgets an error that is still held back, since it came from the first half of a save.
    pub fn cancel_unshown_error(&mut self) {
        self.error.take_if(|error| error.due_at.is_some());
    }

    /// Clears the error if it has one of `causes`. It returns true if the log's last error is now out of
    /// date.
    pub fn clear_error(&mut self, causes: &[Cause]) -> bool {
        self.error.take_if(|error| causes.contains(&error.cause));
        let cleared = self.logged_cause.take_if(|cause| causes.contains(cause));
        cleared.is_some()
    }

    /// Gives the error, once it is no longer held back.
    pub fn shown_error(&self) -> Option<&Failure> {
        let error = self.error.as_ref()?;
        error.due_at.is_none().then_some(&error.failure)
    }

    /// Says when an error that is held back is to be shown.
    pub fn error_due_at(&self) -> Option<Instant> {
        self.error.as_ref()?.due_at
    }

    /// Shows and logs an error that has been held back for long enough. It returns false if there is none.
    pub fn show_error_if_due(&mut self, now: Instant, log: &mut Log) -> bool {
        let Some(error) = &mut self.error else {
            return false;
        };
        if error.due_at.is_none_or(|due_at| now < due_at) {
            return false;
        }
        error.due_at = None;
        self.logged_cause = Some(error.cause);
        log.add_diagnostics(error.failure.0.clone());
        true
    }

    /// Logs those of `notes` that the last call did not have.
    pub fn log_new_notes(&mut self, notes: Vec<Diagnostic>, log: &mut Log) {
        let mut new = notes.clone();
        new.retain(|note| !self.logged_notes.contains(&note.message));
        if !new.is_empty() {
            log.add_diagnostics(new);
        }
        self.logged_notes = notes.into_iter().map(|note| note.message).collect();
    }
}

#[cfg(test)]
mod tests {
    use firebox_glsl::diagnostic::Code;

    use super::*;

    #[test]
    fn a_fix_that_is_saved_in_two_parts_still_ends_the_error_on_show() {
        let mut notices = Notices::default();
        let error = |message| Diagnostic::error(Code::Compiler, message).into();
        notices.set_error(error("a slip"), Cause::Save);
        assert!(notices.show_error_if_due(Instant::now() + ERROR_DELAY, &mut Log::default()));

        notices.set_error(error("there is no code"), Cause::Save);
        notices.cancel_unshown_error();
        assert!(!notices.clear_error(&[Cause::Draw]));
        assert!(notices.clear_error(&[Cause::Save, Cause::Draw]));
        assert!(!notices.clear_error(&[Cause::Save, Cause::Draw]));
    }
}
