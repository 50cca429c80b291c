//! What a program is known to cost, and may cost.
//!
//! A batch is the draws between two waits for the GPU. It takes an overhead, and then a time for each pixel.

use std::cell::Cell;
use std::rc::Rc;

/// A batch that a coarse clock times as shorter than this is taken to be this long.
const SHORTEST_SECONDS: f64 = 1e-6;

/// A `SharedCost` is a program's cost, or `None` until it has been drawn with.
pub type SharedCost = Rc<Cell<Option<Cost>>>;

/// A `Budget` says for how many seconds one batch of draws may keep the GPU from everything else.
#[derive(Clone, Copy)]
pub struct Budget {
    pub slice: f64,
    /// This is for a pass so long that it has no motion to keep smooth, and can give way more often.
    pub heavy_slice: f64,
}

impl Budget {
    /// This leaves the GPU free often enough for a window to answer.
    pub const LIVE: Self = Self {
        slice: 0.025,
        heavy_slice: 0.01,
    };
    /// This stays far from the two seconds after which Windows resets a GPU.
    pub const FILE: Self = Self {
        slice: 0.1,
        heavy_slice: 0.1,
    };
}

/// A `Cost` is in seconds. The estimates err in opposite ways, because slices must never be too long and a
/// shader must never be called slow by mistake.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// The smallest draw takes this: the round trip, and one pixel's time, which no number of cores shortens.
    pub(super) overhead: f64,
    /// This is the time for each pixel, erring high. Slices are planned by it.
    pub(super) bound: f64,
    /// This is the time for each pixel of the last pass, without the overhead.
    pub(super) latest: f64,
    /// This is the time for each pixel, erring low: the lower of the last two passes.
    pub(super) sustained: f64,
}

impl Cost {
    /// Gives the seconds of work that fit in a batch of `budget`. A long overhead does not shrink this far,
    /// since every further slice would pay it again.
    pub(super) fn work_within(self, budget: f64) -> f64 {
        (budget - self.overhead)
            .max(budget / 2.0)
            .max(self.overhead / 2.0)
    }

    /// Gives the cost after a batch that held all of a pass. `overhead` is the longest of its programs'.
    pub(super) fn after_whole_pass(
        self,
        measured: Measurement,
        overhead: f64,
        budget: f64,
    ) -> Self {
        let latest = measured.work(overhead) / measured.pixels;
        Self {
            overhead: self.overhead.min(measured.seconds),
            bound: measured.bound(overhead, self.work_within(budget)),
            latest,
            sustained: latest.min(self.latest),
        }
    }
}

/// A `Measurement` is one batch, from its first draw until it was known to be done.
#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    pub seconds: f64,
    pub pixels: f64,
}

impl Measurement {
    /// Gives the seconds that went on its pixels.
    pub fn work(self, overhead: f64) -> f64 {
        (self.seconds - overhead).max(0.0)
    }

    /// Gives a time for each pixel that is safe to plan the next batch by. The overhead is only an estimate,
    /// so taking it off never lets a batch grow to more than twice the size of this one.
    pub fn bound(self, overhead: f64, budget: f64) -> f64 {
        let least_work = self.seconds.clamp(SHORTEST_SECONDS, budget / 2.0);
        self.work(overhead).max(least_work) / self.pixels
    }
}
