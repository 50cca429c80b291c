//! How far apart two pictures are.

use std::fmt;

use super::picture::{Component, Picture};

/// A `Difference` is in levels of 255, over red, green and blue, and alpha too if either picture uses it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    pub mean: f64,
    pub largest: f64,
    /// This is the peak signal-to-noise ratio in decibels, which is infinite for equal pictures.
    pub psnr: f64,
}

impl Difference {
    /// Compares two pictures, which must have the same size.
    pub fn between<T: Component>(a: &Picture<T>, b: &Picture<T>) -> Self {
        let mut sum = 0.0;
        let mut squares = 0.0;
        let mut largest = 0.0;
        for (a, b) in a.components.iter().zip(&b.components) {
            let distance = a.distance(*b);
            sum += distance;
            squares += distance * distance;
            largest = distance.max(largest);
        }
        let is_opaque = a.is_opaque() && b.is_opaque();
        let channels = if is_opaque { 3.0 } else { 4.0 };
        let count = a.size.area() as f64 * channels;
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

/// Draws black where the pictures agree, and then red, yellow and white up to the `largest` difference.
pub fn heat_map<T: Component>(a: &Picture<T>, b: &Picture<T>, largest: f64) -> Picture {
    let heat = |(a, b): (&[T; 4], &[T; 4])| {
        let distances = a.iter().zip(b).map(|(a, b)| a.distance(*b));
        let distance = distances.fold(0.0, f64::max);
        // Dividing would give NaN for equal pictures, and for an infinite difference.
        let share = if distance == 0.0 {
            0.0
        } else if distance == largest {
            1.0
        } else {
            distance / largest
        };
        let level = |start: f64| ((share.sqrt() * 3.0 - start) * 255.0) as u8;
        [level(0.0), level(1.0), level(2.0), u8::MAX]
    };
    Picture {
        size: a.size,
        components: a.pixels().iter().zip(b.pixels()).flat_map(heat).collect(),
    }
}
