//! Lowers the resolution of a shader that is too heavy to move at full size.
//!
//! A resolution factor multiplies both sides of a picture, so a frame's cost goes with its square.

use std::time::Duration;

/// A frame slower than this is drawn smaller. It is far above any frame time that still looks like motion.
pub const TOO_SLOW: Duration = Duration::from_millis(250);
/// Full resolution comes back only below this, so that a shader near the limit does not flip back and forth.
const FAST_ENOUGH_AGAIN: Duration = Duration::from_millis(150);
/// This is what a smaller frame should take.
const TARGET_COST: Duration = Duration::from_millis(50);
/// There are a few fixed steps, so that the resolution does not waver from frame to frame.
const DIVISORS: [f64; 12] = [
    1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0, 48.0, 64.0,
];

/// No frame is drawn smaller than this.
pub const LOWEST_FACTOR: f64 = 1.0 / DIVISORS[DIVISORS.len() - 1];

/// Gives the factors, from the highest to the lowest.
fn factors() -> impl Iterator<Item = f64> {
    DIVISORS.into_iter().map(f64::recip)
}

/// Gives the factor to draw at next, given that a frame at `factor` takes `cost`.
pub fn adjusted_factor(factor: f64, cost: Duration) -> f64 {
    let full_seconds = cost.as_secs_f64() / (factor * factor);
    let limit = if factor == 1.0 {
        TOO_SLOW
    } else {
        FAST_ENOUGH_AGAIN
    };
    if full_seconds < limit.as_secs_f64() {
        return 1.0;
    }
    let is_near_target = (TARGET_COST / 4..TARGET_COST * 2).contains(&cost);
    if is_near_target {
        return factor;
    }
    factors()
        .find(|next| full_seconds * next * next <= TARGET_COST.as_secs_f64())
        .unwrap_or(LOWEST_FACTOR)
}

/// Gives the factor to try next, after a frame at `factor` was given up because it would take `cost`.
pub fn lowered_factor(factor: f64, cost: Duration) -> f64 {
    let one_step_lower = factors().find(|next| *next < factor);
    adjusted_factor(factor, cost).min(one_step_lower.unwrap_or(LOWEST_FACTOR))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_resolution_settles_in_one_step_and_comes_back() {
        let full_cost = Duration::from_secs(3);
        let factor = adjusted_factor(1.0, full_cost);
        assert_eq!(factor, 1.0 / 8.0);
        for noise in [0.7, 1.0, 1.5] {
            let cost = full_cost.mul_f64(factor * factor * noise);
            assert_eq!(adjusted_factor(factor, cost), factor);
        }
        assert_eq!(adjusted_factor(factor, Duration::from_millis(1)), 1.0);
        assert_eq!(adjusted_factor(1.0, Duration::from_millis(120)), 1.0);
    }
}
