//! What the player asks of any way of handing passes to the GPU.

use std::time::Duration;

use firebox_core::geometry::{Rect, Size};

use super::cost::SharedCost;
use super::slicing::Slicing;

/// A `PassDraw` is one face of one pass, ready to be drawn.
#[derive(Clone, Copy)]
pub struct PassDraw<'a> {
    pub size: Size,
    /// This is what is known of the program, to be read and kept up to date.
    pub cost: &'a SharedCost,
    /// Draws a part. It may be given the same pixels twice.
    pub draw: &'a dyn Fn(Rect),
}

/// A `PaceStep` says how far a call has got with a pass or a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub enum PaceStep {
    /// All of it is drawn or queued.
    Done,
    /// The GPU is idle, and another call will draw more.
    Unfinished,
    /// The frame would take this long, which is past its time limit.
    TooSlow(Duration),
}

/// A `Pace` is a way of handing passes to the GPU.
pub trait Pace {
    /// Draws `pass`, or its next slice. `slicing` starts as `None`, and carries the pass from call to call.
    fn draw_pass(&mut self, pass: PassDraw<'_>, slicing: &mut Option<Slicing>) -> PaceStep;
}

/// `Unpaced` makes one draw a pass and never waits, for a caller who paces or times the GPU itself.
pub struct Unpaced;

impl Pace for Unpaced {
    fn draw_pass(&mut self, pass: PassDraw<'_>, _: &mut Option<Slicing>) -> PaceStep {
        (pass.draw)(pass.size.into());
        PaceStep::Done
    }
}
