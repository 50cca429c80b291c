//! How one host's GLSL differs from the plain kind.

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::preprocess::PreprocessOptions;
use firebox_glsl::{FileId, Grammar, Tree};

use crate::files::Reader;
use crate::hosts::common::Supplied;
use crate::sketch::{Language, Parameter};

/// A `Rewrite` is a host's own change to the code.
pub type Rewrite = fn(Tree, &Reader) -> Result<Tree, Failure>;

/// An `Adaptation` says how one host's GLSL differs from the plain kind. The default changes nothing.
#[derive(Clone, Default)]
pub struct Adaptation {
    pub defines: Vec<(&'static str, &'static str)>,
    /// `#include <name>` gives these texts.
    pub chunks: &'static [(&'static str, &'static str)],
    pub includes_once: bool,
    /// These are tried in order, in place of the languages that the text suggests.
    pub languages: Vec<Language>,
    /// This is set when the host runs desktop GLSL, whose conversions are then written out for GLSL ES.
    pub is_desktop: bool,
    pub supplied: Vec<Supplied>,
    /// These uniforms are described outside the code.
    pub parameters: Vec<Parameter>,
    /// This runs on the fragment stage, before every other rewrite.
    pub rewrite: Option<Rewrite>,
    pub vertex: Option<VertexSource>,
}

/// A `VertexSource` is a vertex shader, which runs on the four corners of the picture.
#[derive(Clone)]
pub struct VertexSource {
    pub file: FileId,
    /// These take the place of the fragment stage's macros.
    pub defines: Vec<(&'static str, &'static str)>,
    /// These add to the fragment stage's names, and hide any that are the same.
    pub supplied: Vec<Supplied>,
    /// This and `coordinate` are each a `vec2` in terms of `corner`, which runs from -1 to 1.
    pub position: &'static str,
    pub coordinate: &'static str,
    /// This is set when it only writes varyings, because what it would place is a mesh that firebox lacks.
    pub keeps_corners: bool,
}

impl VertexSource {
    /// Makes a stage with positions in clip space, and texture coordinates that run up.
    pub fn new(file: FileId) -> Self {
        Self {
            file,
            defines: Vec::new(),
            supplied: Vec::new(),
            position: "corner",
            coordinate: "corner * 0.5 + 0.5",
            keeps_corners: false,
        }
    }
}

impl Adaptation {
    /// Adds the host's macros and chunks to `options`.
    pub fn preprocess_options(&self, mut options: PreprocessOptions) -> PreprocessOptions {
        for &(name, value) in &self.defines {
            options.host_defines.push((name.into(), value.into()));
        }
        options.chunks = self.chunks;
        options.includes_once = self.includes_once;
        options
    }

    /// Says what the text is written in, when it is to run as `language`.
    pub fn grammar(&self, language: Language) -> Grammar {
        if self.is_desktop {
            Grammar::Desktop
        } else {
            language.grammar()
        }
    }
}
