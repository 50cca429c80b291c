//! How far apart two pictures are.

use std::fmt;

use super::{Level, Picture};

/// In levels of 255, over red, green and blue, and over alpha too if either picture uses it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    pub mean: f64,
    pub largest: f64,
    /// Peak signal-to-noise ratio in decibels. Infinite for equal pictures.
    pub psnr: f64,
}

impl Difference {
    /// The pictures must have the same size.
    pub fn between<T: Level>(a: &Picture<T>, b: &Picture<T>) -> Self {
        let (mut sum, mut squares, mut largest) = (0.0, 0.0, 0.0);
        for gap in a.levels.iter().zip(&b.levels).map(|(a, b)| a.gap(*b)) {
            (sum, squares, largest) = (sum + gap, squares + gap * gap, gap.max(largest));
        }
        let count = a.size.area() as f64
            * if a.is_opaque() && b.is_opaque() {
                3.0
            } else {
                4.0
            };
        Self {
            mean: sum / count,
            largest,
            psnr: 10.0 * (255.0 * 255.0 * count / squares).log10(),
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "mean {:.3}  largest {}  PSNR {:.2} dB",
            self.mean, self.largest as f32, self.psnr
        )
    }
}

/// Black where the pictures agree, then through red and yellow to white at the largest difference.
pub fn heat_map<T: Level>(a: &Picture<T>, b: &Picture<T>, largest: f64) -> Picture {
    let heat = |(a, b): (&[T; 4], &[T; 4])| {
        let gap = a.iter().zip(b).map(|(a, b)| a.gap(*b)).fold(0.0, f64::max);
        let share = if gap == largest {
            f64::from(gap > 0.0)
        } else {
            gap / largest
        };
        let level = |start: f64| ((share.sqrt() * 3.0 - start) * 255.0) as u8;
        [level(0.0), level(1.0), level(2.0), u8::MAX]
    };
    Picture {
        size: a.size,
        levels: a.pixels().iter().zip(b.pixels()).flat_map(heat).collect(),
    }
}
