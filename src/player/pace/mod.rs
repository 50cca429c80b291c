//! How passes are handed to the GPU: whole where they are known to be short, and otherwise in slices.
//!
//! Waiting for a GPU takes a round trip however little it had to do, so short passes are queued
//! together and waited for once. Every wait is also a measurement, which plans the next frame.

mod cost;
mod probe;
mod queue;
mod slicer;
mod slicing;

use std::rc::Rc;
use std::time::Duration;

pub use cost::SharedCost;
pub use queue::GpuQueue;
pub use slicing::Slicing;

use self::cost::{Cost, Measurement};
use self::queue::{Queue, Turn};
use crate::base::geometry::{Rect, Size};
use crate::gpu::Gpu;

/// A pass may be this much longer than a slice, which is better than a slice and a sliver.
const WHOLE_PASS_SLACK: f64 = 4.0 / 3.0;
/// A batch with less work than this runs beside other panes' batches, so that their round trips overlap.
const SHARED_TURN_SECONDS: f64 = 0.002;
/// The driver's memory grows with the draws that it has queued.
const MOST_QUEUED_DRAWS: usize = 128;
/// A smaller picture does not shorten a round trip, so no more of one than this counts towards a frame's time.
const COUNTED_OVERHEAD_SECONDS: f64 = 0.01;

/// How long one batch of draws may keep the GPU from everything else, in seconds.
#[derive(Clone, Copy)]
pub struct Budget {
    slice: f64,
    /// For a pass so long that it has no motion to keep smooth, and can give way more often.
    heavy_slice: f64,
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

/// One face of one pass, ready to be drawn.
#[derive(Clone, Copy)]
pub struct PassDraw<'a> {
    pub size: Size,
    /// What is known of the program, to be read and kept up to date.
    pub cost: &'a SharedCost,
    /// Draws a part. It may be given the same pixels twice.
    pub draw: &'a dyn Fn(Rect),
}

/// How far a call has got with a pass or a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub enum Step {
    /// All of it is drawn or queued.
    Done,
    /// The GPU is idle, and another call will draw more.
    Unfinished,
    /// The frame would take this long, which is past the patience that it was given.
    TooSlow(Duration),
}

pub trait Pace {
    /// Draws `pass`, or its next slice. `slicing` starts as `None`, and carries the pass from call to call.
    fn pass(&mut self, pass: PassDraw<'_>, slicing: &mut Option<Slicing>) -> Step;
}

/// One draw a pass and no waiting, for a caller who paces or times the GPU itself.
pub struct AtOnce;

impl Pace for AtOnce {
    fn pass(&mut self, pass: PassDraw<'_>, _: &mut Option<Slicing>) -> Step {
        (pass.draw)(pass.size.into());
        Step::Done
    }
}

/// Draws only samples, and notes whether any is far heavier than its program has been.
pub struct Sampler<'a> {
    pacer: &'a mut Pacer,
    pub found_heavier: bool,
}

impl Pace for Sampler<'_> {
    fn pass(&mut self, pass: PassDraw<'_>, _: &mut Option<Slicing>) -> Step {
        if let Some(known) = pass.cost.get() {
            let sampled = probe::again(&mut self.pacer.queue, pass, known, self.pacer.budget.slice);
            self.found_heavier |= sampled.bound > known.bound;
        }
        Step::Done
    }
}

/// What the pacer is told of a frame before it is drawn.
#[derive(Clone, Copy, Default)]
pub struct FramePlan {
    /// Give up on a frame that is sure to take longer than this.
    pub patience: Option<Duration>,
    /// Whether the cost may have jumped since the last frame, so that each pass must be sampled first.
    pub doubts_cost: bool,
}

/// What a frame took.
#[derive(Clone, Copy, Debug, Default)]
pub struct FrameTime {
    /// As measured, to show to the user.
    pub busy: Duration,
    /// With any one hiccup of the machine left out, to choose a resolution by.
    pub sustained: Duration,
}

/// The draws of one program that are queued.
struct Queued {
    cost: SharedCost,
    pixels: f64,
    predicted: f64,
}

pub struct Pacer<Q = GpuQueue> {
    queue: Q,
    budget: Budget,
    batch: Vec<Queued>,
    queued_draws: usize,
    plan: FramePlan,
    time: FrameTime,
}

impl Pacer {
    /// For a pane, which shares the GPU with a window and with other panes.
    pub fn live(gpu: Rc<Gpu>) -> Self {
        Self::new(GpuQueue::taking_turns(gpu), Budget::LIVE)
    }

