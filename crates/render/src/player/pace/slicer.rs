//! Cuts a picture into bands from the bottom up, and a band into pieces if even that is too much.

use firebox_core::geometry::{Rect, Size};

/// GPUs shade blocks of pixels, so nothing is gained by going smaller.
pub const BLOCK_SIDE: u32 = 4;

/// A `Slicer` gives the parts of a picture in turn, each of the area that is asked for.
pub struct Slicer {
    size: Size,
    /// This is what is left of the current band.
    band: Rect,
}

impl Slicer {
    /// Starts at the bottom left of a picture of `size`.
    pub fn new(size: Size) -> Self {
        Self {
            size,
            band: Rect::default(),
        }
    }

    /// Gives the next slice, of about `pixels`.
    pub fn next(&mut self, pixels: f64) -> Option<Rect> {
        if self.band.size.width == 0 {
            let y = self.band.end_y();
            if y >= self.size.height {
                return None;
            }
            let height = cut_length(pixels, self.size.width, self.size.height - y);
            self.band = Rect::new(0, y, self.size.width, height);
        }
        let width = cut_length(pixels, self.band.size.height, self.band.size.width);
        let slice = Rect::new(self.band.x, self.band.y, width, self.band.size.height);
        self.band.x += width;
        self.band.size.width -= width;
        Some(slice)
    }
}

/// Says how much to cut from a strip that is `breadth` by `remaining`, for a piece of about `pixels`.
fn cut_length(pixels: f64, breadth: u32, remaining: u32) -> u32 {
    let length = (pixels / f64::from(breadth)) as u32;
    // A long last slice is better than a tiny one after it.
    if length >= remaining - remaining / 4 {
        return remaining;
    }
    let whole_blocks = (length / BLOCK_SIDE).max(1);
    (whole_blocks * BLOCK_SIDE).min(remaining)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slices_cover_every_pixel_once_whatever_the_budget() {
        let size = Size::new(101, 67);
        for budgets in [[0.0, 0.0], [50.0, 5000.0], [900.0, 3.0], [f64::INFINITY; 2]] {
            let mut slicer = Slicer::new(size);
            let mut covered = vec![0; size.area() as usize];
            let endless = budgets.into_iter().cycle();
            for slice in endless.map_while(|pixels| slicer.next(pixels)) {
                for y in slice.y..slice.end_y() {
                    (slice.x..slice.right())
                        .for_each(|x| covered[(y * size.width + x) as usize] += 1);
                }
            }
            assert!(covered.iter().all(|count| *count == 1), "{budgets:?}");
        }
    }
}
