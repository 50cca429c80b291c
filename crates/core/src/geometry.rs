//! Sizes and rectangles in whole pixels, and a curve.

use std::fmt;
use std::str::FromStr;

/// A `Size` is a width and a height.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    /// Makes a size of these two sides.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    /// Counts the pixels.
    pub fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// Gives the width or the height, whichever is greater.
    pub fn longest_side(self) -> u32 {
        self.width.max(self.height)
    }

    /// Gives this size times `factor`, and never less than one pixel.
    pub fn scaled(self, factor: f64) -> Self {
        let scale = |side: u32| ((f64::from(side) * factor).round() as u32).max(1);
        Self::new(scale(self.width), scale(self.height))
    }

    /// Gives the pixel of a picture of size `other` that lies under the middle of `pixel` of this one.
    pub fn map_pixel(self, [x, y]: [u32; 2], other: Self) -> [u32; 2] {
        let map = |coordinate: u32, from: u32, to: u32| {
            let scaled = (f64::from(coordinate) + 0.5) * f64::from(to) / f64::from(from);
            (scaled as u32).min(to.saturating_sub(1))
        };
        [
            map(x, self.width, other.width),
            map(y, self.height, other.height),
        ]
    }

    /// Gives the part that two sizes share when their corners meet.
    pub fn overlap(self, other: Self) -> Self {
        Self::new(self.width.min(other.width), self.height.min(other.height))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}x{}", self.width, self.height)
    }
}

/// A `SizeSyntax` is the error for text that is not a size.
#[derive(Debug, thiserror::Error)]
#[error("expected two whole numbers above zero, as in 800x600")]
pub struct SizeSyntax;

impl FromStr for Size {
    type Err = SizeSyntax;

    fn from_str(text: &str) -> Result<Self, SizeSyntax> {
        // A side too large to hold saturates, so that the refusal can name the limit it broke.
        let side = |digits: &str| match digits.trim().parse::<u128>() {
            Ok(side) if side > 0 => Ok(u32::try_from(side).unwrap_or(u32::MAX)),
            _ => Err(SizeSyntax),
        };
        let (width, height) = text.split_once(['x', 'X', '×']).ok_or(SizeSyntax)?;
        Ok(Self::new(side(width)?, side(height)?))
    }
}

/// A `Rect` is a rectangle. Whoever holds one says which way `y` runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: u32,
    pub y: u32,
    pub size: Size,
}

impl Rect {
    /// Makes a rectangle whose first pixel is at `x` and `y`.
    pub const fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self {
            x,
            y,
            size: Size::new(width, height),
        }
    }

    /// Gives the `x` just past the last column.
    pub fn right(self) -> u32 {
        self.x + self.size.width
    }

    /// Gives the `y` just past the last row.
    pub fn end_y(self) -> u32 {
        self.y + self.size.height
    }

    /// Says whether a point lies inside.
    pub fn contains(self, [x, y]: [f64; 2]) -> bool {
        (f64::from(self.x)..f64::from(self.right())).contains(&x)
            && (f64::from(self.y)..f64::from(self.end_y())).contains(&y)
    }

    /// Gives the same rectangle with `y` running the other way, in a space `height` high.
    pub fn flipped(self, height: u32) -> Self {
        Self {
            y: height.saturating_sub(self.end_y()),
            ..self
        }
    }
}

impl From<Size> for Rect {
    fn from(size: Size) -> Self {
        Self { x: 0, y: 0, size }
    }
}

/// Gives the point at `t`, from 0 to 1, between the middle two of four evenly spaced values.
pub fn catmull_rom([before, a, b, after]: [f32; 4], t: f32) -> f32 {
    let cubic = 3.0 * (a - b) + after - before;
    let square = 2.0 * before - 5.0 * a + 4.0 * b - after;
    a + 0.5 * t * (b - before + t * (square + t * cubic))
}
