//! What every thread that firebox starts has in common.

use std::{io, thread};

use firebox_core::limits;
use firebox_glsl::diagnostic::{Code, Diagnostic};

/// Prepares a thread with enough stack for the compilers, which recurse.
pub fn with_deep_stack(name: &str) -> thread::Builder {
    let builder = thread::Builder::new().name(name.into());
    builder.stack_size(limits::COMPILER_STACK_BYTES)
}

/// Makes the error for a thread that the system refused.
pub fn cannot_start(error: io::Error) -> Diagnostic {
    Diagnostic::error(Code::System, format!("cannot start a thread: {error}"))
}
