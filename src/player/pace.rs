//! How a pass is handed to the GPU: all at once, or in slices short enough to stay responsive.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::time::Duration;

use parking_lot::FairMutex;

use crate::geometry::{Rect, Size};
use crate::gpu::{Gpu, Timing};

/// The longest that one slice should keep the GPU from everything else.
const SLICE_SECONDS: f64 = 0.025;
/// A probe that takes this long has measured more than the driver's own overhead.
const PROBE_SECONDS: f64 = 0.003;
const PROBE_SIDES: [u32; 3] = [4, 16, 64];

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
        let known = cost.get().unwrap_or_else(|| probe(gpu, size, draw));
        let average = known.latest;
        cost.set(Some(known));
        let expected =
            self.timing.elapsed.saturating_add(Duration::from_secs_f64(known.sustained * size.area() as f64));
        if expected > self.patience {
            self.too_slow = Some(expected);
            return ControlFlow::Break(());
        }

        let (mut slicer, mut latest, mut seconds) = (Slicer::new(size), average, 0.0);
        while let Some(part) = slicer.next(SLICE_SECONDS / latest.max(average)) {
            if (self.is_interrupted)() {
                return ControlFlow::Break(());
            }
            let timing = in_turn(gpu, || draw(part));
            self.timing.elapsed += timing.elapsed;
            self.timing.busy += timing.busy;
            seconds += timing.elapsed.as_secs_f64();
            latest = timing.elapsed.as_secs_f64() / part.size.area() as f64;
        }
        let latest = seconds / size.area() as f64;
        cost.set(Some(Cost { latest, sustained: latest.min(average) }));
        ControlFlow::Continue(())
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
        let patch = Size::new(side, side).overlap(size.scaled(1.0 / 3.0));
        let place = |length: u32, patch: u32, third: u32| (length * (2 * third + 1) / 6).saturating_sub(patch / 2) & !3;
        let patches = (0..9).map(|index| Rect {
            x: place(size.width, patch.width, index % 3),
            y: place(size.height, patch.height, index / 3),
            size: patch,
        });
        let measure = || in_turn(gpu, || patches.clone().for_each(draw)).elapsed.as_secs_f64();
        // So short a time is mostly other threads' doing, unless it comes out the same again.
        let seconds = (0..3).fold(measure(), |least, _| {
            if (PROBE_SECONDS..4.0 * SLICE_SECONDS).contains(&least) { least.min(measure()) } else { least }
        });
        cost = seconds / (9 * patch.area()) as f64;
        if seconds > PROBE_SECONDS {
            break;
        }
    }
    Cost { latest: cost, sustained: cost }
}

/// Cuts a picture into bands from the bottom up, and a band into pieces if even that is too much.
struct Slicer {
    size: Size,
    /// What is left of the current band.
    band: Rect,
}

impl Slicer {
    /// GPUs shade blocks of pixels, so nothing is gained by going smaller.
    const GRAIN: u32 = 8;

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
