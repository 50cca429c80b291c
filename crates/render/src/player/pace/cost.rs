//! What a program is known to cost, and may cost.
//!
//! A batch is the draws between two waits for the GPU. It takes an overhead, and then a time for each pixel.

use std::cell::Cell;
use std::rc::Rc;

/// A batch that a coarse clock times as shorter than this is taken to be this long.
const SHORTEST_SECONDS: f64 = 1e-6;

/// `None` until the program has been drawn with.
pub type SharedCost = Rc<Cell<Option<Cost>>>;

/// How long one batch of draws may keep the GPU from everything else, in seconds.
#[derive(Clone, Copy)]
pub struct Budget {
    pub slice: f64,
    /// For a pass so long that it has no motion to keep smooth, and can give way more often.
    pub heavy_slice: f64,
}

impl Budget {
    /// Leaves the GPU free often enough for a window to answer.
    pub const LIVE: Self = Self {
        slice: 0.025,
        heavy_slice: 0.01,
    };
    /// Stays far from the two seconds after which Windows resets a GPU.
    pub const FILE: Self = Self {
        slice: 0.1,
        heavy_slice: 0.1,
    };
}

/// All in seconds. The estimates err in opposite ways, because slices must never be too long and a
/// shader must never be called slow by mistake.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// What the smallest draw takes: the round trip, and the time of one pixel, which no number of cores shortens.
    pub(super) overhead: f64,
    /// For each pixel, erring high. Slices are planned by it.
    pub(super) bound: f64,
    /// For each pixel of the last pass, without the overhead.
    pub(super) latest: f64,
    /// For each pixel, erring low: the lower of the last two passes.
    pub(super) sustained: f64,
}

impl Cost {
    /// The seconds of work that fit in a batch of `budget`. A long overhead does not shrink this far,
    /// since every further slice would pay it again.
    pub(super) fn work_within(self, budget: f64) -> f64 {
        (budget - self.overhead)
            .max(budget / 2.0)
            .max(self.overhead / 2.0)
    }

    /// The cost once a batch that held all of a pass is measured. `overhead` is the longest of the batch's programs.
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

/// One batch, from its first draw until it was known to be done.
#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    pub seconds: f64,
    pub pixels: f64,
}

impl Measurement {
    /// The seconds that went on its pixels.
    pub fn work(self, overhead: f64) -> f64 {
        (self.seconds - overhead).max(0.0)
    }

    /// A time for each pixel that is safe to plan the next batch by. The overhead is only an estimate, so
    /// taking it off never lets a batch grow to more than twice the size of this one.
    pub fn bound(self, overhead: f64, budget: f64) -> f64 {
        let least_work = self.seconds.clamp(SHORTEST_SECONDS, budget / 2.0);
        self.work(overhead).max(least_work) / self.pixels
    }
}
