//! Tidies up when the process is told to stop, whatever its other threads are in the middle of.

use std::collections::BTreeMap;
use std::sync::Once;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED_STATUS: i32 = 130;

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

/// Takes over Ctrl-C and termination. Only the command line does this: a library must not.
pub fn listen() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        // Without the handler an interrupt still ends the process, only less tidily.
        let _ = ctrlc::set_handler(|| exit(INTERRUPTED_STATUS));
        // Handling this signal turns a file size limit into a write error, like a full disk.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default());
    });
}

/// Runs the waiting tasks, the newest first, and ends the process.
pub fn exit(status: i32) -> ! {
    let mut tasks = TASKS.lock();
    while let Some((_, task)) = tasks.pop_last() {
        task();
    }
    // A driver's exit handlers may wait for, or pull the floor from under, a thread that is still drawing.
    signal_hook::low_level::exit(status)
}
