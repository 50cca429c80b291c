//! The record of a pane's frames: the one requested, the one finished and the one on show.

use std::time::{Duration, Instant};

use firebox_render::player::Timeline;

use crate::session::worker::{Frame, FrameRequest};

/// Panes that answer within this time are shown together. No pane waits for a slower one.
const QUICK_FRAME: Duration = Duration::from_millis(150);

/// A `FrameNeed` says whether a pane needs a new frame.
#[derive(Clone, Copy, PartialEq)]
pub enum FrameNeed {
    No,
    AtNextTick,
    Now,
}

/// `Frames` records a pane's frames, from their request until they are on show.
#[derive(Default)]
pub struct Frames {
    pub shown: Option<Frame>,
    /// This is a frame that waits for the other panes' frames of the same moment.
    pub finished: Option<Frame>,
    pub last_request: Option<FrameRequest>,
    /// This is set while a frame is being drawn.
    requested_at: Option<Instant>,
    /// This says where the clock started. It is kept until the first frame has been drawn.
    pub warm_up: Option<Timeline>,
    /// This is the cost of a frame, smoothed over the recent ones.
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
    /// Starts a record whose first frame plays the buffers up to `time`.
    pub fn starting_at(time: f64) -> Self {
        Self {
            warm_up: Some(Timeline::at(time)),
            ..Self::default()
        }
    }

    /// Starts the record of a pinned copy, which goes on from the same moment.
    pub fn for_pinned_copy(&self) -> Self {
        Self {
            last_request: self.last_request.clone(),
            ..Self::default()
        }
    }

    /// Says whether a frame has been requested, and has not come.
    pub fn is_drawing(&self) -> bool {
        self.requested_at.is_some()
    }

    /// Says when the frame being drawn should have come, if it is likely to be a quick one.
    pub fn expected_by(&self) -> Option<Instant> {
        let requested_at = self.requested_at?;
        self.was_quick.then(|| requested_at + QUICK_FRAME)
    }

    /// Notes that `request` has gone to the worker.
    pub fn start_request(&mut self, request: FrameRequest, now: Instant) {
        self.last_request = Some(request);
        self.requested_at = Some(now);
        self.needs_redraw = false;
    }

    /// Notes that the requested frame has come.
    pub fn complete_request(&mut self) {
        let requested_at = self.requested_at.take();
        self.was_quick = requested_at.is_some_and(|at| at.elapsed() < QUICK_FRAME);
        self.warm_up = None;
        self.has_failed = false;
    }

    /// Notes that the requested frame will not come.
    pub fn abandon_request(&mut self) {
        self.requested_at = None;
    }

    /// Keeps `frame` until it can be shown. Returns the frame that it replaces, which was never shown.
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

    /// Forgets how the old sketch drew, and calls for a frame of the new one.
    pub fn reset_for_new_sketch(&mut self) {
        self.needs_redraw = true;
        self.was_quick = false;
        self.has_failed = false;
        self.average_cost = None;
    }
}
