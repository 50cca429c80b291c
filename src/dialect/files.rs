//! The passes of a sketch kept as ordinary files: the other files that VS Code's `#iChannelN`
//! names, glslViewer's `BUFFER_n` sections, and glslsandbox's `backbuffer`.

use std::collections::HashMap;

use super::Builder;
use super::channels::{Request, Source};
use super::glsl::{self, Recipe, Unit};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, Span, limits};
use crate::sketch::{Extent, Filter, Input, Output, Pass, Sampling, TextureKind, Wrap};
use crate::source::disk::ReadError;

/// glslViewer's kinds of section, in the order that it draws them: the macro's and the sampler's prefix.
const SECTIONS: [(&str, &str); 2] = [
    ("BUFFER_", "u_buffer"),
    ("DOUBLE_BUFFER_", "u_doubleBuffer"),
];

pub(super) fn passes(builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
    let mut graph = Graph {
        builder,
        passes: Vec::new(),
        names: HashMap::new(),
    };
    graph.name(root);
    graph.visit(root)?;
    let mut passes = graph.passes;
    check_kinds(&passes)?;

    let last = passes.len() - 1;
    let name = passes[last].name.clone();
    if passes[last].output == Output::Cube {
        let error = Diagnostic::error("this is a cube pass, which has no picture of its own");
        return Err(error
            .hint("open the shader whose `#iChannelN` names it")
            .into());
    }
    if passes
        .iter()
        .flat_map(|pass| &pass.channels)
        .any(|channel| matches!(&channel.input, Input::Pass(read) if *read == name))
    {
        passes.push(Pass::showing(&name, TextureKind::Flat, root));
    } else {
        (passes[last].name, passes[last].output) = ("Image".into(), Output::Image);
    }
    Ok(passes)
}

struct Graph<'a, 'b> {
    builder: &'a mut Builder<'b>,
    passes: Vec<Pass>,
    /// The pass of each file that has been reached, finished or not.
    names: HashMap<FileId, String>,
}

impl Graph<'_, '_> {
    /// Gives the pass of `file` a name. False if it had one.
    fn name(&mut self, file: FileId) -> bool {
        if self.names.contains_key(&file) {
            return false;
        }
        let path = &self.builder.reader.files.sources[file].path;
        let short = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let is_taken = short == "Image" || self.names.values().any(|name| *name == short);
        self.names.insert(
            file,
            if is_taken {
                format!("{short} {}", self.names.len())
            } else {
                short
            },
        );
        true
    }

    /// Adds the passes of a named file, after those that it reads.
    fn visit(&mut self, file: FileId) -> Result<(), Failure> {
        let name = self.names[&file].clone();
        let main = glsl::compile(self.builder, &Recipe::of(&[file]))?;
        let section_names = sections(&main);
        if self.names.len().max(self.passes.len()) + section_names.len() > limits::PASSES {
            return Err(Diagnostic::error(format!(
                "this sketch has more passes than the limit of {}",
                limits::PASSES
            ))
            .into());
        }
        let mut units = Vec::new();
        for (define, _) in &section_names {
            units.push(glsl::compile(
                self.builder,
                &Recipe {
                    define: Some(define),
                    ..Recipe::of(&[file])
                },
            )?);
        }
        let extents: Vec<Extent> = section_names
            .iter()
            .map(|(_, sampler)| extent(units.iter().chain([&main]), sampler))
            .collect();
        for ((unit, (define, _)), extent) in units.into_iter().zip(&section_names).zip(extents) {
            self.add(
                define.clone(),
                unit,
                Output::FloatBuffer(extent),
                &section_names,
                &name,
            )?;
        }

        let has_backbuffer = main
            .interface
            .samplers
            .iter()
            .any(|sampler| is_backbuffer(&sampler.name));
        let output = match (main.is_cube, has_backbuffer) {
            (true, _) => Output::Cube,
            (false, true) => Output::ByteBuffer,
            (false, false) => Output::FULL_BUFFER,
        };
        self.add(name.clone(), main, output, &section_names, &name)
    }

