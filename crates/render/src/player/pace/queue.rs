//! The GPU as the pacer sees it: draws go in, and a wait says how long they took.

use std::rc::Rc;
use std::time::{Duration, Instant};

use parking_lot::{Mutex, RwLock, RwLockReadGuard, RwLockWriteGuard};

use crate::gpu::{Gpu, Timing};

/// Panes take turns, so that each times its own drawing alone and the window waits for one slice at most.
static GPU_LOCK: Mutex<&RwLock<()>> = Mutex::new(&FIRST_LOCK);
static FIRST_LOCK: RwLock<()> = RwLock::new(());

/// This is longer than a slice of every pane, so a wait that reaches it is for a draw that is stuck.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// Waits for a turn. A stuck pane is left with the lock that it holds, and the others go on with a new one.
fn take_turn<G>(try_lock: impl Fn(&'static RwLock<()>, Duration) -> Option<G>) -> G {
    loop {
        let lock = *GPU_LOCK.lock();
        if let Some(guard) = try_lock(lock, LONGEST_WAIT) {
            return guard;
        }
        let mut current = GPU_LOCK.lock();
        if std::ptr::eq(*current, lock) {
            // The old one may be held for ever, so none is freed. Each is one word.
            *current = Box::leak(Box::new(RwLock::new(())));
        }
    }
}

/// `GpuAccess` says which other panes' batches may run beside one.
#[derive(Clone, Copy, PartialEq)]
pub enum GpuAccess {
    /// Any pane may draw. This is for a batch in which the driver may compile, which must not hold the others up.
    Unlocked,
    /// Other short ones may.
    Shared,
    Exclusive,
}

/// A `Queue` takes batches of draws, and times them.
pub trait Queue {
    /// Opens a batch.
    fn begin(&mut self, access: GpuAccess);
    /// Waits until the open batch is done.
    fn wait(&mut self) -> Timing;

    /// Runs `draw` as a batch of its own.
    fn run(&mut self, access: GpuAccess, draw: impl FnOnce()) -> Timing {
        self.begin(access);
        draw();
        self.wait()
    }
}

/// A `GpuQueue` is the queue of a real context.
pub struct GpuQueue {
    gpu: Rc<Gpu>,
    takes_turns: bool,
    open: Option<OpenBatch>,
}

struct OpenBatch {
    start: Instant,
    _shared_lock: Option<RwLockReadGuard<'static, ()>>,
    _exclusive_lock: Option<RwLockWriteGuard<'static, ()>>,
}

impl GpuQueue {
    /// Makes a queue. One that `takes_turns` shares the GPU with the other panes.
    pub(super) fn new(gpu: Rc<Gpu>, takes_turns: bool) -> Self {
        Self {
            gpu,
            takes_turns,
            open: None,
        }
    }
}

impl Queue for GpuQueue {
    fn begin(&mut self, access: GpuAccess) {
        let access = match access {
            _ if !self.takes_turns => GpuAccess::Unlocked,
            // A software renderer has no round trip to overlap, and only the wall clock to time a pane by.
            GpuAccess::Shared if self.gpu.is_software() => GpuAccess::Exclusive,
            access => access,
        };
        self.open = Some(OpenBatch {
            _shared_lock: (access == GpuAccess::Shared).then(|| take_turn(RwLock::try_read_for)),
            _exclusive_lock: (access == GpuAccess::Exclusive)
                .then(|| take_turn(RwLock::try_write_for)),
            start: Instant::now(),
        });
        self.gpu.start_timer();
    }

    fn wait(&mut self) -> Timing {
        let finish = |batch: OpenBatch| self.gpu.finish_timed(batch.start);
        self.open.take().map(finish).unwrap_or_default()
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
