//! Waiting for the GPU, ordering one context's work after another's, and timing it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glow::HasContext;

use super::device::Gpu;
use super::share_group::ShareGroup;

/// A wait is broken off this often, to see whether the GPU was reset.
const WAIT_NANOSECONDS: i32 = 500_000_000;

/// A `Timing` says how long some drawing took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timing {
    /// This runs until it was known to have finished, which includes a round trip.
    pub elapsed: Duration,
    /// This is by the GPU's own timer if it has one, or else the same as `elapsed`.
    pub busy: Duration,
}

/// A `Fence` is a point in one context's work, which any context of the share group can wait for.
pub struct Fence {
    gl: Arc<glow::Context>,
    group: Arc<ShareGroup>,
    id: glow::Fence,
}

// SAFETY: the pointer is only a name, which belongs to the whole share group.
unsafe impl Send for Fence {}

impl Drop for Fence {
    fn drop(&mut self) {
        if self.group.is_current() {
            // SAFETY: a context that shares this fence is current, and nothing else holds its name.
            unsafe { self.gl.delete_sync(self.id) }
        }
    }
}

impl Gpu {
    /// Sends the commands so far to the GPU, without waiting for them.
    pub fn flush(&self) {
        // SAFETY: the context is current.
        unsafe { self.gl.flush() }
    }

    /// Marks the end of the commands so far. Where there are no fences, it waits for them and gives `None`.
    pub fn fence(&self) -> Option<Fence> {
        // SAFETY: the context is current, and has fences unless it is OpenGL ES 2.
        unsafe {
            if !self.capabilities.is_es2
                && let Ok(id) = self.gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0)
            {
                // A fence that is never sent to the GPU is never reached.
                self.gl.flush();
                return Some(Fence {
                    gl: self.gl.clone(),
                    group: self.group.clone(),
                    id,
                });
            }
            self.gl.finish();
            None
        }
    }

    /// Makes this context's later work wait for `fence`. The thread itself does not wait.
    pub fn wait_on_gpu(&self, fence: &Fence) {
        // SAFETY: the context is current, and shares the fence.
        unsafe { self.gl.wait_sync(fence.id, 0, glow::TIMEOUT_IGNORED) }
    }

    /// Waits until the commands so far are done, and their results visible to the other contexts.
    pub fn finish(&self) {
        let Some(fence) = self.fence() else { return };
        // SAFETY: the context is current, and made the fence.
        let wait = || unsafe { self.gl.client_wait_sync(fence.id, 0, WAIT_NANOSECONDS) };
        while wait() == glow::TIMEOUT_EXPIRED && self.reset_status().is_none() {}
    }

    /// Starts the GPU's own timer, if it has one.
    pub fn start_timer(&self) {
        if let Some(timer) = self.timer {
            // SAFETY: the context is current, and owns the query.
            unsafe { self.gl.begin_query(glow::TIME_ELAPSED, timer) }
        }
    }

    /// Stops the GPU's own timer, if it has one.
    pub fn stop_timer(&self) {
        if self.timer.is_some() {
            // SAFETY: the context is current.
            unsafe { self.gl.end_query(glow::TIME_ELAPSED) }
        }
    }

    /// Stops the timer, and waits for the work that was begun at `start`.
    pub fn finish_timed(&self, start: Instant) -> Timing {
        self.stop_timer();
        self.finish();
        let elapsed = start.elapsed();
        let busy = self.read_timer().map_or(elapsed, |busy| busy.min(elapsed));
        Timing { elapsed, busy }
    }

    /// Gives `None` if the result is not there yet, since asking for it would wait a second time.
    fn read_timer(&self) -> Option<Duration> {
        let timer = self.timer?;
        // SAFETY: the context is current, and owns the query.
        let read = |name: u32| unsafe { self.gl.get_query_parameter_u32(timer, name) };
        if read(glow::QUERY_RESULT_AVAILABLE) == 0 {
            return None;
        }
        Some(Duration::from_nanos(read(glow::QUERY_RESULT).into()))
    }

    /// Times the commands that `work` gives, and waits for them.
    pub fn timed(&self, work: impl FnOnce()) -> Timing {
        let start = Instant::now();
        self.start_timer();
        work();
        self.finish_timed(start)
    }
}
