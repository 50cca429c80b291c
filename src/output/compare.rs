//! How far apart two pictures are.

use std::fmt;

use super::Picture;

/// In levels of 255, over red, green and blue, and over alpha too if either picture uses it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    pub mean: f64,
    pub largest: u8,
    /// Peak signal-to-noise ratio in decibels. Infinite for equal pictures.
    pub psnr: f64,
}

impl Difference {
    /// The pictures must have the same size.
    pub fn between(a: &Picture, b: &Picture) -> Self {
        let (mut sum, mut squares, mut largest, mut is_opaque) = (0_u64, 0_u64, 0, true);
        for (a, b) in a.pixels().iter().zip(b.pixels()) {
            for gap in gaps(a, b) {
                (sum, squares, largest) = (sum + u64::from(gap), squares + u64::from(gap).pow(2), largest.max(gap));
            }
            is_opaque &= a[3] & b[3] == u8::MAX;
        }
        let count = a.size.area() as f64 * if is_opaque { 3.0 } else { 4.0 };
        Self { mean: sum as f64 / count, largest, psnr: 10.0 * (255.0 * 255.0 * count / squares as f64).log10() }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "mean {:.3}  largest {}  PSNR {:.2} dB", self.mean, self.largest, self.psnr)
    }
}

fn gaps(a: &[u8; 4], b: &[u8; 4]) -> [u8; 4] {
    [0, 1, 2, 3].map(|channel| a[channel].abs_diff(b[channel]))
}

/// Black where the pictures agree, then through red and yellow to white at the largest difference.
pub fn heat_map(a: &Picture, b: &Picture, largest: u8) -> Picture {
    let heat = |(a, b): (&[u8; 4], &[u8; 4])| {
        let share = f32::from(gaps(a, b).into_iter().max().unwrap_or_default()) / f32::from(largest.max(1));
        let level = |start: f32| ((share.sqrt() * 3.0 - start) * 255.0) as u8;
        [level(0.0), level(1.0), level(2.0), u8::MAX]
    };
    Picture { size: a.size, levels: a.pixels().iter().zip(b.pixels()).flat_map(heat).collect() }
}
