//! When a pane needs a frame, what it asks its worker for, and which frame it shows.

use std::time::Instant;

use firebox_core::geometry::Size;
use firebox_core::sketch::{Control, ValueRange};
use firebox_render::gpu::Gpu;
use firebox_render::player::{Clock, Dependencies, FrameInputs, Moment};

use super::frames::FrameNeed;
use super::state::Pane;
use crate::session::worker::{Frame, FrameRequest, RecycledTexture, Request};

impl Pane {
    /// Says whether a frame at `size` would differ from the last, and the worker is free to draw it.
    pub fn frame_need(&self, size: Size, clock: &Clock) -> FrameNeed {
        if self.sketch.is_none() || self.worker.is_none() || self.is_busy() {
            return FrameNeed::No;
        }
        let frames = &self.frames;
        let last = frames.last_request.as_ref();
        let is_resized = last.is_some_and(|last| last.inputs.size != size);
        if frames.has_failed && !is_resized {
            FrameNeed::No
        } else if frames.needs_redraw || last.is_none() {
            FrameNeed::Now
        } else if is_resized || last.is_some_and(|last| self.inputs_differ_from(last, clock)) {
            FrameNeed::AtNextTick
        } else {
            FrameNeed::No
        }
    }

    /// Says whether anything that the shader reads has changed since `last`.
    fn inputs_differ_from(&self, last: &FrameRequest, clock: &Clock) -> bool {
        let reads = self.dependencies();
        let is_clock_unchanged =
            clock.is_paused() && last.is_paused && last.inputs.moment.time == clock.moment().time;
        last.inputs.values != self.values
            || (reads.mouse && last.inputs.mouse != self.mouse)
            || (reads.keyboard && last.inputs.keyboard != self.keyboard)
            || (reads.is_animated() && !is_clock_unchanged)
    }

    /// Asks the worker for a frame at the clock's moment.
    pub fn request_frame(&mut self, size: Size, clock: &Clock, now: Instant) {
        let last_request = self.frames.last_request.as_ref();
        let previous = last_request.map(|last| last.inputs.moment);
        let moment = next_moment(previous, clock);
        let request = FrameRequest {
            inputs: FrameInputs {
                moment,
                size,
                values: self.values.clone(),
                mouse: self.mouse,
                keyboard: self.keyboard.clone(),
                patience: Some(if clock.is_paused() {
                    FrameInputs::PATIENCE_WHEN_STILL
                } else {
                    FrameInputs::PATIENCE_WHEN_PLAYING
                }),
                ..FrameInputs::default()
            },
            advances_buffers: previous.is_some_and(|previous| moment.time > previous.time),
            is_paused: clock.is_paused(),
            warm_up: self.frames.warm_up,
        };
        // A picture that moves by itself always wants another frame, so it would never get an answer.
        if clock.is_paused() || !self.dependencies().is_animated() {
            self.debugger.cancel_questions();
        }
        if let Some(sketch) = self.sketch.clone() {
            self.send(Request::Draw(Box::new(request.clone()), sketch));
        }
        self.frames.start_request(request, now);
        self.mouse.end_frame();
        self.keyboard.end_frame();
        let parameters = self.sketch.iter().flat_map(|sketch| &sketch.parameters);
        for trigger in parameters.filter(|each| each.control == Control::Trigger) {
            self.values.remove(&trigger.name);
        }
    }

    /// Empties the buffers, and draws again.
    pub fn restart(&mut self) {
        self.send(Request::Restart);
        self.frames.warm_up = None;
        self.frames.needs_redraw = true;
    }

    /// Says when the frame being drawn should have come, if it is worth waiting for.
    pub fn frame_expected_by(&self) -> Option<Instant> {
        self.frames.expected_by()
    }

    /// Says whether a frame waits to be shown.
    pub fn has_finished_frame(&self) -> bool {
        self.frames.finished.is_some()
    }

    /// Puts the finished frame on show. It returns false if there is none.
    pub fn show_finished_frame(&mut self, gpu: &Gpu) -> bool {
        let Some(frame) = self.frames.finished.take() else {
            return false;
        };
        if let Some(old) = self.frames.shown.replace(frame) {
            self.send(Request::Recycle(RecycledTexture {
                texture: old.texture,
                last_use: gpu.fence(),
            }));
        }
        true
    }

    /// Gives the frame on show.
    pub fn shown_frame(&self) -> Option<&Frame> {
        self.frames.shown.as_ref()
    }

    /// Gives the numbers that are drawn as black and as white, if the pane shows a value.
    pub fn shown_range(&self) -> Option<[f64; 2]> {
        self.shown_value()?;
        match self.shown.value()?.range {
            ValueRange::Auto => Some(self.shown_frame()?.range?.map(f64::from)),
            ValueRange::Fixed(low, high) => Some([low, high]),
        }
    }

    /// Gives what the newest frame depends on.
    pub fn dependencies(&self) -> Dependencies {
        let newest = self.frames.finished.as_ref().or(self.shown_frame());
        newest.map(|frame| frame.dependencies).unwrap_or_default()
    }

    /// Gives what goes beside the label: the cost of a frame, and what is being done about a high one.
    pub fn caption(&self) -> String {
        let cost = match self.frames.average_cost {
            Some(cost) => format!("{:.1} ms", cost.as_secs_f64() * 1000.0),
            None => String::new(),
        };
        match self.shown_frame() {
            Some(frame) if frame.resolution_factor < 1.0 => {
                format!("1/{:.0} resolution, {cost}", 1.0 / frame.resolution_factor)
            }
            _ if self.builds.is_building_in_background() => "compiling".into(),
            _ if self.frames.is_overdue => "drawing in slices".into(),
            None if self.error().is_none() => "compiling".into(),
            _ => cost,
        }
    }
}

/// Gives the clock's moment, with the time step as this pane sees it.
fn next_moment(previous: Option<Moment>, clock: &Clock) -> Moment {
    let mut moment = clock.moment();
    let Some(previous) = previous else {
        return moment;
    };
    // A frame that is drawn again must have the same step as before.
    if previous.time == moment.time && previous.frame == moment.frame {
        return previous;
    }
    // A slow pane misses ticks, so its step is all the time since its own last frame.
    if moment.time > previous.time && !clock.is_paused() {
        moment.delta = moment.time - previous.time;
    }
    moment
}
