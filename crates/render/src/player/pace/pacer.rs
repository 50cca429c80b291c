//! Decides for each pass whether it is drawn whole or in slices, and learns its cost as it goes.

use std::rc::Rc;
use std::time::Duration;

use super::cost::{Budget, Cost, Measurement, SharedCost};
use super::probe;
use super::queue::{GpuAccess, GpuQueue, Queue};
use super::slicing::Slicing;
use super::strategy::{Pace, PaceStep, PassDraw};
use crate::gpu::Gpu;

/// A pass may be this much longer than a slice, rather than be cut into a slice and a tiny rest.
const WHOLE_PASS_SLACK: f64 = 4.0 / 3.0;
/// A batch with less work than this runs beside other panes' batches, so that their round trips overlap.
const SHARED_ACCESS_SECONDS: f64 = 0.002;
/// The driver's memory grows with the draws that it has queued.
const MOST_QUEUED_DRAWS: usize = 128;
/// A smaller picture does not shorten a round trip, so no more of one than this counts towards a
/// frame's time.
const COUNTED_OVERHEAD_SECONDS: f64 = 0.01;

/// A `FramePlan` is what the pacer is told of a frame before it is drawn.
#[derive(Clone, Copy, Default)]
pub struct FramePlan {
    /// A frame that is sure to take longer than this is given up.
    pub time_limit: Option<Duration>,
    /// If this is set, the cost may have jumped since the last frame, so each pass is probed first.
    pub rechecks_cost: bool,
}

/// A `FrameTime` is what a frame took.
#[derive(Clone, Copy, Debug, Default)]
pub struct FrameTime {
    /// This is as measured, to show to the user.
    pub busy: Duration,
    /// This leaves out any one stall of the machine, to choose a resolution by.
    pub sustained: Duration,
}

/// `QueuedDraws` sums the draws of one program that are queued.
struct QueuedDraws {
    cost: SharedCost,
    pixels: f64,
    /// This is in seconds.
    predicted: f64,
}

/// A `Pacer` hands passes to the GPU in batches that each keep within a budget.
pub struct Pacer<Q = GpuQueue> {
    queue: Q,
    budget: Budget,
    batch: Vec<QueuedDraws>,
    queued_draws: usize,
    plan: FramePlan,
    time: FrameTime,
}

impl Pacer {
    /// Makes a pacer for a pane, which shares the GPU with a window and with other panes.
    pub fn live(gpu: Rc<Gpu>) -> Self {
        Self::new(GpuQueue::new(gpu, true), Budget::LIVE)
    }

    /// Makes a pacer for pictures that go to a file or to a caller.
    pub fn for_files(gpu: Rc<Gpu>) -> Self {
        Self::new(GpuQueue::new(gpu, false), Budget::FILE)
    }

    /// Waits for what is queued, and gives a way to draw passes that only checks their cost.
    pub fn cost_check(&mut self) -> CostCheck<'_> {
        self.wait();
        CostCheck {
            pacer: self,
            found_heavier: false,
        }
    }
}

impl<Q: Queue> Pacer<Q> {
    fn new(queue: Q, budget: Budget) -> Self {
        Self {
            queue,
            budget,
            batch: Vec::new(),
            queued_draws: 0,
            plan: FramePlan::default(),
            time: FrameTime::default(),
        }
    }

    /// Begins a frame with `plan`, and starts its time from zero.
    pub fn start_frame(&mut self, plan: FramePlan) {
        self.plan = plan;
        self.time = FrameTime::default();
    }

    /// Gives what the frame has taken since it was started.
    pub fn frame_time(&self) -> FrameTime {
        self.time
    }

    /// Waits for the passes that are queued, if there are any, and learns from the time that they took.
    pub fn wait(&mut self) {
        let batch = std::mem::take(&mut self.batch);
        if self.queued_draws == 0 {
            return;
        }
        self.queued_draws = 0;
        let timing = self.queue.wait();
        self.time.busy += timing.busy;

        let known = || {
            batch
                .iter()
                .filter_map(|queued| Some((queued, queued.cost.get()?)))
        };
        let overhead = known().map(|(_, cost)| cost.overhead).fold(0.0, f64::max);
        let predicted: f64 = batch.iter().map(|queued| queued.predicted).sum();
        for (queued, cost) in known() {
            // The passes cannot be told apart, so each is given the share of the time that was
            // predicted for it.
            let pixels = queued.pixels * predicted / queued.predicted;
            let seconds = timing.elapsed.as_secs_f64();
            let measured = Measurement { seconds, pixels };
            let cost = cost.after_whole_pass(measured, overhead, self.budget.slice);
            queued.cost.set(Some(cost));
            self.time.sustained += Duration::from_secs_f64(cost.sustained * queued.pixels);
        }
        self.count_overhead(overhead);
    }

