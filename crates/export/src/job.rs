//! What every target of an export is given, and gives back.

use firebox_core::World;
use firebox_core::load::{Options, Shader};
use firebox_core::sketch::TunedSketch;
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::Diagnostic;

/// A loaded shader, with what it takes to load it again in another language.
pub struct ExportJob<'a> {
    pub world: World<'a>,
    pub shader: &'a Shader,
    pub options: &'a Options,
    pub tuned: &'a TunedSketch,
    pub precision: Precision,
}

pub struct Exported {
    pub text: String,
    /// What the user must do by hand over there.
    pub warnings: Vec<Diagnostic>,
}
