//! Tidies up when the process is told to stop, whatever its other threads are in the middle of.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;

/// The tasks may take this long after an interrupt. Windows allows five seconds when its console closes.
const GRACE: Duration = Duration::from_secs(4);

type Task = Box<dyn FnOnce() + Send>;

static TASKS: Mutex<BTreeMap<u64, Task>> = Mutex::new(BTreeMap::new());

/// A `Guard` keeps a task waiting for an interrupt until it is dropped.
pub struct Guard(u64);

impl Drop for Guard {
    fn drop(&mut self) {
        TASKS.lock().remove(&self.0);
    }
}

/// Makes something that will need undoing, and the task that undoes it, with no interrupt in between.
pub fn guarded<T, E, F: FnOnce() + Send + 'static>(
    make: impl FnOnce() -> Result<(T, F), E>,
) -> Result<(T, Guard), E> {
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
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    // Under nohup a hang-up must stay ignored.
    let hang_up = (!is_hang_up_ignored()).then_some(SIGHUP);
    let caught = [SIGINT, SIGTERM, SIGQUIT, SIGXFSZ].into_iter();
    // Without the handlers a signal still ends the process, only less tidily.
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(caught.chain(hang_up)) {
        // Merely catching SIGXFSZ turns a limit on file size into a write error, like a full disk.
        thread::spawn(move || {
            if let Some(signal) = signals.forever().find(|signal| *signal != SIGXFSZ) {
                exit_within_grace(128 + signal)
            }
        });
    }
}

#[cfg(unix)]
fn is_hang_up_ignored() -> bool {
    use std::io::{IsTerminal, stderr, stdout};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(ignored) => ignored & (1 << (signal_hook::consts::SIGHUP - 1)) != 0,
        // Only Linux says. Elsewhere the sign of nohup is that it has taken the terminal away.
        None => !stdout().is_terminal() && !stderr().is_terminal(),
    }
}

/// Takes over Ctrl-C, Ctrl-Break and the closing of the console.
/// Only the command line does this: a library must not.
///
/// Windows ends the process as soon as the handler of a closing console returns. tokio's handler waits.
#[cfg(windows)]
pub fn listen() {
    use std::task::Poll;

    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};

    /// This is what a Unix shell reports after Ctrl-C.
    const INTERRUPTED: i32 = 130;

    // Without the handlers an interrupt still ends the process, only less tidily.
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
    else {
        return;
    };
    let handlers = runtime.block_on(async { (ctrl_c(), ctrl_break(), ctrl_close()) });
    let (Ok(mut on_c), Ok(mut on_break), Ok(mut on_close)) = handlers else {
        return;
    };
    thread::spawn(move || {
        runtime.block_on(std::future::poll_fn(|context| {
            let events = [
                on_c.poll_recv(context),
                on_break.poll_recv(context),
                on_close.poll_recv(context),
            ];
            if events.iter().any(Poll::is_ready) {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        }));
        exit_within_grace(INTERRUPTED);
    });
}

/// A task can wait for ever, on a terminal that has stopped reading or a disk that has gone.
/// The process must still end.
fn exit_within_grace(status: i32) -> ! {
    // If no thread can be had, the tasks are still worth running.
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(GRACE);
        terminate(status);
    });
    exit(status)
}

/// Runs the waiting tasks, the newest first, and ends the process.
pub fn exit(status: i32) -> ! {
    let mut tasks = TASKS.lock();
    while let Some((_, task)) = tasks.pop_last() {
        task();
    }
    terminate(status)
}

/// Ends the process without the driver's exit handlers, which may wait for a thread that is still
/// drawing, or free what it uses.
fn terminate(status: i32) -> ! {
    // On Windows even `_exit` calls each DLL. This returns only if it fails.
    #[cfg(windows)]
    {
        let _ = winsafe::HPROCESS::GetCurrentProcess().TerminateProcess(status.cast_unsigned());
        std::process::exit(status)
    }
    #[cfg(unix)]
    signal_hook::low_level::exit(status)
}
