//! One pass, compiled.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use firebox_core::rewrite::branches::Branches;
use firebox_core::sketch::{Channel, Feed, Pass, Sketch, Values};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::compile::{CachedProgram, HomeContext, ProgramCache, ProgramSource, watchdog};
use super::pace::SharedCost;
use crate::gpu::{Gpu, Program, TextureFormat, Uniform};

/// A `CompiledPass` is the program of one pass, with the locations of its uniforms.
pub struct CompiledPass {
    cached: Rc<CachedProgram>,
    branches: Branches,
    /// This is how the branches were decided for this program.
    outcomes: Vec<String>,
    /// These hold the uniform of each feed and channel, unless the program has no use for it.
    feeds: Vec<Option<Uniform>>,
    channels: Vec<Option<Uniform>>,
    /// This says whether some pixels may go unwritten.
    pub may_skip_pixels: bool,
    link_time: Duration,
    /// This is the format of the target that `finish_compiling` last saw.
    compiled_for: Cell<Option<TextureFormat>>,
}

impl CompiledPass {
    /// Compiles `pass` for `values`, unless `programs` has it.
    pub fn build(
        gpu: &Gpu,
        programs: &mut ProgramCache,
        sketch: &Sketch,
        pass: &Pass,
        values: &Values,
    ) -> Result<Self, Failure> {
        let branches = Branches::find(pass, sketch);
        let outcomes = branches.outcomes(sketch, values);
        let source =
            ProgramSource::decided(sketch, pass, branches.decide(&pass.fragment, &outcomes));
        let start = Instant::now();
        let link = || programs.get_or_link(gpu, &source);
        let cached = watchdog::watched(sketch, pass, Duration::ZERO, link)?;
        let link_time = start.elapsed();

        let of_feed = |feed: &Feed| cached.linked.uniform(&feed.uniform);
        let of_channel = |channel: &Channel| cached.linked.uniform(&channel.uniform);
        let feeds = pass.feeds.iter().map(of_feed).collect();
        let channels: Vec<_> = pass.channels.iter().map(of_channel).collect();
        // Unit 0 is not sampled.
        let units = gpu.capabilities.texture_units - 1;
        if channels.iter().flatten().count() > units {
            let message =
                format!("this shader samples more textures than the driver's limit of {units}");
            return Err(Diagnostic::error(Code::Graphics, message).into());
        }
        Ok(Self {
            cached,
            branches,
            outcomes,
            feeds,
            channels,
            may_skip_pixels: pass.vertex.is_some() || pass.fragment.discards(),
            link_time,
            compiled_for: Cell::new(None),
        })
    }

    /// Most drivers finish compiling at the first draw into each format. Where compiles have a time
    /// limit, this makes that draw with `draw_pixel`, so that the limit covers it and no other drawing.
    pub fn finish_compiling(
        &self,
        gpu: &Gpu,
        sketch: &Sketch,
        pass: &Pass,
        format: TextureFormat,
        draw_pixel: impl FnOnce(),
    ) {
        if self.compiled_for.replace(Some(format)) != Some(format) && watchdog::has_limit() {
            gpu.finish();
            watchdog::watched(sketch, pass, self.link_time, || {
                draw_pixel();
                gpu.finish();
            });
        }
    }

    /// Says whether this program draws `values` as it does those that it was built for.
    pub fn is_valid_for(&self, sketch: &Sketch, values: &Values) -> bool {
        self.branches.outcomes(sketch, values) == self.outcomes
    }

    /// Gives the program to draw with.
    pub fn program(&self) -> &Program {
        &self.cached.linked.program
    }

    /// Gives the context to draw in, if that is not the player's own.
    pub fn home(&self) -> Option<&HomeContext> {
        self.cached.home().map(Rc::as_ref)
    }

    /// Gives the program's cost, which the pacer keeps up to date.
    pub fn cost(&self) -> &SharedCost {
        &self.cached.cost
    }

    /// Gives the feeds of `pass` that the program uses.
    pub fn feeds<'a>(&'a self, pass: &'a Pass) -> impl Iterator<Item = (&'a Feed, &'a Uniform)> {
        let pairs = pass.feeds.iter().zip(&self.feeds);
        pairs.filter_map(|(feed, uniform)| Some((feed, uniform.as_ref()?)))
    }

    /// Gives the channels of `pass` that the program samples.
    pub fn channels<'a>(
        &'a self,
        pass: &'a Pass,
    ) -> impl Iterator<Item = (&'a Channel, &'a Uniform)> {
        let pairs = pass.channels.iter().zip(&self.channels);
        pairs.filter_map(|(channel, uniform)| Some((channel, uniform.as_ref()?)))
    }
}