    fn count_overhead(&mut self, overhead: f64) {
        self.time.sustained += Duration::from_secs_f64(overhead.min(COUNTED_OVERHEAD_SECONDS));
    }

    /// Gives the program's cost, measured now if it is unknown or in doubt.
    fn cost_of(&mut self, pass: PassDraw<'_>) -> Cost {
        if pass.cost.get().is_none() || self.plan.rechecks_cost {
            self.wait();
        }
        let cost = match pass.cost.get() {
            None => probe::initial(&mut self.queue, pass, self.budget.slice),
            Some(known) if self.plan.rechecks_cost => {
                probe::recheck(&mut self.queue, pass, known, self.budget.slice)
            }
            Some(known) => known,
        };
        pass.cost.set(Some(cost));
        cost
    }

    fn queue_whole(&mut self, pass: PassDraw<'_>, cost: Cost) {
        let pixels = pass.size.area() as f64;
        let predicted = cost.bound * pixels;
        let queued_seconds: f64 = self.batch.iter().map(|queued| queued.predicted).sum();
        let is_full =
            queued_seconds + predicted > cost.work_within(self.budget.slice) * WHOLE_PASS_SLACK;
        if is_full || self.queued_draws >= MOST_QUEUED_DRAWS {
            self.wait();
        }
        if self.queued_draws == 0 {
            let is_short = cost.sustained * pixels < SHARED_ACCESS_SECONDS;
            let access = if is_short {
                GpuAccess::Shared
            } else {
                GpuAccess::Exclusive
            };
            self.queue.begin(access);
        }
        (pass.draw)(pass.size.into());
        self.queued_draws += 1;
        let is_same_program = |queued: &&mut QueuedDraws| Rc::ptr_eq(&queued.cost, pass.cost);
        match self.batch.iter_mut().find(is_same_program) {
            Some(queued) => {
                queued.pixels += pixels;
                queued.predicted += predicted;
            }
            None => self.batch.push(QueuedDraws {
                cost: pass.cost.clone(),
                pixels,
                predicted,
            }),
        }
    }

    fn draw_slice(&mut self, pass: PassDraw<'_>, slicing: &mut Slicing) -> PaceStep {
        self.time.busy += slicing.draw_next(&mut self.queue, pass);
        if let Some(cost) = slicing.finished_cost() {
            pass.cost.set(Some(cost));
            self.time.sustained = self.expected_with(pass, cost);
            self.count_overhead(cost.overhead);
            return PaceStep::Done;
        }
        let Some(cost) = slicing.cost_past_limit() else {
            return PaceStep::Unfinished;
        };
        pass.cost.set(Some(cost));
        PaceStep::TooSlow(self.expected_with(pass, cost))
    }

    /// Gives the frame's time so far, and that of `pass` on top.
    fn expected_with(&self, pass: PassDraw<'_>, cost: Cost) -> Duration {
        self.time.sustained + Duration::from_secs_f64(cost.sustained * pass.size.area() as f64)
    }
}

impl<Q: Queue> Pace for Pacer<Q> {
    fn draw_pass(&mut self, pass: PassDraw<'_>, slicing: &mut Option<Slicing>) -> PaceStep {
        if let Some(slicing) = slicing {
            return self.draw_slice(pass, slicing);
        }
        let cost = self.cost_of(pass);
        let pixels = pass.size.area() as f64;
        let expected = self.expected_with(pass, cost);
        let limit = self.plan.time_limit;
        if limit.is_some_and(|limit| expected > limit) {
            self.wait();
            return PaceStep::TooSlow(expected);
        }
        if cost.bound * pixels <= cost.work_within(self.budget.slice) * WHOLE_PASS_SLACK {
            self.queue_whole(pass, cost);
            return PaceStep::Done;
        }
        self.wait();
        let slicing = slicing.insert(Slicing::new(pass.size, cost, self.budget, limit));
        self.draw_slice(pass, slicing)
    }
}

/// A `CostCheck` draws a few patches of each pass, and notes whether any has become far heavier.
pub struct CostCheck<'a> {
    pacer: &'a mut Pacer,
    pub found_heavier: bool,
}

impl Pace for CostCheck<'_> {
    fn draw_pass(&mut self, pass: PassDraw<'_>, _: &mut Option<Slicing>) -> PaceStep {
        if let Some(known) = pass.cost.get() {
            let probed =
                probe::recheck(&mut self.pacer.queue, pass, known, self.pacer.budget.slice);
            self.found_heavier |= probed.bound > known.bound;
        }
        PaceStep::Done
    }
}

#[cfg(test)]
mod tests;
