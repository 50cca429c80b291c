//! One pass, compiled.

use std::rc::Rc;

use super::compile::{CachedProgram, HomeContext, ProgramCache, ProgramSource};
use super::pace::SharedCost;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::gpu::{Gpu, Program, Uniform};
use crate::rewrite::branches::Branches;
use crate::sketch::{Channel, Feed, Pass, Sketch, Values};

pub struct CompiledPass {
    cached: Rc<CachedProgram>,
    branches: Branches,
    /// How the branches were decided for this program.
    outcomes: Vec<String>,
    /// For each of the pass's feeds and channels, the uniform, unless the program has no use for it.
    feeds: Vec<Option<Uniform>>,
    channels: Vec<Option<Uniform>>,
    /// Whether some pixels may go unwritten.
    pub may_skip_pixels: bool,
}

impl CompiledPass {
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
        let cached = programs.get_or_link(gpu, &source)?;

        let uniform = |name: &String| cached.linked.uniform(name);
        let feeds = pass
            .feeds
            .iter()
            .map(|feed| uniform(&feed.uniform))
            .collect();
        let channels: Vec<_> = pass
            .channels
            .iter()
            .map(|channel| uniform(&channel.uniform))
            .collect();
        // Unit 0 is not sampled.
        let units = gpu.capabilities.texture_units - 1;
        if channels.iter().flatten().count() > units {
            return Err(Diagnostic::error(format!(
                "this shader samples more textures than the driver's limit of {units}"
            ))
            .into());
        }
        Ok(Self {
            cached,
            branches,
            outcomes,
            feeds,
            channels,
            may_skip_pixels: pass.vertex.is_some() || pass.fragment.discards(),
        })
    }

    /// Whether this program draws `values` as it does those that it was built for.
    pub fn is_valid_for(&self, sketch: &Sketch, values: &Values) -> bool {
        self.branches.outcomes(sketch, values) == self.outcomes
    }

    pub fn program(&self) -> &Program {
        &self.cached.linked.program
    }

    /// The context to draw in, if that is not the player's own.
    pub fn home(&self) -> Option<&HomeContext> {
        self.cached.home().map(Rc::as_ref)
    }

    pub fn cost(&self) -> &SharedCost {
        &self.cached.cost
    }

    /// The feeds of `pass` that the program uses.
    pub fn feeds<'a>(&'a self, pass: &'a Pass) -> impl Iterator<Item = (&'a Feed, &'a Uniform)> {
        pass.feeds
            .iter()
            .zip(&self.feeds)
            .filter_map(|(feed, uniform)| Some((feed, uniform.as_ref()?)))
    }

    /// The channels of `pass` that the program samples.
    pub fn channels<'a>(
        &'a self,
        pass: &'a Pass,
    ) -> impl Iterator<Item = (&'a Channel, &'a Uniform)> {
        pass.channels
            .iter()
            .zip(&self.channels)
            .filter_map(|(channel, uniform)| Some((channel, uniform.as_ref()?)))
    }
}
