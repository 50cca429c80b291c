//! What a session tells the user: entries for standard error, and a status line over the pictures.

use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::{Diagnostic, Failure};
use firebox_os::console::{report, say};

const STATUS_DURATION: Duration = Duration::from_secs(4);
/// An entry counts as a repeat if it follows an equal one within this time.
const REPEAT_WINDOW: Duration = Duration::from_secs(2);

#[derive(Clone, PartialEq)]
enum Entry {
    Diagnostics(Vec<Diagnostic>),
    Line(String),
}

/// A `Status` is a line that is shown for a few seconds, usually the outcome of a command.
pub struct Status {
    pub text: String,
    pub expires_at: Instant,
}

/// A `Log` holds the entries that wait to be printed, and the status line.
#[derive(Default)]
pub struct Log {
    unprinted: Vec<Entry>,
    last_printed: Option<(Entry, Instant)>,
    status: Option<Status>,
}

impl Log {
    /// Logs a plain line.
    pub fn add_line(&mut self, line: String) {
        self.unprinted.push(Entry::Line(line));
    }

    /// Logs diagnostics, to be printed in full.
    pub fn add_diagnostics(&mut self, diagnostics: Vec<Diagnostic>) {
        self.unprinted.push(Entry::Diagnostics(diagnostics));
    }

    /// Shows `text` for a few seconds, and does not log it.
    pub fn show_status(&mut self, text: impl Into<String>) {
        self.status = Some(Status {
            text: text.into(),
            expires_at: Instant::now() + STATUS_DURATION,
        });
    }

    /// Logs how something went, and makes it the status too.
    pub fn show_outcome(&mut self, outcome: Result<String, Failure>) {
        match outcome {
            Ok(line) => {
                self.show_status(line.clone());
                self.add_line(line);
            }
            Err(Failure(diagnostics)) => {
                let message = diagnostics.first().map(|first| first.message.clone());
                self.show_status(message.unwrap_or_default());
                self.add_diagnostics(diagnostics);
            }
        }
    }

    /// Gives the status, until it expires.
    pub fn status(&self) -> Option<&Status> {
        let status = self.status.as_ref()?;
        (Instant::now() < status.expires_at).then_some(status)
    }

    /// Empties the log onto standard error.
    pub fn print(&mut self, skips_repeats: bool) {
        for entry in self.unprinted.drain(..) {
            let previous = self.last_printed.replace((entry.clone(), Instant::now()));
            let is_repeat = previous.is_some_and(|(previous, printed_at)| {
                previous == entry && printed_at.elapsed() < REPEAT_WINDOW
            });
            if is_repeat && skips_repeats {
                continue;
            }
            match entry {
                Entry::Diagnostics(diagnostics) => report(&diagnostics),
                Entry::Line(line) => say(line),
            }
        }
    }

    /// Empties the log without printing. Its last plain line becomes the status; true if there was one.
    pub fn move_to_status(&mut self) -> bool {
        let mut has_line = false;
        for entry in std::mem::take(&mut self.unprinted) {
            if let Entry::Line(line) = entry {
                self.show_status(line);
                has_line = true;
            }
        }
        has_line
    }
}
