//! The record of a pane's frames: the one requested, the one finished and the one on show.

use std::time::{Duration, Instant};

use firebox_render::player::Timeline;

use crate::session::worker::{Frame, FrameRequest};

/// Panes that answer within this time are shown together. No pane waits for a slower one.
const QUICK_FRAME: Duration = Duration::from_millis(150);

/// Whether a pane needs a new frame.
#[derive(Clone, Copy, PartialEq)]
pub enum FrameNeed {
    No,
    AtNextTick,
    Now,
}

#[derive(Default)]
pub struct Frames {
    pub shown: Option<Frame>,
    /// A frame that waits for the other panes' frames of the same moment.
    pub finished: Option<Frame>,
    pub last_request: Option<FrameRequest>,
    /// Set while a frame is being drawn.
    requested_at: Option<Instant>,
    /// Where the clock started. It is kept until the first frame has been drawn.
    pub warm_up: Option<Timeline>,
    /// The cost of a frame, smoothed over the recent ones.
    pub average_cost: Option<Duration>,
    /// A frame must be drawn, even if its inputs equal the last one's.
    pub needs_redraw: bool,
    /// The last frame came within `QUICK_FRAME`.
    was_quick: bool,
    /// The frame being drawn has taken long enough to tell the user so.
    pub is_overdue: bool,
    /// The last frame could not be drawn, so only a new sketch or a new size is worth a try.
    pub has_failed: bool,
}

impl Frames {
    pub fn starting_at(time: f64) -> Self {
        Self {
            warm_up: Some(Timeline::at(time)),
            ..Self::default()
        }
    }

    /// A pinned copy goes on from the same moment.
    pub fn for_pinned_copy(&self) -> Self {
        Self {
            last_request: self.last_request.clone(),
            ..Self::default()
        }
    }

    pub fn is_drawing(&self) -> bool {
        self.requested_at.is_some()
    }

    /// When the frame being drawn should have come, if it is likely to be a quick one.
    pub fn expected_by(&self) -> Option<Instant> {
        let requested_at = self.requested_at?;
        self.was_quick.then(|| requested_at + QUICK_FRAME)
    }

    pub fn start_request(&mut self, request: FrameRequest, now: Instant) {
        self.last_request = Some(request);
        self.requested_at = Some(now);
        self.needs_redraw = false;
    }

    pub fn complete_request(&mut self) {
        let requested_at = self.requested_at.take();
        self.was_quick = requested_at.is_some_and(|at| at.elapsed() < QUICK_FRAME);
        self.warm_up = None;
        self.has_failed = false;
    }

    pub fn abandon_request(&mut self) {
        self.requested_at = None;
    }

    /// Keeps `frame` until it can be shown. Returns the frame that it replaces, which was never
    /// shown.
    pub fn set_finished(&mut self, frame: Frame) -> Option<Frame> {
        let shown_size = self.shown.as_ref().map(|shown| shown.texture.size);
        let continues_animation =
            frame.dependencies.is_animated() && shown_size == Some(frame.texture.size);
        self.average_cost = match self.average_cost {
            Some(average) if continues_animation => Some((average * 7 + frame.cost) / 8),
            _ => Some(frame.cost),
        };
        self.is_overdue = false;
        self.finished.replace(frame)
    }

    pub fn reset_for_new_sketch(&mut self) {
        self.needs_redraw = true;
        self.was_quick = false;
        self.has_failed = false;
        self.average_cost = None;
    }
}
