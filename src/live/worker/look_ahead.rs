//! When to sample a frame that is still to come. A light pass is one draw, which nothing can stop,
//! so a shader that the clock will turn heavy must be found out beforehand.

use crate::player::Moment;

/// A sample is taken after this much of the clock, and reaches twice as far.
const INTERVAL_SECONDS: f64 = 1.0;
const INTERVAL_FRAMES: i64 = 60;

#[derive(Default)]
pub struct LookAhead {
    /// When the last sample was taken.
    taken: Option<Moment>,
    /// Whether that sample was far heavier than the frames so far.
    pub is_heavy: bool,
}

impl LookAhead {
    /// The moment to sample, if a sample is due at `now`.
    pub fn due(&mut self, now: Moment) -> Option<Moment> {
        let is_recent = |taken: Moment| {
            (0.0..INTERVAL_SECONDS).contains(&(now.time - taken.time))
                && (0..INTERVAL_FRAMES).contains(&now.frame.saturating_sub(taken.frame))
        };
        if self.taken.is_some_and(is_recent) {
            return None;
        }
        self.taken = Some(now);
        let mut later = now;
        later.time += 2.0 * INTERVAL_SECONDS;
        later.date[3] += 2.0 * INTERVAL_SECONDS;
        later.frame = now.frame.saturating_add(2 * INTERVAL_FRAMES);
        Some(later)
    }
}
