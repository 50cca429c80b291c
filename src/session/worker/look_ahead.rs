//! When to sample a frame that is still to come. A light pass is one draw, which nothing can stop,
//! so a shader that the clock will turn heavy must be found out beforehand.

use crate::player::Moment;

/// A sample is taken after this much of the clock, and reaches twice as far.
const INTERVAL_SECONDS: f64 = 0.25;
const INTERVAL_FRAMES: i64 = 15;
/// A sample speaks for the interval on each side of it, and the later of those ends three intervals from now.
const INTERVALS_AFTER_HEAVY_SAMPLE: u32 = 3;

#[derive(Default)]
pub struct LookAhead {
    /// When the last sample was taken.
    taken: Option<Moment>,
    /// For how many intervals, counting this one, the frames are not known to be light.
    doubtful_intervals: u32,
}

impl LookAhead {
    /// The moment to sample, if a sample is due at `now`.
    pub fn due(&mut self, now: Moment) -> Option<Moment> {
        let is_recent = |taken: Moment| {
            (0.0..INTERVAL_SECONDS).contains(&(now.time - taken.time))
                && (0..INTERVAL_FRAMES).contains(&now.frame.saturating_sub(taken.frame))
        };
        self.doubtful_intervals = match self.taken {
            Some(taken) if is_recent(taken) => return None,
            Some(_) => self.doubtful_intervals.saturating_sub(1),
            // No sample falls in the first two intervals.
            None => 2,
        };
        self.taken = Some(now);
        let mut later = now;
        later.time += 2.0 * INTERVAL_SECONDS;
        later.date[3] += 2.0 * INTERVAL_SECONDS;
        later.frame = now.frame.saturating_add(2 * INTERVAL_FRAMES);
        Some(later)
    }

    /// Takes note that the last sample was far heavier than the frames so far.
    pub fn found_heavy(&mut self) {
        self.doubtful_intervals = INTERVALS_AFTER_HEAVY_SAMPLE;
    }

    /// Whether the frame that is next must be sampled itself.
    pub fn is_in_doubt(&self) -> bool {
        self.doubtful_intervals > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::player::Timeline;

    #[test]
    fn a_short_heavy_spell_starts_in_doubt_whenever_it_comes_and_the_doubt_ends() {
        let timeline = Timeline::at(0.0);
        for first_heavy in 0..120 {
            let heavy = first_heavy..first_heavy + INTERVAL_FRAMES;
            let mut look_ahead = LookAhead::default();
            for frame in 0..200 {
                let sample = look_ahead.due(timeline.moment_of_frame(frame));
                if sample.is_some_and(|moment| heavy.contains(&moment.frame)) {
                    look_ahead.found_heavy();
                }
                assert!(
                    frame != first_heavy || look_ahead.is_in_doubt(),
                    "from frame {first_heavy}"
                );
            }
            assert!(!look_ahead.is_in_doubt());
        }
    }
}