    /// For pictures that go to a file or to a caller.
    pub fn for_files(gpu: Rc<Gpu>) -> Self {
        Self::new(GpuQueue::alone(gpu), Budget::FILE)
    }

    pub fn sampler(&mut self) -> Sampler<'_> {
        self.wait();
        Sampler {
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

    pub fn start_frame(&mut self, plan: FramePlan) {
        self.plan = plan;
        self.time = FrameTime::default();
    }

    /// What the frame has taken since it was started.
    pub fn frame_time(&self) -> FrameTime {
        self.time
    }

    /// Waits for the passes that are queued, if there are any, and learns from the time that they took.
    pub fn wait(&mut self) {
        let batch = std::mem::take(&mut self.batch);
        if std::mem::take(&mut self.queued_draws) == 0 {
            return;
        }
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
            // The passes cannot be told apart, so each is given the share of the time that was predicted for it.
            let pixels = queued.pixels * predicted / queued.predicted;
            let measured = Measurement {
                seconds: timing.elapsed.as_secs_f64(),
                pixels,
            };
            let cost = cost.after_whole_pass(measured, overhead, self.budget.slice);
            queued.cost.set(Some(cost));
            self.time.sustained += Duration::from_secs_f64(cost.sustained * queued.pixels);
        }
        self.count_overhead(overhead);
    }

    fn count_overhead(&mut self, overhead: f64) {
        self.time.sustained += Duration::from_secs_f64(overhead.min(COUNTED_OVERHEAD_SECONDS));
    }

    /// The program's cost, measured now if it is unknown or in doubt.
    fn cost_of(&mut self, pass: PassDraw<'_>) -> Cost {
        if pass.cost.get().is_none() || self.plan.doubts_cost {
            self.wait();
        }
        let cost = match pass.cost.get() {
            None => probe::first(&mut self.queue, pass, self.budget.slice),
            Some(known) if self.plan.doubts_cost => {
                probe::again(&mut self.queue, pass, known, self.budget.slice)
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
            let is_short = cost.sustained * pixels < SHARED_TURN_SECONDS;
            self.queue.begin(if is_short {
                Turn::Shared
            } else {
                Turn::Exclusive
            });
        }
        (pass.draw)(pass.size.into());
        self.queued_draws += 1;
        match self
            .batch
            .iter_mut()
            .find(|queued| Rc::ptr_eq(&queued.cost, pass.cost))
        {
            Some(queued) => {
                queued.pixels += pixels;
                queued.predicted += predicted;
            }
            None => self.batch.push(Queued {
                cost: pass.cost.clone(),
                pixels,
                predicted,
            }),
        }
    }

    fn draw_slice(&mut self, pass: PassDraw<'_>, slicing: &mut Slicing) -> Step {
        self.time.busy += slicing.draw_next(&mut self.queue, pass);
        if let Some(cost) = slicing.finished_cost() {
            pass.cost.set(Some(cost));
            self.time.sustained = self.expected_with(pass, cost);
            self.count_overhead(cost.overhead);
            return Step::Done;
        }
        let Some(cost) = slicing.hopeless_cost() else {
            return Step::Unfinished;
        };
        pass.cost.set(Some(cost));
        Step::TooSlow(self.expected_with(pass, cost))
    }

    /// The frame's time so far, and that of `pass` on top.
    fn expected_with(&self, pass: PassDraw<'_>, cost: Cost) -> Duration {
        self.time.sustained + Duration::from_secs_f64(cost.sustained * pass.size.area() as f64)
    }
}

impl<Q: Queue> Pace for Pacer<Q> {
    fn pass(&mut self, pass: PassDraw<'_>, slicing: &mut Option<Slicing>) -> Step {
        if let Some(slicing) = slicing {
            return self.draw_slice(pass, slicing);
        }
        let cost = self.cost_of(pass);
        let pixels = pass.size.area() as f64;
        let expected = self.expected_with(pass, cost);
        if self
            .plan
            .patience
            .is_some_and(|patience| expected > patience)
        {
            self.wait();
            return Step::TooSlow(expected);
        }
        if cost.bound * pixels <= cost.work_within(self.budget.slice) * WHOLE_PASS_SLACK {
            self.queue_whole(pass, cost);
            return Step::Done;
        }
        self.wait();
        self.draw_slice(
            pass,
            slicing.insert(Slicing::new(
                pass.size,
                cost,
                self.budget,
                self.plan.patience,
            )),
        )
    }
}

#[cfg(test)]
mod tests;
