//! What every target of an export is given, and gives back.

use crate::base::diagnostic::Diagnostic;
use crate::load::{Options, Shader};
use crate::output::TunedSketch;
use crate::translate::Precision;

/// A loaded shader, with what it takes to load it again in another language.
pub struct Job<'a> {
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
