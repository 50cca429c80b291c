//! A pass as pacing sees it: a size, a cost, and a way to draw any part.

use firebox_core::geometry::{Rect, Size};

use super::cost::SharedCost;

/// One face of one pass, ready to be drawn.
#[derive(Clone, Copy)]
pub struct PassDraw<'a> {
    pub size: Size,
    /// What is known of the program, to be read and kept up to date.
    pub cost: &'a SharedCost,
    /// Draws a part. It may be given the same pixels twice.
    pub draw: &'a dyn Fn(Rect),
}
