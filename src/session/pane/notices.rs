//! What a pane has to say, and whether it has said it.

use std::time::{Duration, Instant};

use crate::base::diagnostic::{Diagnostic, Failure};

/// A save in two parts is broken in between. An error that lasts less than this is never shown.
const ERROR_GRACE: Duration = Duration::from_millis(60);

/// Something for the terminal that a window was started from.
#[derive(Clone, PartialEq)]
pub enum LogEntry {
    Diagnostics(Vec<Diagnostic>),
    Line(String),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The latest save did not build.
    Save,
    /// The running sketch could not be drawn.
    Draw,
}

struct Problem {
    failure: Failure,
    cause: Cause,
    /// When to show it, until it is shown.
    due: Option<Instant>,
}

#[derive(Default)]
pub struct Notices {
    problem: Option<Problem>,
    /// The cause of the error that the terminal was last told of, until that is resolved.
    announced: Option<Cause>,
    /// What this device makes the sketch do without.
    pub from_device: Vec<Diagnostic>,
    /// Why the picture is black.
    pub blackness: Option<Diagnostic>,
    /// That the worker had to be started again.
    pub crash: Option<Diagnostic>,
    /// The notes last printed, so that every save does not repeat them.
    printed: Vec<String>,
    has_said_slow: bool,
}

impl Notices {
    /// For a pin, which need not repeat what its pane has printed.
    pub fn quiet_copy(&self) -> Self {
        Self {
            printed: self.printed.clone(),
            has_said_slow: self.has_said_slow,
            ..Self::default()
        }
    }

    pub fn raise(&mut self, failure: Failure, cause: Cause) {
        // What is wrong with the file matters more than what is wrong with an older version of it.
        if cause == Cause::Save
            || self
                .problem
                .as_ref()
                .is_none_or(|problem| problem.cause == Cause::Draw)
        {
            self.problem = Some(Problem {
                failure,
                cause,
                due: Some(Instant::now() + ERROR_GRACE),
            });
        }
    }

    /// Forgets an error that has not been shown yet: it was only half of the save that has now come.
    pub fn withdraw(&mut self) {
        self.problem.take_if(|problem| problem.due.is_some());
    }

    /// Ends the problem if it has one of `causes`. True if the terminal's last error is now out of date.
    pub fn resolve(&mut self, causes: &[Cause]) -> bool {
        self.problem
            .take_if(|problem| causes.contains(&problem.cause));
        self.announced
            .take_if(|cause| causes.contains(cause))
            .is_some()
    }

    /// The error on show.
    pub fn error(&self) -> Option<&Failure> {
        self.problem
            .as_ref()
            .filter(|problem| problem.due.is_none())
            .map(|problem| &problem.failure)
    }

    pub fn announce_at(&self) -> Option<Instant> {
        self.problem.as_ref()?.due
    }

    /// Starts showing an error whose grace has run out. False if there is none.
    pub fn announce(&mut self, now: Instant, log: &mut Vec<LogEntry>) -> bool {
        let Some(problem) = self
            .problem
            .as_mut()
            .filter(|problem| problem.due.is_some_and(|due| due <= now))
        else {
            return false;
        };
        problem.due = None;
        self.announced = Some(problem.cause);
        log.push(LogEntry::Diagnostics(problem.failure.0.clone()));
        true
    }

    /// Logs those of `notes` that were not among the last.
    pub fn print(&mut self, notes: Vec<Diagnostic>, log: &mut Vec<LogEntry>) {
        let fresh: Vec<Diagnostic> = notes
            .iter()
            .filter(|note| !self.printed.contains(&note.message))
            .cloned()
            .collect();
        log.extend((!fresh.is_empty()).then_some(LogEntry::Diagnostics(fresh)));
        self.printed = notes.into_iter().map(|note| note.message).collect();
    }

    /// Logs `line` if nothing has been said about slowness yet.
    pub fn say_slow(&mut self, line: String, log: &mut Vec<LogEntry>) {
        log.extend(
            (!std::mem::replace(&mut self.has_said_slow, true)).then_some(LogEntry::Line(line)),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fix_that_is_saved_in_two_parts_still_ends_the_error_on_show() {
        let mut notices = Notices::default();
        notices.raise(Diagnostic::error("a slip").into(), Cause::Save);
        assert!(notices.announce(Instant::now() + ERROR_GRACE, &mut Vec::new()));

        notices.raise(Diagnostic::error("there is no code").into(), Cause::Save);
        notices.withdraw();
        assert!(!notices.resolve(&[Cause::Draw]));
        assert!(notices.resolve(&[Cause::Save, Cause::Draw]));
        assert!(!notices.resolve(&[Cause::Save, Cause::Draw]));
    }
}
