//! Reduces a picture to a palette, for GIF.
//!
//! The `gif` crate's own quantiser, NeuQuant, does not dither, and fits gradients less well. On the five
//! fires at 400x300, with this dithering, its palettes have 1 to 3 dB less PSNR at its slowest setting.

use std::collections::HashMap;

use super::picture::Picture;

type PaletteColour = [u8; 3];

/// A colour that no mix of the palette makes would otherwise pile up error until it burst out as a speck.
const MOST_CARRIED_ERROR: i32 = 12;

/// GIF has no partial transparency.
fn visible_colour(&[red, green, blue, alpha]: &[u8; 4]) -> Option<PaletteColour> {
    (alpha >= 128).then_some([red, green, blue])
}

/// Splits the colours into boxes, always cutting the one with the largest squared error at its mean.
pub fn fit(picture: &Picture, most_colours: usize) -> Vec<PaletteColour> {
    let mut boxes = vec![ColourBox::new(histogram(picture))];
    while boxes.len() < most_colours
        && let Some(worst) = worst_box(&boxes)
    {
        let halves = boxes.swap_remove(worst).split();
        boxes.extend(halves);
    }
    let mean = |colours: &ColourBox| colours.mean.map(|level| level.round() as u8);
    boxes.iter().map(mean).collect()
}

struct ColourCount {
    colour: PaletteColour,
    pixels: u32,
}

fn histogram(picture: &Picture) -> Vec<ColourCount> {
    let mut colours: Vec<PaletteColour> =
        picture.pixels().iter().filter_map(visible_colour).collect();
    colours.sort_unstable();
    colours
        .chunk_by(|a, b| a == b)
        .map(|run| ColourCount {
            colour: run[0],
            pixels: run.len() as u32,
        })
        .collect()
}

/// Gives the index of the box with the largest error, among those that can be split.
fn worst_box(boxes: &[ColourBox]) -> Option<usize> {
    (0..boxes.len())
        .filter(|&index| boxes[index].counts.len() > 1)
        .max_by(|&a, &b| boxes[a].error.total_cmp(&boxes[b].error))
}

struct ColourBox {
    counts: Vec<ColourCount>,
    mean: [f64; 3],
    /// This is the channel that varies most.
    widest: usize,
    /// This is the squared error in that channel.
    error: f64,
}

impl ColourBox {
    fn new(counts: Vec<ColourCount>) -> Self {
        let sum_over_pixels = |term: &dyn Fn(PaletteColour) -> f64| -> f64 {
            let weighted = |count: &ColourCount| term(count.colour) * f64::from(count.pixels);
            counts.iter().map(weighted).sum()
        };
        let pixels = sum_over_pixels(&|_| 1.0).max(1.0);
        let mean =
            [0, 1, 2].map(|channel| sum_over_pixels(&|colour| colour[channel].into()) / pixels);
        let errors = [0, 1, 2].map(|channel| {
            sum_over_pixels(&|colour| (f64::from(colour[channel]) - mean[channel]).powi(2))
        });
        let widest = (0..3)
            .max_by(|&a, &b| errors[a].total_cmp(&errors[b]))
            .unwrap_or_default();
        Self {
            counts,
            mean,
            widest,
            error: errors[widest],
        }
    }

    fn split(self) -> [Self; 2] {
        let is_low =
            |count: &ColourCount| f64::from(count.colour[self.widest]) <= self.mean[self.widest];
        let (low, high) = self.counts.into_iter().partition(is_low);
        [Self::new(low), Self::new(high)]
    }
}

/// Gives each pixel's index, by Floyd and Steinberg's diffusion. A transparent one is just past the palette.
pub fn dither(picture: &Picture, palette: &[PaletteColour]) -> Vec<u8> {
    let width = picture.size.width as usize;
    let mut nearest_indices: HashMap<PaletteColour, u8> = HashMap::new();
    // Errors are in sixteenths of a level. Each row has a spare cell at both ends, so pixel x is at x + 1.
    let mut this_row = vec![[0_i32; 3]; width + 2];
    let mut next_row = this_row.clone();
    let mut indices = Vec::with_capacity(picture.pixels().len());
    for row in picture.pixels().chunks_exact(width) {
        for (pixel, cell) in row.iter().zip(1..) {
            let Some(colour) = visible_colour(pixel) else {
                indices.push(palette.len() as u8);
                continue;
            };
            let carried: [i32; 3] = this_row[cell];
            let wanted = [0, 1, 2].map(|channel| {
                (i32::from(colour[channel]) + carried[channel] / 16).clamp(0, 255) as u8
            });
            let index = *nearest_indices
                .entry(wanted)
                .or_insert_with(|| nearest(palette, wanted));
            indices.push(index);

            let errors = difference(wanted, palette[usize::from(index)]);
            for (channel, error) in errors.into_iter().enumerate() {
                let error = error.clamp(-MOST_CARRIED_ERROR, MOST_CARRIED_ERROR);
                this_row[cell + 1][channel] += error * 7;
                next_row[cell - 1][channel] += error * 3;
                next_row[cell][channel] += error * 5;
                next_row[cell + 1][channel] += error;
            }
        }
        std::mem::swap(&mut this_row, &mut next_row);
        next_row.fill([0; 3]);
    }
    indices
}

fn nearest(palette: &[PaletteColour], colour: PaletteColour) -> u8 {
    let squared_distance = |&index: &usize| {
        let [red, green, blue] = difference(colour, palette[index]);
        red * red + green * green + blue * blue
    };
    (0..palette.len())
        .min_by_key(squared_distance)
        .unwrap_or_default() as u8
}

fn difference(a: PaletteColour, b: PaletteColour) -> [i32; 3] {
    [0, 1, 2].map(|channel| i32::from(a[channel]) - i32::from(b[channel]))
}
