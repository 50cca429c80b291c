//! Everything that a pass needs from outside.

use firebox_glsl::Span;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use crate::files::Reader;
use crate::limits;
use crate::sketch::{Feed, FeedSource, Parameter, TextureKind};

/// An `Interface` is all that a pass needs from outside.
#[derive(Default)]
pub struct Interface {
    pub feeds: Vec<Feed>,
    pub samplers: Vec<Sampler>,
    pub parameters: Vec<Parameter>,
    pub notes: Vec<Diagnostic>,
}

/// A `Sampler` is a texture uniform that a pass declares.
pub struct Sampler {
    /// The user knows it by this name.
    pub name: String,
    /// The rewritten code has this name for it.
    pub uniform: String,
    pub kind: TextureKind,
    pub span: Option<Span>,
    /// These follow it on its line, and may name a picture or give a buffer's size.
    pub comments: Vec<String>,
    pub is_used: bool,
}

impl Sampler {
    /// Makes a sampler that is used, and has no comment.
    pub fn new(name: &str, kind: TextureKind, span: Option<Span>) -> Self {
        Self {
            name: name.into(),
            uniform: name.into(),
            kind,
            span,
            comments: Vec::new(),
            is_used: true,
        }
    }
}

impl Interface {
    /// Adds a parameter, and has it feed `uniform`.
    pub fn add_parameter(&mut self, uniform: impl Into<String>, parameter: Parameter) {
        self.feeds.push(Feed {
            uniform: uniform.into(),
            shape: parameter.shape,
            source: FeedSource::Parameter(parameter.name.clone()),
        });
        self.parameters.push(parameter);
    }

    /// Adds what another stage of the pass needs besides.
    pub fn merge(&mut self, other: Self) {
        add_new(&mut self.feeds, other.feeds, |each| &each.uniform);
        add_new(&mut self.samplers, other.samplers, |each| &each.uniform);
        add_new(&mut self.parameters, other.parameters, |each| &each.name);
        self.notes.extend(other.notes);
    }

    /// Fails if there is no room for the uniform at `span`.
    pub fn check_room(&self, reader: &Reader, span: Option<Span>) -> Result<(), Failure> {
        if self.feeds.len() + self.samplers.len() >= limits::UNIFORMS {
            return Err(too_many_uniforms(reader, span));
        }
        Ok(())
    }
}

fn add_new<T>(own: &mut Vec<T>, mut others: Vec<T>, name: fn(&T) -> &str) {
    others.retain(|other| own.iter().all(|each| name(each) != name(other)));
    own.append(&mut others);
}

/// Makes the error for the first uniform that is past the limit.
pub fn too_many_uniforms(reader: &Reader, span: Option<Span>) -> Failure {
    let limit = limits::UNIFORMS;
    let message = format!("this shader has more uniforms than the limit of {limit}");
    reader.error(Code::PastLimit, span, message).into()
}
