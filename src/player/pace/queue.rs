//! The GPU as the pacer sees it: draws go in, and a wait says how long they took.

use std::rc::Rc;
use std::time::Instant;

use parking_lot::{RwLock, RwLockReadGuard, RwLockWriteGuard};

use crate::gpu::{Gpu, Timing};

/// Panes take turns, so that each times its own drawing alone and the window waits for one slice at most.
static TURNS: RwLock<()> = RwLock::new(());

/// Which other panes' batches may run beside one.
#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    /// Any. This is for a batch in which the driver may compile, which must not hold the others up.
    Free,
    /// Other short ones.
    Shared,
    Exclusive,
}

pub trait Queue {
    /// Opens a batch.
    fn begin(&mut self, turn: Turn);
    /// Waits until the open batch is done.
    fn wait(&mut self) -> Timing;

    /// Runs `draw` as a batch of its own.
    fn run(&mut self, turn: Turn, draw: impl FnOnce()) -> Timing {
        self.begin(turn);
        draw();
        self.wait()
    }
}

pub struct GpuQueue {
    gpu: Rc<Gpu>,
    takes_turns: bool,
    open: Option<OpenBatch>,
}

struct OpenBatch {
    start: Instant,
    _shared_turn: Option<RwLockReadGuard<'static, ()>>,
    _exclusive_turn: Option<RwLockWriteGuard<'static, ()>>,
}

impl GpuQueue {
    pub(super) fn taking_turns(gpu: Rc<Gpu>) -> Self {
        Self {
            gpu,
            takes_turns: true,
            open: None,
        }
    }

    pub(super) fn alone(gpu: Rc<Gpu>) -> Self {
        Self {
            gpu,
            takes_turns: false,
            open: None,
        }
    }
}

impl Queue for GpuQueue {
    fn begin(&mut self, turn: Turn) {
        let turn = match turn {
            _ if !self.takes_turns => Turn::Free,
            // A software renderer has no round trip to overlap, and only the wall clock to time a pane by.
            Turn::Shared if self.gpu.is_software() => Turn::Exclusive,
            turn => turn,
        };
        self.open = Some(OpenBatch {
            _shared_turn: (turn == Turn::Shared).then(|| TURNS.read()),
            _exclusive_turn: (turn == Turn::Exclusive).then(|| TURNS.write()),
            start: Instant::now(),
        });
        self.gpu.start_timer();
    }

    fn wait(&mut self) -> Timing {
        self.open
            .take()
            .map(|batch| self.gpu.finish_timed(batch.start))
            .unwrap_or_default()
    }
}

impl Drop for GpuQueue {
    /// An error can leave a batch open, and the context's one timer running.
    fn drop(&mut self) {
        if self.open.is_some() {
            self.gpu.stop_timer();
        }
    }
}
