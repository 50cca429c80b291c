//! What a host asks to have in each sampler, and the binding of those requests.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Builder;
use super::glsl::Unit;
use super::glsl::uniforms::Sampler;
use crate::base::Span;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::sketch::{Channel, Filter, Image, Input, Output, Pass, Sampling, TextureKind, Wrap};

pub const BLACK: [u8; 4] = [0, 0, 0, 255];

/// By the sampler's name.
pub type Requests = BTreeMap<String, Request>;

#[derive(Clone, Debug)]
pub struct Request {
    pub source: Source,
    pub kind: TextureKind,
    pub sampling: Sampling,
    /// Whether a picture's last row goes at `v = 0`. By default, that of a flat one does.
    pub flip: Option<bool>,
    pub is_srgb: bool,
    /// Where a path was written. One without a place came from the command line.
    pub span: Option<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// A picture, or a shader until its pass is known.
    File(String),
    /// One of Shadertoy's media, by its path on the site.
    Site(String),
    Url(String),
    Pass(String),
    /// The last frame of the pass that asks.
    Itself,
    Keyboard {
        rows: u32,
    },
    /// Audio, by what to call it in the warning that it is not played.
    Silence(String),
    Noise,
    Solid([u8; 4]),
}

impl Request {
    pub fn new(source: Source, sampling: Sampling) -> Self {
        Self {
            source,
            kind: TextureKind::Flat,
            sampling,
            flip: None,
            is_srgb: false,
            span: None,
        }
    }

    /// The request that a directive or `--texture` makes with `text`.
    pub fn named(text: &str) -> Self {
        let path = text.trim_start_matches("file://");
        let ending = path.rsplit('.').next().unwrap_or_default().to_lowercase();
        let source = match path {
            "self" => Source::Itself,
            "keyboard" => Source::Keyboard { rows: 3 },
            "noise" => Source::Noise,
            "black" => Source::Solid(BLACK),
            _ if path == "silence" || matches!(ending.as_str(), "mp3" | "ogg" | "wav" | "flac") => {
                Source::Silence(path.into())
            }
            _ if path.starts_with("shadertoy:") => Source::Site(path["shadertoy:".len()..].into()),
            _ if path.contains("://") => Source::Url(path.into()),
            _ => Source::File(path.into()),
        };
        let kind = if path.contains("{}") {
            TextureKind::Cube
        } else {
            TextureKind::Flat
        };
        Self {
            kind,
            ..Self::new(source, Sampling::plain(Filter::Linear, Wrap::Repeat))
        }
    }

    pub fn flips(&self) -> bool {
        let has_rows_in_gl_order =
            matches!(self.source, Source::Silence(_)) || self.kind == TextureKind::Volume;
        self.flip.unwrap_or(self.kind == TextureKind::Flat) && !has_rows_in_gl_order
    }
}

impl Builder<'_> {
    /// Makes a pass of `unit`, whose requests name no more shader files.
    pub(super) fn finish_pass(
        &mut self,
        name: String,
        mut unit: Unit,
        output: Output,
    ) -> Result<Pass, Failure> {
        let requests = std::mem::take(&mut unit.directives.requests);
        // A channel that is never sampled still has a size for the shader to read.
        let unsampled = requests.iter().filter(|(name, _)| {
            unit.interface
                .samplers
                .iter()
                .all(|sampler| sampler.name != **name)
        });
        let unsampled: Vec<Sampler> = unsampled
            .map(|(name, request)| Sampler::new(name, request.kind, None))
            .collect();
        let samplers = unit.interface.samplers.iter().chain(&unsampled);
        let channels = samplers
            .map(|sampler| self.bind(sampler, requests.get(&sampler.name), &name))
            .collect::<Result<_, _>>()?;

        self.add_parameters(unit.interface.parameters)?;
        self.notes.extend(unit.interface.notes);
        self.code_files.extend(unit.files);
        let Unit {
            file,
            code,
            es_failure,
            active_code,
            ..
        } = unit;
        Ok(Pass {
            name,
            file,
            fragment: code,
            vertex: None,
            feeds: unit.interface.feeds,
            channels,
            output,
            es_failure,
            active_code: Some(active_code),
        })
    }

    /// Binds `sampler` to what `--texture` gives it, or else to what `asked` for.
    pub(super) fn bind(
        &mut self,
        sampler: &Sampler,
        asked: Option<&Request>,
        pass: &str,
    ) -> Result<Channel, Failure> {
        let given = self
            .options
            .textures
            .iter()
            .rfind(|texture| texture.name == sampler.name)
            .map(|texture| Request::named(&texture.value));
        let request = match (given, asked) {
            (Some(given), Some(asked)) => Request {
                source: given.source,
                span: None,
                ..asked.clone()
            },
            (Some(given), None) => given,
            (None, Some(asked)) => asked.clone(),
            (None, None) => {
                let note = Diagnostic::note(format!(
                    "nothing is bound to `{}`, so it is black",
                    sampler.name
                ));
                let note = note
                    .at(self.reader.files.sources.place(sampler.span))
                    .hint(format!("pass `--texture {}=FILE`", sampler.name));
                self.notes.extend(sampler.is_used.then_some(note));
                Request::new(Source::Solid(BLACK), Sampling::EXACT)
            }
        };
        let request = Request {
            kind: sampler.kind,
            ..request
        };
        let input = match &request.source {
            Source::Pass(name) => Input::Pass(name.clone()),
            Source::Itself => Input::Pass(pass.to_owned()),
            Source::Keyboard { rows } => Input::Keyboard { rows: *rows },
            Source::Solid(colour) => Input::Image(Arc::new(Image::solid(request.kind, *colour))),
            _ => Input::Image(self.image(&request)?),
        };
        Ok(Channel {
            name: sampler.name.clone(),
            uniform: sampler.uniform.clone(),
            kind: sampler.kind,
            input,
            sampling: request.sampling,
        })
    }
}
