//! How often each line runs for a pixel.

use std::collections::BTreeMap;

use firebox_core::geometry::Size;
use firebox_core::rewrite::instrument::{Choice, SiteKind};

use super::lines::Line;
use super::programs::{Grid, ProgramUse, Programs, variant};
use super::runner::PassRunner;
use crate::player::DrawError;

/// A sparse sample has about this many pixels along the longer side.
const SAMPLE_SIDE: u32 = 96;

/// A `ProfileSampling` says which pixels of the picture are counted.
#[derive(Clone, Copy, PartialEq)]
pub enum ProfileSampling {
    EveryPixel,
    Sparse,
}

impl ProfileSampling {
    /// Says how to draw a sample of a picture of `size`, and into a target of what size.
    pub(super) fn grid(self, size: Size) -> (Grid, Size) {
        let step = size.longest_side() / SAMPLE_SIDE;
        if self == Self::EveryPixel || step < 2 {
            return (Grid::Whole, size);
        }
        let side = |side: u32| (side / step).max(1);
        (
            Grid::Sparse { stride: 2 * step },
            Size::new(side(size.width), side(size.height)),
        )
    }
}

/// A `LineCount` says how often the pixels run one line.
#[derive(Clone, Copy, Default)]
pub struct LineCount {
    pub mean: f64,
    pub most: u64,
}

/// A `Profile` holds the counts of one pass's lines in one frame.
#[derive(Default)]
pub struct Profile {
    /// This counts the runs of each line's first statement.
    pub lines: BTreeMap<Line, LineCount>,
}

impl Profile {
    /// Counts the pass at `index`. A line that another pass has too gets the sum.
    pub fn add_pass(
        &mut self,
        runner: &mut PassRunner<'_>,
        programs: &mut Programs,
        index: usize,
        sampling: ProfileSampling,
    ) -> Result<(), DrawError> {
        let program = programs.get(index, ProgramUse::Profile);
        let sketch = programs.sketch();
        let mut sites: Vec<_> = program.sites.iter().collect();
        sites.sort_by_key(|site| site.tokens.start);
        let mut counter_of: BTreeMap<Line, usize> = BTreeMap::new();
        for site in sites {
            if let SiteKind::Counted(counter) = site.kind {
                counter_of
                    .entry(Line::of(site.span, &sketch.sources))
                    .or_insert(counter);
            }
        }
        let mut counters: Vec<usize> = counter_of.values().copied().collect();
        counters.sort_unstable();
        counters.dedup();

        let pass = &sketch.passes[index];
        let (grid, size) = sampling.grid(runner.size_of(pass));
        let mut counts: BTreeMap<usize, LineCount> = BTreeMap::new();
        for four in counters.chunks(4) {
            let choice =
                Choice::Counters(std::array::from_fn(|channel| four[channel % four.len()]));
            let pixels = runner.draw(&variant(pass, &program.code, grid, choice), size)?;
            for (channel, &counter) in four.iter().enumerate() {
                let runs = || pixels.iter().map(|pixel| pixel[channel] as u64);
                let count = LineCount {
                    mean: runs().sum::<u64>() as f64 / pixels.len() as f64,
                    most: runs().max().unwrap_or(0),
                };
                counts.insert(counter, count);
            }
        }
        for (line, counter) in counter_of {
            let total = self.lines.entry(line).or_default();
            total.mean += counts[&counter].mean;
            total.most += counts[&counter].most;
        }
        Ok(())
    }

    /// Gives the mean count of the line that runs most often.
    pub fn greatest_mean(&self) -> f64 {
        self.lines
            .values()
            .map(|count| count.mean)
            .fold(0.0, f64::max)
    }
}
