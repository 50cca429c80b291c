//! One pass, compiled.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::rc::Rc;

use super::pace::SharedCost;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::gpu::{Gpu, GpuError, Program, Uniform};
use crate::rewrite::branches::Branches;
use crate::sketch::{Channel, Code, Feed, Language, Pass, Sketch, Values};
use crate::translate::{self, Api, Origin, Precision, Translation};

/// Programs that no pass uses are kept for a while: a slider may move back, or an edit be undone.
const SPARE_PROGRAMS: usize = 8;

struct LinkedProgram {
    /// A hash of the code.
    key: u64,
    program: Program,
    fragment: Translation,
    cost: SharedCost,
}

/// Compiles only code that it has not seen lately.
pub struct ProgramCache {
    precision: Precision,
    /// The most recently used last.
    programs: Vec<Rc<LinkedProgram>>,
}

impl ProgramCache {
    pub fn new(precision: Precision) -> Self {
        Self {
            precision,
            programs: Vec::new(),
        }
    }

    fn get_or_link(
        &mut self,
        gpu: &Gpu,
        pass: &Pass,
        fragment: Code,
        origin: Origin<'_>,
    ) -> Result<Rc<LinkedProgram>, Failure> {
        let key = BuildHasherDefault::<DefaultHasher>::new().hash_one((&fragment, &pass.vertex));
        let linked = match self.programs.iter().position(|linked| linked.key == key) {
            Some(index) => self.programs.remove(index),
            None => {
                let (program, fragment) = link(gpu, pass, fragment, self.precision, origin)?;
                Rc::new(LinkedProgram {
                    key,
                    program,
                    fragment,
                    cost: SharedCost::default(),
                })
            }
        };
        self.programs.push(linked.clone());
        Ok(linked)
    }

    /// Frees the oldest of the programs that no pass holds.
    pub fn trim(&mut self) {
        let is_spare = |linked: &Rc<LinkedProgram>| Rc::strong_count(linked) == 1;
        let excess = self
            .programs
            .iter()
            .filter(|linked| is_spare(linked))
            .count()
            .saturating_sub(SPARE_PROGRAMS);
        self.programs
            .extract_if(.., |linked| is_spare(linked))
            .take(excess)
            .for_each(drop);
    }
}

pub struct CompiledPass {
    linked: Rc<LinkedProgram>,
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
        let origin = Origin {
            sources: &sketch.sources,
            file: pass.file,
        };
        let linked = programs.get_or_link(
            gpu,
            pass,
            branches.decide(&pass.fragment, &outcomes),
            origin,
        )?;

        let uniform = |name: &String| linked.program.uniform(&linked.fragment.uniform_name(name));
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
            linked,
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
        &self.linked.program
    }

    pub fn cost(&self) -> &SharedCost {
        &self.linked.cost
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

fn link(
    gpu: &Gpu,
    pass: &Pass,
    fragment: Code,
    precision: Precision,
    origin: Origin<'_>,
) -> Result<(Program, Translation), Failure> {
    let api = gpu.capabilities.api;
    let language = match pass.fragment.language {
        // Most shaders that name the latest version use nothing of it.
        Language::Desktop(version) if api == Api::Desktop => {
            Language::Desktop(version.min(gpu.capabilities.desktop_glsl))
        }
        language => language,
    };
    if gpu.capabilities.is_es2 && language != Language::Es100 {
        return Err(pass
            .es_failure
            .clone()
            .unwrap_or_else(|| GpuError::NeedsEs3.into()));
    }
    let translate = |code: &Code, stage| {
        let mut translation = translate::translate(code, stage, api, precision, origin)?;
        if !gpu.capabilities.has_high_precision {
            translation.text = translation.text.replace("highp ", "mediump ");
        }
        Ok::<_, Failure>(translation)
    };
    let fragment = translate(
        &Code {
            language,
            ..fragment
        },
        translate::Stage::Fragment,
    )?;
    let vertex = pass
        .vertex
        .as_ref()
        .map(|code| translate(code, translate::Stage::Vertex))
        .transpose()?;
    let vertex_text = vertex.as_ref().map_or_else(
        || translate::plain_vertex_shader(language, api),
        |vertex| vertex.text.clone(),
    );

    let program = Program::link(gpu, &vertex_text, &fragment.text).map_err(|error| {
        let refused = vertex
            .as_ref()
            .filter(|_| error.stage == translate::Stage::Vertex)
            .unwrap_or(&fragment);
        let mut failure = refused.explain(&error.log, origin);
        if let (Language::Desktop(_), Api::Es, Some(first)) = (language, api, failure.0.first_mut())
        {
            first.hint.get_or_insert_with(|| {
                "this is desktop GLSL on an ES context; try `--gl desktop`".into()
            });
        }
        match pass.es_failure.clone() {
            Some(as_es) => as_es.or_further(failure),
            None => failure,
        }
    })?;
    Ok((program, fragment))
}
