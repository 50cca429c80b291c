//! Measures a program on a few small patches, so that no large draw is made at an unknown cost.

use firebox_core::geometry::{Rect, Size};

use super::cost::{Cost, Measurement};
use super::queue::{GpuAccess, Queue};
use super::slicer::BLOCK_SIDE;
use super::strategy::PassDraw;

/// Patches lie in a grid of this many cells each way.
const GRID: u32 = 4;
/// What a probe draws is drawn again, so probes stop growing at this share of the picture, or at
/// this much work.
const LARGEST_SHARE: f64 = 1.0 / 16.0;
const ENOUGH_WORK_SECONDS: f64 = 0.002;
const RECHECK_PIXELS: f64 = 512.0;
/// This is the driver's own time for a recheck's draws, with room to spare.
const RECHECK_SLACK_SECONDS: f64 = 0.0004;
/// A recheck that is this many times slower than predicted shows a change.
const RECHECK_TOLERANCE: f64 = 4.0;
const RECHECK_TRIES: usize = 3;

/// Gives the cost of a program that has never been drawn with. Patches can never prove it slow: a GPU
/// takes as long for a few pixels as for thousands.
pub fn initial(queue: &mut impl Queue, pass: PassDraw<'_>, budget: f64) -> Cost {
    // Most drivers finish compiling at the first draw.
    queue.run(GpuAccess::Unlocked, || (pass.draw)(Rect::new(0, 0, 1, 1)));

    let mut cost = Cost {
        overhead: overhead(queue, pass, pass.size.into()),
        bound: 0.0,
        latest: 0.0,
        sustained: 0.0,
    };
    let largest = pass.size.area() as f64 * LARGEST_SHARE;
    // The first patches are the smallest that there are.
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

/// Gives `known`, or a higher cost if a few patches show that the program has become far heavier.
pub fn recheck(queue: &mut impl Queue, pass: PassDraw<'_>, known: Cost, budget: f64) -> Cost {
    let predicted = known.bound * RECHECK_PIXELS;
    // Its slices are hardly larger than these patches, and will show the change themselves.
    if predicted > budget / RECHECK_TOLERANCE {
        return known;
    }
    let allowed = RECHECK_SLACK_SECONDS + known.overhead / 2.0 + RECHECK_TOLERANCE * predicted;
    let mut bound = f64::INFINITY;
    // Other threads can inflate so short a time, so it counts only if every try is slow.
    for _ in 0..RECHECK_TRIES {
        let measured = patches(queue, pass, RECHECK_PIXELS);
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

/// Gives the seconds that one block in the middle of `part` takes.
pub fn overhead(queue: &mut impl Queue, pass: PassDraw<'_>, part: Rect) -> f64 {
    let size = Size::new(BLOCK_SIDE, BLOCK_SIDE).overlap(part.size);
    let x = part.x + aligned((part.size.width - size.width) / 2);
    let y = part.y + aligned((part.size.height - size.height) / 2);
    let timing = queue.run(GpuAccess::Exclusive, || (pass.draw)(Rect { x, y, size }));
    timing.elapsed.as_secs_f64()
}

/// Times patches over the whole picture that have about `pixels` between them.
pub fn patches(queue: &mut impl Queue, pass: PassDraw<'_>, pixels: f64) -> Measurement {
    let patches = || grid(pass.size, pixels);
    let timing = queue.run(GpuAccess::Exclusive, || patches().for_each(pass.draw));
    Measurement {
        seconds: timing.elapsed.as_secs_f64(),
        pixels: patches().map(|patch| patch.size.area() as f64).sum(),
    }
}

/// Gives patches of one size, which is one block at least. Each has another place in its cell, so that no two
/// share a row or a column, and a narrow band of the picture is still met.
fn grid(picture: Size, pixels: f64) -> impl Iterator<Item = Rect> {
    let size = patch_size(picture, pixels);
    (0..GRID * GRID).map(move |index| {
        let column = index % GRID;
        let row = index / GRID;
        Rect {
            x: patch_start(picture.width, size.width, column * GRID + row),
            y: patch_start(picture.height, size.height, row * GRID + column),
            size,
        }
    })
}

/// Gives whole blocks, as near to a square as a cell of the grid allows.
fn patch_size(picture: Size, pixels: f64) -> Size {
    let cell = picture.scaled(1.0 / f64::from(GRID));
    let blocks = pixels / f64::from((GRID * BLOCK_SIDE).pow(2));
    let side = |blocks: f64, longest: u32| {
        (blocks.max(1.0) as u32)
            .saturating_mul(BLOCK_SIDE)
            .min(longest)
    };
    let blocks_across =
        |other_side: u32| (blocks * f64::from(BLOCK_SIDE) / f64::from(other_side)).round();
    // The shorter side of the cell comes first, so that the longer can make up for it.
    if cell.height <= cell.width {
        let height = side(blocks.sqrt(), cell.height);
        Size::new(side(blocks_across(height), cell.width), height)
    } else {
        let width = side(blocks.sqrt(), cell.width);
        Size::new(width, side(blocks_across(width), cell.height))
    }
}

/// Gives the start of a patch that is centred on `strip`, of an axis with a strip for each patch.
fn patch_start(picture_length: u32, patch_length: u32, strip: u32) -> u32 {
    let centre = picture_length * (2 * strip + 1) / (2 * GRID * GRID);
    let start = centre.saturating_sub(patch_length / 2);
    aligned(start.min(picture_length - patch_length))
}

fn aligned(length: u32) -> u32 {
    length / BLOCK_SIDE * BLOCK_SIDE
}
