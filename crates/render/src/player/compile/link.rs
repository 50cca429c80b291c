//! Translates a pass's code, and has the driver link it.

use firebox_angle::Translation;
use firebox_core::sketch::{Language, ShaderCode};
use firebox_core::validate::{Api, Origin, Precision, Stage};
use firebox_glsl::diagnostic::{Failure, printable};
use tracing::info_span;

use super::adapt::{adapt, language_for};
use super::source::ProgramSource;
use crate::gpu::{Gpu, GpuError, Program, Uniform};

/// A `LinkedProgram` is a program, with the names that translation gave its uniforms.
pub struct LinkedProgram {
    pub program: Program,
    fragment: Translation,
}

impl LinkedProgram {
    /// Gives the uniform that the pass's code calls `name`, unless the program has no use for it.
    pub fn uniform(&self, name: &str) -> Option<Uniform> {
        self.program.uniform(&self.fragment.uniform_name(name))
    }
}

/// Translates and links `source`. A driver's complaint is placed in the user's text.
pub(super) fn link(
    gpu: &Gpu,
    source: &ProgramSource,
    precision: Precision,
) -> Result<LinkedProgram, Failure> {
    let pass = &source.pass;
    let _span = info_span!("compile", pass = printable(&pass.name)).entered();
    let origin = Origin {
        sources: &source.sources,
        file: pass.file,
    };
    let api = gpu.capabilities.api;
    let language = language_for(&gpu.capabilities, pass.fragment.language);
    if gpu.capabilities.is_es2 && language != Language::Es100 {
        let as_es = pass.es_failure.clone();
        return Err(as_es.unwrap_or_else(|| GpuError::NeedsEs3.into()));
    }
    let translate = |code: &ShaderCode, stage| {
        let _span = info_span!("angle", ?stage).entered();
        let code = adapt(code, &gpu.capabilities, precision);
        let driver = gpu.capabilities.driver;
        let mut translation = firebox_angle::translate(&code, stage, driver, precision, origin)?;
        if !gpu.capabilities.has_high_precision {
            translation.text = translation.text.replace("highp ", "mediump ");
        }
        Ok::<_, Failure>(translation)
    };
    let fragment = translate(&pass.fragment, Stage::Fragment)?;
    let translate_vertex = |code| translate(code, Stage::Vertex);
    let vertex = pass.vertex.as_ref().map(translate_vertex).transpose()?;
    let vertex_text = vertex.as_ref().map_or_else(
        || firebox_angle::plain_vertex_shader(language, api),
        |vertex| vertex.text.clone(),
    );

    let _span = info_span!("driver").entered();
    let program = Program::link(gpu, &vertex_text, &fragment.text).map_err(|error| {
        let refused = vertex.as_ref().filter(|_| error.stage == Stage::Vertex);
        let mut failure = refused.unwrap_or(&fragment).explain(&error.log, origin);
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
    Ok(LinkedProgram { program, fragment })
}
