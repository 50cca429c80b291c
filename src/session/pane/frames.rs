//! When a pane needs a frame, and the frames that come back.

use std::time::{Duration, Instant};

use super::Pane;
use crate::base::geometry::Size;
use crate::gpu::Gpu;
use crate::player::{Clock, Dependencies, FrameInputs, Timeline};
use crate::session::worker::{Command, Frame, Order, Spare};

/// Panes that answer within this are shown together. Nobody waits for one that does not.
pub const PROMPT: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct Frames {
    pub shown: Option<Frame>,
    /// Finished, and waiting for the other panes' frames of the same moment.
    pub(super) arrived: Option<Frame>,
    /// Smoothed over recent frames.
    pub(super) cost: Option<Duration>,
    pub(super) last_order: Option<Order>,
    /// Set while a frame is being drawn.
    pub(super) ordered_at: Option<Instant>,
    /// Where the clock started, until the first frame.
    pub(super) run_up: Option<Timeline>,
    /// A frame must be drawn, even if its scene equals the last.
    pub(super) is_needed: bool,
    pub(super) is_prompt: bool,
    /// The frame being drawn has taken long enough to say so.
    pub(super) is_overdue: bool,
    /// It cannot draw as things stand, so only a new sketch or size is worth a try.
    pub(super) is_stuck: bool,
}

impl Pane {
    pub(super) fn arrive(&mut self, frame: Frame) {
        let frames = &mut self.frames;
        let is_alike = frames
            .shown
            .as_ref()
            .is_some_and(|shown| shown.texture.size == frame.texture.size)
            && frame.dependencies.moves();
        frames.cost = Some(
            frames
                .cost
                .filter(|_| is_alike)
                .map_or(frame.cost, |cost| (cost * 7 + frame.cost) / 8),
        );
        frames.is_overdue = false;
        if let Some(unseen) = frames.arrived.replace(frame) {
            self.send(Command::Recycle(Spare {
                texture: unseen.texture,
                last_use: None,
            }));
        }
    }

    /// Puts the frame that has arrived on show. False if none has.
    pub fn promote(&mut self, gpu: &Gpu) -> bool {
        let Some(frame) = self.frames.arrived.take() else {
            return false;
        };
        if let Some(old) = self.frames.shown.replace(frame) {
            self.send(Command::Recycle(Spare {
                texture: old.texture,
                last_use: gpu.fence(),
            }));
        }
        true
    }

    pub fn shown(&self) -> Option<&Frame> {
        self.frames.shown.as_ref()
    }

    /// What goes beside the label: the cost of a frame, and what is being done about a high one.
    pub fn caption(&self) -> String {
        let cost = self
            .frames
            .cost
            .map(|cost| format!("{:.1} ms", cost.as_secs_f64() * 1000.0))
            .unwrap_or_default();
        match self.shown() {
            Some(frame) if frame.factor < 1.0 => {
                format!("1/{:.0} resolution, {cost}", 1.0 / frame.factor)
            }
            _ if self.frames.is_overdue => "drawing in slices".into(),
            None if self.notices.error().is_none() => "compiling".into(),
            _ => cost,
        }
    }

    pub fn dependencies(&self) -> Dependencies {
        self.frames
            .arrived
            .as_ref()
            .or(self.shown())
            .map(|frame| frame.dependencies)
            .unwrap_or_default()
    }

    pub fn has_arrival(&self) -> bool {
        self.frames.arrived.is_some()
    }

    /// When the frame being drawn was ordered, and whether it is expected soon.
    pub fn outstanding(&self) -> Option<(Instant, bool)> {
        self.frames
            .ordered_at
            .map(|ordered| (ordered, self.frames.is_prompt))
    }

    /// Whether a frame at `size` would differ from the last. `Some(true)` if it should not wait for the next tick.
    pub fn wants_frame(&self, size: Size, clock: &Clock) -> Option<bool> {
        let frames = &self.frames;
        let is_free = self.sketch.is_some()
            && self.worker.is_some()
            && !self.is_building()
            && frames.ordered_at.is_none();
        let Some(last) = &frames.last_order else {
            return (is_free && !frames.is_stuck).then_some(true);
        };
        let (dependencies, scene) = (self.dependencies(), &last.scene);
        let differs = frames.is_needed
            || scene.values != self.values
            || (dependencies.mouse && scene.mouse != self.mouse)
            || (dependencies.keyboard && scene.keyboard != self.keyboard)
            || (dependencies.moves()
                && (!clock.is_paused()
                    || !last.is_paused
                    || scene.moment.time != clock.moment().time));
        (is_free && (scene.size != size || (differs && !frames.is_stuck)))
            .then_some(frames.is_needed)
    }

    pub fn order(&mut self, size: Size, clock: &Clock, now: Instant) {
        let mut moment = clock.moment();
        let last = self
            .frames
            .last_order
            .as_ref()
            .map(|last| last.scene.moment);
        let elapsed = last
            .map(|last| moment.time - last.time)
            .filter(|elapsed| *elapsed > 0.0);
        // A slow pane misses ticks, and its step is all the time since its own last frame.
        moment.delta = elapsed
            .filter(|_| !clock.is_paused())
            .unwrap_or(moment.delta);
        // A frame that is drawn again must have the same step as before.
        let moment = last
            .filter(|last| last.time == moment.time && last.frame == moment.frame)
            .unwrap_or(moment);

        let scene = FrameInputs {
            moment,
            size,
            values: self.values.clone(),
            mouse: self.mouse,
            keyboard: self.keyboard.clone(),
            ..FrameInputs::default()
        };
        let order = Order {
            scene,
            advances: elapsed.is_some(),
            is_paused: clock.is_paused(),
            run_up: self.frames.run_up,
        };
        self.send(Command::Draw(Box::new(order.clone())));
        (
            self.frames.last_order,
            self.frames.ordered_at,
            self.frames.is_needed,
        ) = (Some(order), Some(now), false);
        self.mouse.seen();
        self.keyboard.seen();
    }
}
