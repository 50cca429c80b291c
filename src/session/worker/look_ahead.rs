//! When to sample a frame that is still to come. A light pass is one draw, which nothing can stop,
//! so a shader that the clock will turn heavy must be found out beforehand.

use firebox_render::player::{FrameInputs, Moment};

use super::message::FrameRequest;

/// A sample is taken each time that the clock has run this far, of the frame two intervals ahead.
const INTERVAL_SECONDS: f64 = 0.25;
const INTERVAL_FRAMES: i64 = 15;
/// A sample stands for the interval on each side of it, and the later of those ends three intervals from now.
const INTERVALS_AFTER_HEAVY_SAMPLE: u32 = 3;
/// Frames that are further apart in time than this may have quite different costs.
const LONGEST_SMOOTH_STEP_SECONDS: f64 = 0.25;

/// A `LookAhead` plans samples of coming frames, and knows whether those may be heavy.
#[derive(Default)]
pub struct LookAhead {
    /// This says when the last sample was taken.
    last_sampled: Option<Moment>,
    /// For this many intervals, counting the current one, the frames are not known to be light.
    unknown_intervals: u32,
}

impl LookAhead {
    /// Gives the moment to sample, if a sample is due at `now`.
    pub fn moment_to_sample(&mut self, now: Moment) -> Option<Moment> {
        let is_recent = |taken: Moment| {
            (0.0..INTERVAL_SECONDS).contains(&(now.time - taken.time))
                && (0..INTERVAL_FRAMES).contains(&now.frame.saturating_sub(taken.frame))
        };
        self.unknown_intervals = match self.last_sampled {
            Some(taken) if is_recent(taken) => return None,
            Some(_) => self.unknown_intervals.saturating_sub(1),
            // No sample falls in the first two intervals.
            None => 2,
        };
        self.last_sampled = Some(now);
        let mut later = now;
        later.time += 2.0 * INTERVAL_SECONDS;
        later.date[3] += 2.0 * INTERVAL_SECONDS;
        later.frame = now.frame.saturating_add(2 * INTERVAL_FRAMES);
        Some(later)
    }

    /// Takes note that the last sample was far heavier than the frames so far.
    pub fn record_heavy_sample(&mut self) {
        self.unknown_intervals = INTERVALS_AFTER_HEAVY_SAMPLE;
    }

    /// Says whether the next frame may be heavy, and so must be sampled itself.
    pub fn is_cost_unknown(&self) -> bool {
        self.unknown_intervals > 0
    }
}

/// Says whether nothing has happened between two frames but a short run of the clock, so that they should
/// cost about the same.
pub fn is_smooth_step(before: &FrameInputs, request: &FrameRequest, reads_mouse: bool) -> bool {
    let after = &request.inputs;
    let seconds = after.moment.time - before.moment.time;
    let is_short_run = !request.is_paused && (0.0..LONGEST_SMOOTH_STEP_SECONDS).contains(&seconds);
    (seconds == 0.0 || is_short_run)
        && before.values == after.values
        && before.keyboard == after.keyboard
        && (before.mouse == after.mouse || !reads_mouse)
}

#[cfg(test)]
mod tests {
    use firebox_render::player::Timeline;

    use super::*;

    #[test]
    fn the_first_of_a_few_heavy_frames_is_always_sampled_and_the_sampling_ends() {
        let timeline = Timeline::at(0.0);
        for first_heavy in 0..120 {
            let heavy = first_heavy..first_heavy + INTERVAL_FRAMES;
            let mut look_ahead = LookAhead::default();
            for frame in 0..200 {
                let sample = look_ahead.moment_to_sample(timeline.moment_of_frame(frame));
                if sample.is_some_and(|moment| heavy.contains(&moment.frame)) {
                    look_ahead.record_heavy_sample();
                }
                let is_caught = frame != first_heavy || look_ahead.is_cost_unknown();
                assert!(is_caught, "from frame {first_heavy}");
            }
            assert!(!look_ahead.is_cost_unknown());
        }
    }
}
