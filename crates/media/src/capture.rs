//! What a device's thread shares with those who read the device.

use std::fmt::Debug;
use std::sync::atomic::{AtomicBool, Ordering};

use firebox_core::sketch::Capture;
use parking_lot::Mutex;

/// `Captured` is what a device's thread has recorded. The thread ends when this is closed or dropped.
#[derive(Debug, Default)]
pub struct Captured<T> {
    pub latest: Mutex<T>,
    /// This says why it has stopped, until somebody has told the user.
    pub problem: Mutex<Option<String>>,
    is_closed: AtomicBool,
}

impl<T> Captured<T> {
    /// Says whether the device is still wanted.
    pub fn is_open(&self) -> bool {
        !self.is_closed.load(Ordering::Relaxed)
    }

    /// Tells the thread to end.
    pub fn close(&self) {
        self.is_closed.store(true, Ordering::Relaxed);
    }
}

impl<T: Clone + Debug + Send> Capture<T> for Captured<T> {
    fn latest(&self) -> T {
        self.latest.lock().clone()
    }

    fn take_problem(&self) -> Option<String> {
        self.problem.lock().take()
    }
}
