//! Lowers the resolution of a shader that is too heavy to move at its own.

use std::str::FromStr;
use std::time::Duration;

/// A frame slower than this is drawn smaller. It is far above any frame that still looks like motion.
pub const TOO_SLOW: Duration = Duration::from_millis(250);
/// What a smaller frame aims to take.
const AIM: Duration = Duration::from_millis(50);
/// A few fixed steps, so that the resolution does not waver from frame to frame.
const DIVISORS: [f64; 12] = [
    1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0, 48.0, 64.0,
];

pub const LOWEST: f64 = 1.0 / DIVISORS[DIVISORS.len() - 1];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Auto,
    /// The picture's sides, as a multiple of the pane's.
    Fixed(f64),
}

#[derive(Debug, thiserror::Error)]
#[error("expected `auto`, or a number from 0.01 to 4 such as 0.5 for half the resolution")]
pub struct ScaleSyntax;

impl FromStr for Scale {
    type Err = ScaleSyntax;

    fn from_str(text: &str) -> Result<Self, ScaleSyntax> {
        let fixed = || {
            text.parse()
                .ok()
                .filter(|factor| (0.01..=4.0).contains(factor))
                .map(Self::Fixed)
        };
        if text == "auto" {
            Ok(Self::Auto)
        } else {
            fixed().ok_or(ScaleSyntax)
        }
    }
}

/// The factor to draw at next, given that a frame at `factor` takes `cost`.
pub fn adjusted(factor: f64, cost: Duration) -> f64 {
    let full = cost.as_secs_f64() / (factor * factor);
    let is_bearable = full < TOO_SLOW.as_secs_f64() * if factor == 1.0 { 1.0 } else { 0.6 };
    let is_near_aim = (AIM / 4..AIM * 2).contains(&cost);
    match DIVISORS
        .into_iter()
        .find(|divisor| full / (divisor * divisor) <= AIM.as_secs_f64())
    {
        _ if is_bearable => 1.0,
        _ if is_near_aim => factor,
        divisor => 1.0 / divisor.unwrap_or(DIVISORS[DIVISORS.len() - 1]),
    }
}

/// The factor to try next, after a frame at `factor` was given up because it would take `cost`.
pub fn lowered(factor: f64, cost: Duration) -> f64 {
    let next_step = DIVISORS
        .into_iter()
        .map(f64::recip)
        .find(|step| *step < factor)
        .unwrap_or(LOWEST);
    adjusted(factor, cost).min(next_step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_settles_in_one_step_and_comes_back() {
        let full = Duration::from_secs(3);
        let lowered = adjusted(1.0, full);
        assert_eq!(lowered, 1.0 / 8.0);
        for wobble in [0.7, 1.0, 1.5] {
            assert_eq!(
                adjusted(lowered, full.mul_f64(lowered * lowered * wobble)),
                lowered
            );
        }
        assert_eq!(adjusted(lowered, Duration::from_millis(1)), 1.0);
        assert_eq!(adjusted(1.0, Duration::from_millis(120)), 1.0);
    }
}