    fn add(
        &mut self,
        name: String,
        mut unit: Unit,
        output: Output,
        sections: &[(String, String)],
        file_pass: &str,
    ) -> Result<(), Failure> {
        // Naming them all first keeps each from being drawn early for the sake of another.
        let listed = unit
            .directives
            .passes
            .iter()
            .map(|(path, span)| self.open(path, *span))
            .collect::<Result<Vec<_>, _>>()?;
        let listed: Vec<FileId> = listed.into_iter().filter(|&file| self.name(file)).collect();
        for file in listed {
            self.visit(file)?;
        }
        for (channel, request) in &mut unit.directives.requests {
            let is_overridden = self
                .builder
                .options
                .textures
                .iter()
                .any(|texture| texture.name == *channel);
            if let (Source::File(path), Some(span)) = (&request.source, request.span)
                && !is_overridden
                && !crate::media::names_media(path)
            {
                let file = self.open(path, span)?;
                if self.name(file) {
                    self.visit(file)?;
                }
                request.source = Source::Pass(self.names[&file].clone());
            }
        }
        // A sampler that is only declared must not make a buffer depend on the frame before.
        for sampler in unit
            .interface
            .samplers
            .iter()
            .filter(|sampler| sampler.is_used)
        {
            let implied = match sections.iter().find(|(_, name)| *name == sampler.name) {
                Some((define, _)) => Request::new(
                    Source::Pass(define.clone()),
                    Sampling::plain(Filter::Linear, Wrap::Repeat),
                ),
                None if is_backbuffer(&sampler.name) => {
                    Request::new(Source::Pass(file_pass.into()), Sampling::EXACT)
                }
                None => continue,
            };
            unit.directives
                .requests
                .entry(sampler.name.clone())
                .or_insert(implied);
        }
        self.passes
            .push(self.builder.finish_pass(name, unit, output)?);
        Ok(())
    }

    fn open(&mut self, path: &str, span: Span) -> Result<FileId, Failure> {
        let reader = &mut self.builder.reader;
        let found = reader
            .files
            .find(path, span.file, &[])
            .ok_or(ReadError::Absent);
        found
            .and_then(|found| reader.files.open(&found, limits::SOURCE_BYTES))
            .or_else(|error| reader.fail(Some(span), format!("cannot read `{path}`: {error}")))
    }
}

fn check_kinds(passes: &[Pass]) -> Result<(), Failure> {
    for channel in passes.iter().flat_map(|pass| &pass.channels) {
        let Input::Pass(name) = &channel.input else {
            continue;
        };
        let draws_cube = passes
            .iter()
            .any(|pass| pass.name == *name && pass.output == Output::Cube);
        if channel.kind
            != if draws_cube {
                TextureKind::Cube
            } else {
                TextureKind::Flat
            }
        {
            let error = Diagnostic::error(format!(
                "`{}` is a {}, which `{name}` does not draw",
                channel.name,
                channel.kind.sampler()
            ));
            return Err(error
                .hint("a cube pass needs `#iChannelN::Type \"CubeMap\"`, and no other pass can have it")
                .into());
        }
    }
    Ok(())
}

fn is_backbuffer(sampler: &str) -> bool {
    matches!(sampler, "backbuffer" | "u_backbuffer")
}

/// The macro and the sampler of each glslViewer section that `main` tests for, in drawing order.
fn sections(main: &Unit) -> Vec<(String, String)> {
    let reads_buffers = main.interface.samplers.iter().any(|sampler| {
        SECTIONS
            .iter()
            .any(|(_, prefix)| sampler.name.starts_with(prefix))
    });
    let of_kind = |(macro_prefix, sampler_prefix): (&'static str, &'static str)| {
        let mut numbers: Vec<u32> = main
            .open_switches
            .iter()
            .filter_map(|name| name.strip_prefix(macro_prefix)?.parse().ok())
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().map(move |number| {
            (
                format!("{macro_prefix}{number}"),
                format!("{sampler_prefix}{number}"),
            )
        })
    };
    SECTIONS
        .into_iter()
        .filter(|_| reads_buffers)
        .flat_map(of_kind)
        .collect()
}

/// The size (`// 512x512`) or scale (`// 0.5`) in the comment after a buffer's sampler.
fn extent<'a>(units: impl Iterator<Item = &'a Unit>, sampler: &str) -> Extent {
    let samplers = units
        .flat_map(|unit| &unit.interface.samplers)
        .filter(|declared| declared.name == sampler);
    let mut given = samplers.filter_map(|declared| {
        let word = declared.comment.split_whitespace().next()?;
        let scale = || {
            word.parse()
                .ok()
                .filter(|scale: &f64| scale.is_finite() && *scale > 0.0)
                .map(Extent::Scaled)
        };
        word.parse().ok().map(Extent::Fixed).or_else(scale)
    });
    given.next().unwrap_or(Extent::Scaled(1.0))
}
