//! Tidies up when the process is told to stop, whatever its other threads are in the middle of.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;

type Task = Box<dyn FnOnce() + Send>;

static TASKS: Mutex<BTreeMap<u64, Task>> = Mutex::new(BTreeMap::new());

/// Keeps a task waiting for an interrupt until it is dropped.
pub struct Guard(u64);

impl Drop for Guard {
    fn drop(&mut self) {
        TASKS.lock().remove(&self.0);
    }
}

/// Makes something that will need undoing, and the task that undoes it, with no interrupt in between.
pub fn guarded<T, E, F: FnOnce() + Send + 'static>(make: impl FnOnce() -> Result<(T, F), E>) -> Result<(T, Guard), E> {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    let mut tasks = TASKS.lock();
    let (made, undo) = make()?;
    let id = NEXT.fetch_add(1, Ordering::Relaxed);
    tasks.insert(id, Box::new(undo));
    Ok((made, Guard(id)))
}

/// Takes over the signals that end a process. Only the command line does this: a library must not.
#[cfg(unix)]
pub fn listen() {
    use std::io::{IsTerminal, stderr, stdout};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    // Under nohup there is no terminal, and a hang-up must stay ignored.
    let hang_up = (stdout().is_terminal() || stderr().is_terminal()).then_some(SIGHUP);
    // Without the handlers a signal still ends the process, only less tidily.
    if let Ok(mut signals) =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGQUIT, SIGXFSZ].into_iter().chain(hang_up))
    {
        // Merely catching SIGXFSZ turns a limit on file size into a write error, like a full disk.
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().find(|signal| *signal != SIGXFSZ) {
                exit(128 + signal)
            }
        });
    }
}

#[cfg(not(unix))]
pub fn listen() {}

/// Runs the waiting tasks, the newest first, and ends the process.
pub fn exit(status: i32) -> ! {
    let mut tasks = TASKS.lock();
    while let Some((_, task)) = tasks.pop_last() {
        task();
    }
    // A driver's exit handlers may wait for, or pull the floor from under, a thread that is still drawing.
    signal_hook::low_level::exit(status)
}
