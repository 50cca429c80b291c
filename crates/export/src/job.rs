//! What every target of an export is given, and gives back.

use std::fmt::Display;

use firebox_core::World;
use firebox_core::load::{Options, Shader};
use firebox_core::sketch::TunedSketch;
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::{Code, Diagnostic};

/// An `ExportJob` is a loaded shader, with what it takes to load it again in another language.
pub struct ExportJob<'a> {
    pub world: World<'a>,
    pub shader: &'a Shader,
    pub options: &'a Options,
    pub tuned: &'a TunedSketch,
    pub precision: Precision,
}

/// `Exported` is the text of an export, with what the user must know about it.
pub struct Exported {
    pub text: String,
    /// These say what the user must do by hand over there.
    pub warnings: Vec<Diagnostic>,
}

/// Makes the error for a shader that the target cannot express.
pub fn refusal(reason: impl Display) -> Diagnostic {
    Diagnostic::error(Code::CannotExport, reason)
}

/// Makes the warning for an export that needs work by hand, or may draw something else.
pub fn difference(message: impl Display) -> Diagnostic {
    Diagnostic::warning(Code::ExportDiffers, message)
}
