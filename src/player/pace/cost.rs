//! What a program is known to cost. A batch of its draws takes an overhead, and then a time for each pixel.

use std::cell::Cell;
use std::rc::Rc;

/// The least that a clock is believed when it says that a batch took no time.
const SHORTEST_SECONDS: f64 = 1e-6;

/// `None` until the program has been drawn with.
pub type SharedCost = Rc<Cell<Option<Cost>>>;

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
    /// For each pixel, erring low: it has been seen more than once.
    pub(super) sustained: f64,
}

impl Cost {
    /// The work that fits in a batch of `budget`. Where the overhead is long, slices that are much shorter only add to it.
    pub(super) fn work_within(self, budget: f64) -> f64 {
        (budget - self.overhead)
            .max(budget / 2.0)
            .max(self.overhead / 2.0)
    }

    /// Takes in one batch that held all of a pass. `overhead` is the longest of the batch's programs.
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
