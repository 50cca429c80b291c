//! Catches a panic in a pane's worker, the loader, an export or the language server, so that it can be shown
//! and the rest can go on.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

thread_local! {
    static IS_CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, or gives the message of its panic. The caller must throw away whatever `work` was changing.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let was_caught = IS_CAUGHT.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CAUGHT.set(was_caught);
    outcome.map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let literal = payload.downcast_ref::<&str>().copied();
        formatted
            .or(literal)
            .unwrap_or("no reason was given")
            .into()
    })
}

/// Says whether a panic on this thread would be caught.
pub fn is_caught() -> bool {
    IS_CAUGHT.get()
}

/// Makes the error for a panic that was caught. `what` says what came of it.
pub fn crash_error(what: &str, panic_message: &str) -> Failure {
    Diagnostic::error(Code::Crash, format!("{what}: {panic_message}"))
        .hint("this is a fault in firebox; please report it with the shader")
        .into()
}
