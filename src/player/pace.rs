//! How a pass is handed to the GPU: all at once, or in slices short enough to stay responsive.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::time::Duration;

use parking_lot::FairMutex;

use crate::geometry::{Rect, Size};
use crate::gpu::{Gpu, Timing};

/// The longest that one slice should keep the GPU from everything else.
const SLICE_SECONDS: f64 = 0.025;
/// A pass that takes longer than this has no motion to keep smooth, and gives way more often.
const HEAVY_SECONDS: f64 = 0.25;
const HEAVY_SLICE_SECONDS: f64 = 0.01;
/// A probe that takes this long has measured more than the driver's own overhead.
const PROBE_SECONDS: f64 = 0.003;
const PROBE_SIDES: [u32; 3] = [4, 16, 64];
const GLANCE_SIDE: u32 = 8;
/// The driver's own overhead for a glance, with room to spare.
const GLANCE_SLACK_SECONDS: f64 = 0.0004;
const SURE_SLICES: u32 = 6;

/// Panes take turns, so that each times its own drawing alone and the window waits for one slice at most.
static TURN: FairMutex<()> = FairMutex::new(());

/// A program's time for each pixel, in seconds.
#[derive(Clone, Copy)]
pub struct Cost {
    latest: f64,
    /// The lesser of the last two, so that one hiccup of the machine does not pass for a heavy shader.
    sustained: f64,
}

pub trait Pace {
    /// Calls `draw` on parts that cover `size`, or gives up. A part may be drawn twice.
    /// `cost` is the program's, to be read and kept up to date.
    fn pass(&mut self, gpu: &Gpu, size: Size, cost: &Cell<Option<Cost>>, draw: &dyn Fn(Rect)) -> ControlFlow<()>;
}

pub struct AtOnce;

impl Pace for AtOnce {
    fn pass(&mut self, _: &Gpu, size: Size, _: &Cell<Option<Cost>>, draw: &dyn Fn(Rect)) -> ControlFlow<()> {
        draw(size.into());
        ControlFlow::Continue(())
    }
}

/// Paces one frame.
pub struct Sliced<'a> {
    /// Asked between slices.
    is_interrupted: &'a mut dyn FnMut() -> bool,
    /// Give up before a pass that would take the frame past this.
    patience: Duration,
    pub timing: Timing,
    /// What the frame was expected to take, if that was why it was given up.
    pub too_slow: Option<Duration>,
}

impl<'a> Sliced<'a> {
    pub fn new(is_interrupted: &'a mut dyn FnMut() -> bool, patience: Duration) -> Self {
        Self { is_interrupted, patience, timing: Timing::default(), too_slow: None }
    }
}

impl Pace for Sliced<'_> {
    fn pass(&mut self, gpu: &Gpu, size: Size, cost: &Cell<Option<Cost>>, draw: &dyn Fn(Rect)) -> ControlFlow<()> {
        let known = cost.get().map_or_else(|| probe(gpu, size, draw), |known| glance(gpu, size, known, draw));
        cost.set(Some(known));
        let (before, area) = (self.timing.elapsed, size.area() as f64);
        self.foresee(before, known.sustained * area)?;

        let (mut slicer, mut latest, mut drawn, mut slices) = (Slicer::new(size), known.latest, 0.0, 0);
        let slice_seconds = if known.sustained * area > HEAVY_SECONDS { HEAVY_SLICE_SECONDS } else { SLICE_SECONDS };
        while let Some(part) = slicer.next(slice_seconds / latest.max(known.latest)) {
            if (self.is_interrupted)() {
                return ControlFlow::Break(());
            }
            // A frame that has been slow for many slices is no hiccup.
            if slices > SURE_SLICES && self.timing.elapsed > self.patience {
                let average = (self.timing.elapsed - before).as_secs_f64() / drawn;
                cost.set(Some(Cost { latest: average, sustained: average }));
                self.foresee(before, average * area)?;
            }
            let timing = in_turn(gpu, || draw(part));
            self.timing.elapsed += timing.elapsed;
            self.timing.busy += timing.busy;
            (latest, drawn, slices) =
                (timing.elapsed.as_secs_f64() / part.size.area() as f64, drawn + part.size.area() as f64, slices + 1);
        }
        let latest = (self.timing.elapsed - before).as_secs_f64() / area;
        cost.set(Some(Cost { latest, sustained: latest.min(known.latest) }));
        ControlFlow::Continue(())
    }
}

