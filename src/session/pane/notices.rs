//! A pane's error and warnings, and which of them have been logged.

use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::{Diagnostic, Failure};

use crate::session::log::Log;

/// A file that is saved in two writes is broken in between, so an error is held back for this long.
const ERROR_DELAY: Duration = Duration::from_millis(60);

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
    /// When to show it. `None` once it is on show.
    due_at: Option<Instant>,
}

#[derive(Default)]
pub struct Notices {
    error: Option<PaneError>,
    /// The cause of the last error in the log, until an error of that cause is cleared.
    logged_cause: Option<Cause>,
    /// What the sketch has to do without on this GPU.
    pub device_warnings: Vec<Diagnostic>,
    /// Says why the picture is black.
    pub black_warning: Option<Diagnostic>,
    /// Says that the worker had to be started again.
    pub crash_warning: Option<Diagnostic>,
    /// The messages of the notes that have been logged, so that every save does not repeat them.
    logged_notes: Vec<String>,
    pub has_logged_slowness: bool,
}

impl Notices {
    /// A pinned copy need not repeat what its original has logged.
    pub fn for_pinned_copy(&self) -> Self {
        Self {
            logged_notes: self.logged_notes.clone(),
            has_logged_slowness: self.has_logged_slowness,
            ..Self::default()
        }
    }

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

    /// Clears the error if it has one of `causes`. True if the log's last error is now out of date.
    pub fn clear_error(&mut self, causes: &[Cause]) -> bool {
        self.error.take_if(|error| causes.contains(&error.cause));
        self.logged_cause
            .take_if(|cause| causes.contains(cause))
            .is_some()
    }

    pub fn shown_error(&self) -> Option<&Failure> {
        let error = self.error.as_ref()?;
        error.due_at.is_none().then_some(&error.failure)
    }

    pub fn error_due_at(&self) -> Option<Instant> {
        self.error.as_ref()?.due_at
    }

    /// Shows and logs an error that has been held back for long enough. False if there is none.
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
        let new: Vec<Diagnostic> = notes
            .iter()
            .filter(|note| !self.logged_notes.contains(&note.message))
            .cloned()
            .collect();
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
        notices.set_error(
            Diagnostic::error(Code::Compiler, "a slip").into(),
            Cause::Save,
        );
        assert!(notices.show_error_if_due(Instant::now() + ERROR_DELAY, &mut Log::default()));

        notices.set_error(
            Diagnostic::error(Code::Compiler, "there is no code").into(),
            Cause::Save,
        );
        notices.cancel_unshown_error();
        assert!(!notices.clear_error(&[Cause::Draw]));
        assert!(notices.clear_error(&[Cause::Save, Cause::Draw]));
        assert!(!notices.clear_error(&[Cause::Save, Cause::Draw]));
    }
}
