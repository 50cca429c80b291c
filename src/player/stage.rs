//! One pass, compiled.

use std::cell::Cell;
use std::rc::Rc;

use crate::diagnostic::{Diagnostic, Failure};
use crate::gpu::{Gpu, GpuError, Program, Uniform};
use crate::sketch::{Channel, Feed, Language, Pass, Sketch};
use crate::translate::{self, Api, Origin, Precision, Translation};

/// A program, which outlives a reload that leaves its code alone.
struct Linked {
    program: Program,
    fragment: Translation,
    /// Seconds for each pixel, once it has been measured.
    cost: Cell<Option<f64>>,
}

pub struct Stage {
    linked: Rc<Linked>,
    /// For each of the pass's feeds and channels, the uniform, unless the program has no use for it.
    feeds: Vec<Option<Uniform>>,
    channels: Vec<Option<Uniform>>,
    /// Whether some pixels may go unwritten.
    pub leaves_gaps: bool,
}

impl Stage {
    /// Compiles `pass`, unless one of the `old` passes has the same code.
    pub fn build<'a>(gpu: &Gpu, sketch: &Sketch, pass: &Pass, precision: Precision, mut old: impl Iterator<Item = (&'a Pass, &'a Stage)>) -> Result<Self, Failure> {
        let linked = match old.find(|(old, _)| old.fragment == pass.fragment && old.vertex == pass.vertex) {
            Some((_, stage)) => stage.linked.clone(),
            None => Rc::new(link(gpu, pass, precision, Origin { sources: &sketch.sources, file: pass.file })?),
        };
        let uniform = |name: &String| linked.program.uniform(&linked.fragment.uniform_name(name));
        let feeds = pass.feeds.iter().map(|feed| uniform(&feed.uniform)).collect();
        let channels: Vec<_> = pass.channels.iter().map(|channel| uniform(&channel.uniform)).collect();
        let units = gpu.abilities.texture_units - 1;
        if channels.iter().flatten().count() > units {
            return Err(Diagnostic::error(format!("this shader samples more textures than the driver's limit of {units}")).into());
        }
        Ok(Self { linked, feeds, channels, leaves_gaps: pass.vertex.is_some() || pass.fragment.mentions("discard") })
    }

    pub fn program(&self) -> &Program {
        &self.linked.program
    }

    pub fn cost(&self) -> &Cell<Option<f64>> {
        &self.linked.cost
    }

    /// The feeds of `pass` that the program uses.
    pub fn feeds<'a>(&'a self, pass: &'a Pass) -> impl Iterator<Item = (&'a Feed, &'a Uniform)> {
        pass.feeds.iter().zip(&self.feeds).filter_map(|(feed, uniform)| Some((feed, uniform.as_ref()?)))
    }

    /// The channels of `pass` that the program samples.
    pub fn channels<'a>(&'a self, pass: &'a Pass) -> impl Iterator<Item = (&'a Channel, &'a Uniform)> {
        pass.channels.iter().zip(&self.channels).filter_map(|(channel, uniform)| Some((channel, uniform.as_ref()?)))
    }
}

fn link(gpu: &Gpu, pass: &Pass, precision: Precision, origin: Origin<'_>) -> Result<Linked, Failure> {
    let (api, language) = (gpu.abilities.api, pass.fragment.language);
    if gpu.abilities.is_es2 && language != Language::Es100 {
        return Err(pass.es_failure.clone().unwrap_or_else(|| GpuError::NeedsEs3.into()));
    }
    let translate = |code, stage| {
        let mut translation = translate::translate(code, stage, api, precision, origin)?;
        if !gpu.abilities.has_high_precision {
            translation.text = translation.text.replace("highp ", "mediump ");
        }
        Ok::<_, Failure>(translation)
    };
    let fragment = translate(&pass.fragment, translate::Stage::Fragment)?;
    let vertex = pass.vertex.as_ref().map(|code| translate(code, translate::Stage::Vertex)).transpose()?;
    let vertex_text = vertex.as_ref().map_or_else(|| translate::plain_vertex_shader(language, api), |vertex| vertex.text.clone());

    let program = Program::link(gpu, &vertex_text, &fragment.text).map_err(|refusal| {
        let refused = vertex.as_ref().filter(|_| refusal.stage == translate::Stage::Vertex).unwrap_or(&fragment);
        let mut failure = refused.explain(&refusal.log, origin);
        if let (Language::Desktop(_), Api::Es, Some(first)) = (language, api, failure.0.first_mut()) {
            first.hint.get_or_insert_with(|| "this is desktop GLSL on an ES context; try `--gl desktop`".into());
        }
        pass.es_failure.clone().map_or(failure.clone(), |as_es| as_es.or_further(failure))
    })?;
    Ok(Linked { program, fragment, cost: Cell::new(None) })
}
