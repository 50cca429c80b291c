//! One long pass, drawn in slices whose size follows the time that the slices before took.

use std::time::Duration;

use firebox_core::geometry::Size;

use super::cost::{Budget, Cost, Measurement};
use super::probe;
use super::queue::{GpuAccess, Queue};
use super::slicer::Slicer;
use super::strategy::PassDraw;

/// A pass that takes longer than this gets the shorter slices.
const HEAVY_SECONDS: f64 = 0.25;
/// So many batches in a row that say the same are not put down to a stall.
const BATCHES_TO_BELIEVE: u32 = 3;
/// A batch with less than this share of the work that was planned for it is needlessly short.
const SHORT_SHARE: f64 = 0.65;
/// A pass that is not yet drawn is given up only if it looks this many times too slow.
const GIVE_UP_MARGIN: f64 = 2.0;

/// A `Slicing` carries a long pass from one slice to the next.
pub struct Slicing {
    slicer: Slicer,
    budget: Budget,
    /// Past this many seconds the pass is not worth finishing.
    limit: f64,
    /// Its `bound` is the picture's mean, which no slice is planned below: a light part may border
    /// on a heavy one.
    cost: Cost,
    /// This is the bound that the last slice gave.
    local_bound: f64,
    area: f64,
    drawn: Totals,
    is_heavy: bool,
    /// This counts how many slices in a row took longer than planned.
    long_slices: u32,
    /// This counts how many slices in a row were needlessly short.
    short_slices: u32,
    /// This counts how many probes in a row took about as long as planned.
    full_probes: u32,
    /// Grows each time that a probe finds the mean to be right.
    short_slices_to_probe: u32,
}

/// `Totals` holds sums over the slices so far. Times are in seconds.
#[derive(Default)]
struct Totals {
    pixels: f64,
    /// This sums each slice's bound times its pixels.
    bound: f64,
    work: f64,
    longest: f64,
}

impl Totals {
    /// Gives the work without the longest slice, which may have been a stall.
    fn sure_work(&self) -> f64 {
        (self.work - self.longest).max(0.0)
    }
}

impl Slicing {
    /// Plans the first slice by `cost`.
    pub(super) fn new(
        size: Size,
        cost: Cost,
        budget: Budget,
        time_limit: Option<Duration>,
    ) -> Self {
        let area = size.area() as f64;
        Self {
            slicer: Slicer::new(size),
            budget,
            limit: time_limit.map_or(f64::INFINITY, |limit| GIVE_UP_MARGIN * limit.as_secs_f64()),
            cost,
            local_bound: 0.0,
            area,
            drawn: Totals::default(),
            is_heavy: cost.sustained * area > HEAVY_SECONDS,
            long_slices: 0,
            short_slices: 0,
            full_probes: 0,
            short_slices_to_probe: BATCHES_TO_BELIEVE,
        }
    }

    /// Draws one slice or one probe, and waits for it. Gives the GPU's time for what belongs to the picture.
    pub(super) fn draw_next(&mut self, queue: &mut impl Queue, pass: PassDraw<'_>) -> Duration {
        let slice_seconds = if self.is_heavy {
            self.budget.heavy_slice
        } else {
            self.budget.slice
        };
        let budget = self.cost.work_within(slice_seconds);
        if self.looks_too_slow() || self.short_slices >= self.short_slices_to_probe {
            self.measure_mean(queue, pass, budget);
            return Duration::ZERO;
        }
        let seconds_per_pixel = self.local_bound.max(self.cost.bound);
        let Some(slice) = self.slicer.next(budget / seconds_per_pixel) else {
            return Duration::ZERO;
        };
        let timing = queue.run(GpuAccess::Exclusive, || (pass.draw)(slice));
        let measured = Measurement {
            seconds: timing.elapsed.as_secs_f64(),
            pixels: slice.size.area() as f64,
        };

        let is_long = measured.work(self.cost.overhead) > budget;
        self.long_slices = if is_long { self.long_slices + 1 } else { 0 };
        if self.long_slices >= BATCHES_TO_BELIEVE {
            // Smaller slices have not helped, so the time may be overhead.
            let overhead = probe::overhead(queue, pass, slice).min(measured.seconds);
            self.cost.overhead = self.cost.overhead.max(overhead);
            self.long_slices = 0;
        }
        self.record(measured, budget);
        timing.busy
    }

    fn looks_too_slow(&self) -> bool {
        self.cost.bound * self.area > self.limit
    }

    /// Corrects the mean, by patches over the whole picture that should take as long as a slice.
    fn measure_mean(&mut self, queue: &mut impl Queue, pass: PassDraw<'_>, budget: f64) {
        let measured = probe::patches(queue, pass, budget / self.cost.bound);
        let bound = measured.bound(self.cost.overhead, budget);
        self.cost.bound = self.cost.bound.min(bound);
        let is_full = measured.work(self.cost.overhead) >= SHORT_SHARE * budget;
        self.full_probes = if is_full { self.full_probes + 1 } else { 0 };
        self.is_heavy |=
            self.full_probes >= BATCHES_TO_BELIEVE && self.cost.bound * self.area > HEAVY_SECONDS;
        // Patches that cover the picture cannot grow, so more of them would tell no more.
        if is_full || measured.pixels >= self.area / 2.0 {
            self.short_slices = 0;
            self.short_slices_to_probe += 1;
        }
    }

    fn record(&mut self, measured: Measurement, budget: f64) {
        self.local_bound = measured.bound(self.cost.overhead, budget);
        let is_short = self.local_bound < SHORT_SHARE * self.cost.bound;
        self.short_slices = if is_short { self.short_slices + 1 } else { 0 };

        self.drawn.pixels += measured.pixels;
        self.drawn.bound += self.local_bound * measured.pixels;
        self.drawn.work += measured.work(self.cost.overhead);
        self.drawn.longest = self.drawn.longest.max(measured.seconds);
        self.is_heavy |= self.drawn.sure_work() > HEAVY_SECONDS;
    }

    /// Gives the cost that has been shown, if it is sure to be past the limit.
    pub(super) fn cost_past_limit(&self) -> Option<Cost> {
        let per_pixel = if self.looks_too_slow() && self.full_probes >= BATCHES_TO_BELIEVE {
            self.cost.bound
        } else if self.drawn.sure_work() > self.limit {
            // The probes have missed the heavy part.
            (self.drawn.sure_work() / self.drawn.pixels).max(self.cost.sustained)
        } else {
            return None;
        };
        Some(Cost {
            overhead: self.cost.overhead,
            bound: per_pixel,
            latest: per_pixel,
            sustained: per_pixel,
        })
    }

    /// Gives the cost that the whole pass has shown, once it is drawn.
    pub(super) fn finished_cost(&self) -> Option<Cost> {
        let latest = self.drawn.work / self.area;
        (self.drawn.pixels >= self.area).then(|| Cost {
            overhead: self.cost.overhead.min(self.drawn.longest),
            bound: self.drawn.bound / self.area,
            latest,
            sustained: latest.min(self.cost.latest),
        })
    }
}