impl Sliced<'_> {
    /// Gives up if a pass of `seconds`, after `before`, would be too much.
    fn foresee(&mut self, before: Duration, seconds: f64) -> ControlFlow<()> {
        self.too_slow =
            Some(before.saturating_add(Duration::from_secs_f64(seconds))).filter(|expected| *expected > self.patience);
        if self.too_slow.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn in_turn(gpu: &Gpu, work: impl FnOnce()) -> Timing {
    let _turn = TURN.lock();
    gpu.timed(work)
}

/// Estimates a new program's cost from ever larger patches spread over the picture.
fn probe(gpu: &Gpu, size: Size, draw: &dyn Fn(Rect)) -> Cost {
    // llvmpipe, like some drivers, compiles at the first draw. That must neither be timed nor hold the turn.
    draw(Rect::new(0, 0, 1, 1));
    gpu.finish();

    let mut cost = 0.0;
    for side in PROBE_SIDES {
        let (seconds, pixels) = time_patches(gpu, size, side, PROBE_SECONDS, draw);
        cost = seconds / pixels;
        if seconds > PROBE_SECONDS {
            break;
        }
    }
    Cost { latest: cost, sustained: cost }
}

/// Checks that a slider or the clock has not made a known program far heavier since its last frame.
fn glance(gpu: &Gpu, size: Size, known: Cost, draw: &dyn Fn(Rect)) -> Cost {
    let expected = known.latest * f64::from(9 * GLANCE_SIDE * GLANCE_SIDE);
    // Its slices are hardly larger than a glance, which would only keep the window waiting.
    if expected > HEAVY_SLICE_SECONDS {
        return known;
    }
    let allowed = GLANCE_SLACK_SECONDS + 4.0 * expected;
    let (seconds, pixels) = time_patches(gpu, size, GLANCE_SIDE, allowed, draw);
    if seconds > allowed { Cost { latest: seconds / pixels, ..known } } else { known }
}

/// The seconds that nine patches spread over the picture take, and how many pixels they have.
fn time_patches(gpu: &Gpu, size: Size, side: u32, doubted_above: f64, draw: &dyn Fn(Rect)) -> (f64, f64) {
    let patch = Size::new(side, side).overlap(size.scaled(1.0 / 3.0));
    let place = |length: u32, patch: u32, third: u32| (length * (2 * third + 1) / 6).saturating_sub(patch / 2) & !3;
    let patches = (0..9).map(|index| Rect {
        x: place(size.width, patch.width, index % 3),
        y: place(size.height, patch.height, index / 3),
        size: patch,
    });
    let measure = || in_turn(gpu, || patches.clone().for_each(draw)).elapsed.as_secs_f64();
    // So short a time is mostly other threads' doing, unless it comes out the same again.
    let least = (0..3).fold(measure(), |least, _| {
        if (doubted_above..4.0 * SLICE_SECONDS).contains(&least) { least.min(measure()) } else { least }
    });
    (least, (9 * patch.area()) as f64)
}

/// Cuts a picture into bands from the bottom up, and a band into pieces if even that is too much.
struct Slicer {
    size: Size,
    /// What is left of the current band.
    band: Rect,
}

impl Slicer {
    /// GPUs shade blocks of pixels, so nothing is gained by going smaller.
    const GRAIN: u32 = 4;

    fn new(size: Size) -> Self {
        Self { size, band: Rect::default() }
    }

    /// The next slice, of about `pixels`.
    fn next(&mut self, pixels: f64) -> Option<Rect> {
        let length = |across: u32, left: u32| match (pixels / f64::from(across)) as u32 {
            // Rather a long last slice than a sliver after it.
            fits if fits >= left - left / 4 => left,
            fits => (fits / Self::GRAIN * Self::GRAIN).max(Self::GRAIN).min(left),
        };
        if self.band.size.width == 0 {
            let y = Some(self.band.end_y()).filter(|y| *y < self.size.height)?;
            self.band = Rect::new(0, y, self.size.width, length(self.size.width, self.size.height - y));
        }
        let width = length(self.band.size.height, self.band.size.width);
        let slice = Rect::new(self.band.x, self.band.y, width, self.band.size.height);
        self.band = Rect::new(slice.right(), slice.y, self.band.size.width - width, slice.size.height);
        Some(slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slices_cover_every_pixel_once_whatever_the_budget() {
        let size = Size::new(101, 67);
        for budgets in [[0.0, 0.0], [50.0, 5000.0], [900.0, 3.0], [f64::INFINITY; 2]] {
            let (mut slicer, mut covered) = (Slicer::new(size), vec![0; size.area() as usize]);
            for slice in budgets.into_iter().cycle().map_while(|pixels| slicer.next(pixels)) {
                (slice.y..slice.end_y())
                    .for_each(|y| (slice.x..slice.right()).for_each(|x| covered[(y * size.width + x) as usize] += 1));
            }
            assert!(covered.iter().all(|count| *count == 1), "{budgets:?}");
        }
    }
}
