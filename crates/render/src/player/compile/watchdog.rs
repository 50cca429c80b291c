//! Notices a compile that has gone on for too long.
//!
//! A driver cannot be interrupted, so all that can be done about one is to end the process from
//! another thread.

use std::cell::RefCell;
use std::sync::mpsc::{RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;
use std::{io, thread};

use firebox_core::sketch::{Pass, Sketch};
use firebox_glsl::diagnostic::Place;

thread_local! {
    /// It takes each compile as it begins, and `None` as it ends.
    static WATCHDOG: RefCell<Option<SyncSender<Option<Compile>>>> = const { RefCell::new(None) };
}

/// A `Compile` names the pass that the driver is compiling.
pub struct Compile {
    pub pass: String,
    pub place: Place,
    /// This is how long its earlier steps took.
    spent: Duration,
}

/// Calls `on_timeout` on another thread if a compile on this one takes longer than `limit`.
/// This thread does not get past that compile until `on_timeout` has returned.
pub fn limit_compiles(
    limit: Duration,
    on_timeout: impl FnOnce(Compile) + Send + 'static,
) -> io::Result<()> {
    // With no room in the channel, a compile that ends just too late cannot go on to write a file.
    let (sender, receiver) = sync_channel::<Option<Compile>>(0);
    let watch = move || {
        while let Ok(Some(compile)) = receiver.recv() {
            let time_left = limit.saturating_sub(compile.spent);
            if let Err(RecvTimeoutError::Timeout) = receiver.recv_timeout(time_left) {
                return on_timeout(compile);
            }
        }
    };
    thread::Builder::new()
        .name("watchdog".into())
        .spawn(watch)?;
    WATCHDOG.set(Some(sender));
    Ok(())
}

/// Says whether the compiles on this thread have a time limit.
pub fn has_limit() -> bool {
    WATCHDOG.with_borrow(Option::is_some)
}

/// Runs `step`, a part of the compile of `pass`, within what is left of any limit once `spent` is
/// taken from it.
pub fn watched<T>(sketch: &Sketch, pass: &Pass, spent: Duration, step: impl FnOnce() -> T) -> T {
    let Some(watchdog) = WATCHDOG.with_borrow(Option::clone) else {
        return step();
    };
    // Sending fails only once `on_timeout` has returned, and then there is nothing left to watch.
    let _ = watchdog.send(Some(Compile {
        pass: pass.name.clone(),
        place: sketch.sources.whole(pass.file),
        spent,
    }));
    let outcome = step();
    let _ = watchdog.send(None);
    outcome
}
