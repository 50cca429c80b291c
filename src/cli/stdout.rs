//! A command's results. They go to standard output, and everything else to standard error.

use std::io::{self, ErrorKind, Write};

use firebox_glsl::diagnostic::{Code, Diagnostic, printable};

use super::error::CommandError;

/// Prints one line.
pub fn print(line: impl AsRef<str>) -> Result<(), CommandError> {
    match writeln!(io::stdout(), "{}", printable(line.as_ref())) {
        Ok(()) => Ok(()),
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        Err(error) => {
            let message = format!("cannot write to standard output: {error}");
            Err(Diagnostic::error(Code::CannotWrite, message).into())
        }
    }
}

/// Prints each line of `text`.
pub fn print_lines(text: &str) -> Result<(), CommandError> {
    text.lines().try_for_each(print)
}

/// Prints `value` as indented JSON.
pub fn print_json(value: &serde_json::Value) -> Result<(), CommandError> {
    print_lines(&format!("{value:#}"))
}

/// A `ReportFormat` says how a command that measures something prints what it found.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum ReportFormat {
    Human,
    Json,
}
