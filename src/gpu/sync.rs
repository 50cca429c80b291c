//! Waiting for the GPU, ordering one context's work after another's, and timing it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glow::HasContext;

use super::Gpu;

/// A wait is broken off this often, to see whether the GPU was reset.
const WAIT_NANOSECONDS: i32 = 500_000_000;

/// How long some drawing took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timing {
    /// Until it was known to have finished, which includes a round trip.
    pub elapsed: Duration,
    /// By the GPU's own timer if it has one, or else the same.
    pub busy: Duration,
}

/// A point in one context's work, which any context of the share group can wait for.
pub struct Fence {
    gl: Arc<glow::Context>,
    id: glow::Fence,
}

// SAFETY: the pointer is only a name, which belongs to the whole share group.
unsafe impl Send for Fence {}

impl Drop for Fence {
    fn drop(&mut self) {
        // SAFETY: a context that shares this fence is current, and nothing else holds its name.
        unsafe { self.gl.delete_sync(self.id) }
    }
}

impl Gpu {
    /// Starts what has been asked for, without waiting for it.
    pub fn flush(&self) {
        // SAFETY: the context is current.
        unsafe { self.gl.flush() }
    }

    /// Marks the end of all that has been asked for. Where there are no fences, it waits for that and gives `None`.
    pub fn fence(&self) -> Option<Fence> {
        // SAFETY: the context is current, and has fences unless it is OpenGL ES 2.
        unsafe {
            let make = || self.gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).ok();
            let Some(id) = (!self.abilities.is_es2).then(make).flatten() else {
                self.gl.finish();
                return None;
            };
            // A fence that is never sent to the GPU is never reached.
            self.gl.flush();
            Some(Fence {
                gl: self.gl.clone(),
                id,
            })
        }
    }

    /// Makes this context's later work wait for `fence`. The thread itself does not wait.
    pub fn queue_behind(&self, fence: &Fence) {
        // SAFETY: the context is current, and shares the fence.
        unsafe { self.gl.wait_sync(fence.id, 0, glow::TIMEOUT_IGNORED) }
    }

    /// Waits until all that was asked for is done, and so visible to the other contexts.
    pub fn finish(&self) {
        let Some(fence) = self.fence() else { return };
        // SAFETY: the context is current, and made the fence.
        let wait = || unsafe { self.gl.client_wait_sync(fence.id, 0, WAIT_NANOSECONDS) };
        while wait() == glow::TIMEOUT_EXPIRED && self.loss().is_none() {}
    }

    /// Starts the GPU's own timer, if it has one.
    pub fn start_timer(&self) {
        if let Some(timer) = self.timer {
            // SAFETY: the context is current, and owns the query.
            unsafe { self.gl.begin_query(glow::TIME_ELAPSED, timer) }
        }
    }

    pub fn stop_timer(&self) {
        if self.timer.is_some() {
            // SAFETY: the context is current.
            unsafe { self.gl.end_query(glow::TIME_ELAPSED) }
        }
    }

    /// Waits for the work that was begun at `start`, along with the timer.
    pub fn finish_timed(&self, start: Instant) -> Timing {
        self.stop_timer();
        self.finish();
        let elapsed = start.elapsed();
        // SAFETY: the context is current, and owns the query.
        let read =
            |timer: glow::Query, name: u32| unsafe { self.gl.get_query_parameter_u32(timer, name) };
        // Asking for a result that is not there yet would wait a second time.
        let ready = self
            .timer
            .filter(|timer| read(*timer, glow::QUERY_RESULT_AVAILABLE) != 0);
        let busy = ready.map(|timer| Duration::from_nanos(read(timer, glow::QUERY_RESULT).into()));
        Timing {
            elapsed,
            busy: busy.map_or(elapsed, |busy| busy.min(elapsed)),
        }
    }

    /// Does `work` to its end, and times it.
    pub fn timed(&self, work: impl FnOnce()) -> Timing {
        let start = Instant::now();
        self.start_timer();
        work();
        self.finish_timed(start)
    }
}
