//! `--compile-timeout`, for the commands that wait for the driver with nobody watching.

use std::time::Duration;

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_os::console::report;
use firebox_os::interrupt;
use firebox_render::player;

use super::error::CommandError;
use super::options::positive;
use crate::threads;

/// This is the exit status for a fault in a shader.
pub const FAULT_STATUS: i32 = 1;

// This is how long a command lets the driver compile one pass. As a doc comment, it would become help text.
#[derive(clap::Args)]
pub struct CompileTimeout {
    /// Give up on a pass that takes longer than this to compile
    #[arg(long = "compile-timeout", value_name = "SECONDS", default_value = "120", value_parser = positive, allow_negative_numbers = true)]
    compile_seconds: f64,
}

impl CompileTimeout {
    /// From now on, a compile that takes too long is reported, and ends the process.
    pub fn enforce(&self) -> Result<(), CommandError> {
        self.enforce_with(|error| {
            report(&[error]);
            FAULT_STATUS
        })
    }

    /// Does as `enforce`, but leaves it to `conclude` to print the error and to choose the exit status.
    pub fn enforce_with(
        &self,
        conclude: impl FnOnce(Diagnostic) -> i32 + Send + 'static,
    ) -> Result<(), CommandError> {
        let seconds = self.compile_seconds;
        let give_up = move |compile: player::Compile| {
            let pass = compile.pass;
            let message = format!("gave up compiling the pass `{pass}` after {seconds} s");
            let error = Diagnostic::error(Code::Timeout, message)
                .at(Some(compile.place))
                .hint("to wait longer, pass `--compile-timeout SECONDS`");
            // This removes the temporary files too, and ends any ffmpeg.
            interrupt::exit(conclude(error));
        };
        let limit = Duration::from_secs_f64(seconds);
        Ok(player::limit_compiles(limit, give_up).map_err(threads::cannot_start)?)
    }
}
