//! Measures a program on a few small patches, so that no large draw is made blind.

use super::PassDraw;
use super::cost::{Cost, Measurement};
use super::queue::{Queue, Turn};
use super::slicer::BLOCK_SIDE;
use crate::base::geometry::{Rect, Size};

/// Patches lie in a grid of this many cells each way.
const GRID: u32 = 4;
/// Probes are drawn in vain, so they stop growing at this share of the picture, or at this much work.
const LARGEST_SHARE: f64 = 1.0 / 16.0;
const ENOUGH_WORK_SECONDS: f64 = 0.002;
const SAMPLE_PIXELS: f64 = 512.0;
/// The driver's own time for a sample's draws, with room to spare.
const SAMPLE_SLACK_SECONDS: f64 = 0.0004;
/// A sample that is this many times slower than predicted shows a change.
const SAMPLE_TOLERANCE: f64 = 4.0;
const SAMPLE_TRIES: usize = 3;

/// The cost of a program that has never been drawn with. Patches can never prove it slow: a GPU
/// takes as long for a few pixels as for thousands.
pub fn first(queue: &mut impl Queue, pass: PassDraw<'_>, budget: f64) -> Cost {
    // Most drivers finish compiling at the first draw.
    queue.run(Turn::Free, || (pass.draw)(Rect::new(0, 0, 1, 1)));

    let mut cost = Cost {
        overhead: overhead(queue, pass, pass.size.into()),
        bound: 0.0,
        latest: 0.0,
        sustained: 0.0,
    };
    let largest = pass.size.area() as f64 * LARGEST_SHARE;
    let mut pixels = 0.0;
    loop {
        let measured = patches(queue, pass, pixels);
        if pixels == 0.0 && measured.work(cost.overhead) > budget / 2.0 {
            // Some of these blocks are slower than the middle one.
            let blocks = grid(pass.size, 0.0).map(|block| overhead(queue, pass, block));
            cost.overhead = blocks.fold(cost.overhead, f64::max);
        }
        cost.overhead = cost.overhead.min(measured.seconds);
        cost.bound = measured.bound(cost.overhead, cost.work_within(budget));
        if pixels >= largest || measured.work(cost.overhead) > ENOUGH_WORK_SECONDS {
            return cost;
        }
        pixels = (budget / 2.0 / cost.bound)
            .max(2.0 * measured.pixels.max(pixels))
            .min(largest);
    }
}

/// `known`, or a higher cost if a sample shows that the program has become far heavier.
pub fn again(queue: &mut impl Queue, pass: PassDraw<'_>, known: Cost, budget: f64) -> Cost {
    let predicted = known.bound * SAMPLE_PIXELS;
    // Its slices are hardly larger than a sample.
    if predicted > budget / SAMPLE_TOLERANCE {
        return known;
    }
    let allowed = SAMPLE_SLACK_SECONDS + known.overhead / 2.0 + SAMPLE_TOLERANCE * predicted;
    let mut bound = f64::INFINITY;
    // So short a time is mostly other threads' doing, unless it comes out the same again.
    for _ in 0..SAMPLE_TRIES {
        let measured = patches(queue, pass, SAMPLE_PIXELS);
        if measured.work(known.overhead) <= allowed {
            return known;
        }
        bound = bound.min(measured.bound(known.overhead, known.work_within(budget)));
        if measured.work(known.overhead) > budget {
            break;
        }
    }
    Cost { bound, ..known }
}

/// The seconds that one block in the middle of `part` takes.
pub fn overhead(queue: &mut impl Queue, pass: PassDraw<'_>, part: Rect) -> f64 {
    let size = Size::new(BLOCK_SIDE, BLOCK_SIDE).overlap(part.size);
    let x = part.x + aligned((part.size.width - size.width) / 2);
    let y = part.y + aligned((part.size.height - size.height) / 2);
    queue
        .run(Turn::Exclusive, || (pass.draw)(Rect { x, y, size }))
        .elapsed
        .as_secs_f64()
}

/// Times patches over the whole picture that have about `pixels` between them.
pub fn patches(queue: &mut impl Queue, pass: PassDraw<'_>, pixels: f64) -> Measurement {
    let timing = queue.run(Turn::Exclusive, || {
        grid(pass.size, pixels).for_each(pass.draw)
    });
    let pixels = grid(pass.size, pixels)
        .map(|patch| patch.size.area() as f64)
        .sum();
    Measurement {
        seconds: timing.elapsed.as_secs_f64(),
        pixels,
    }
}

/// Patches of one size, which is one block at least. Each has another place in its cell, so that no two
/// share a row or a column, and a narrow band of the picture is still met.
fn grid(picture: Size, pixels: f64) -> impl Iterator<Item = Rect> {
    let cell = picture.scaled(1.0 / f64::from(GRID));
    let blocks = pixels / f64::from((GRID * BLOCK_SIDE).pow(2));
    let side = |blocks: f64, most: u32| {
        (blocks.max(1.0) as u32)
            .saturating_mul(BLOCK_SIDE)
            .min(most)
    };
    let rest = |taken: u32| (blocks * f64::from(BLOCK_SIDE) / f64::from(taken)).round();
    let size = if cell.height <= cell.width {
        let height = side(blocks.sqrt(), cell.height);
        Size::new(side(rest(height), cell.width), height)
    } else {
        let width = side(blocks.sqrt(), cell.width);
        Size::new(width, side(rest(width), cell.height))
    };
    let start = |length: u32, patch_length: u32, cell: u32, place: u32| {
        let middle = length * (2 * (cell * GRID + place) + 1) / (2 * GRID * GRID);
        aligned(
            middle
                .saturating_sub(patch_length / 2)
                .min(length - patch_length),
        )
    };
    (0..GRID * GRID).map(move |index| {
        let (column, row) = (index % GRID, index / GRID);
        Rect {
            x: start(picture.width, size.width, column, row),
            y: start(picture.height, size.height, row, column),
            size,
        }
    })
}

fn aligned(length: u32) -> u32 {
    length / BLOCK_SIDE * BLOCK_SIDE
}
