//! Counts the threads that hold the microphone or the camera, so that the window can say when one is on.
//!
//! A sketch cannot tell: one that failed to compile may hold a device, and a device closes after
//! its sketch has gone.

use std::sync::atomic::{AtomicUsize, Ordering};

use firebox_core::sketch::Device;

static MICROPHONES: AtomicUsize = AtomicUsize::new(0);
static CAMERAS: AtomicUsize = AtomicUsize::new(0);

/// A device counts as on for as long as one of these exists.
pub(super) struct Recording(Device);

impl Recording {
    /// Counts `device` as on from now.
    pub fn start(device: Device) -> Self {
        count(device).fetch_add(1, Ordering::Relaxed);
        Self(device)
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        count(self.0).fetch_sub(1, Ordering::Relaxed);
    }
}

/// Says whether this process has `device` open, or is about to open it.
pub fn is_recording(device: Device) -> bool {
    count(device).load(Ordering::Relaxed) > 0
}

fn count(device: Device) -> &'static AtomicUsize {
    match device {
        Device::Microphone => &MICROPHONES,
        Device::Camera => &CAMERAS,
    }
}
