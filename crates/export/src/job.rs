//! What every target of an export is given, and gives back.

use std::fmt::Display;

use firebox_core::World;
use firebox_core::geometry::Size;
use firebox_core::load::{Options, Shader};
use firebox_core::sketch::TunedSketch;
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::{Code, Diagnostic};

/// An `ExportJob` is a loaded shader, with what the user asks of its export.
pub struct ExportJob<'a> {
    pub world: World<'a>,
    pub shader: &'a Shader,
    pub options: &'a Options,
    pub tuned: &'a TunedSketch,
    pub precision: Precision,
    pub settings: ExportSettings,
}

/// `ExportSettings` are the choices that an export for an engine has.
#[derive(Clone, Debug)]
pub struct ExportSettings {
    /// This is the name of the file to write, without its ending. The entry function and the other files are named after it.
    pub stem: String,
    /// This is the default of the value that stands for the picture's size.
    pub size: Size,
    pub blend: Blend,
    /// This asks for a shader for a mesh in 3D, where an engine has another kind for 2D.
    pub is_spatial: bool,
}

/// A `Blend` says how an engine lays the shader's colour over what is behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blend {
    Opaque,
    Alpha,
    /// The shader's colour is already multiplied by its alpha.
    Premultiplied,
    /// The shader's colour is added, whatever its alpha.
    Additive,
}

/// `Exported` holds the files of one export.
pub struct Exported {
    /// This goes in the file that the user named.
    pub text: String,
    /// These go beside that file, each under its own name.
    pub other_files: Vec<(String, Vec<u8>)>,
    /// These say what the user must do by hand over there.
    pub warnings: Vec<Diagnostic>,
}

impl ExportSettings {
    /// Gives the settings for a file called `stem`, where the user chooses nothing else.
    pub fn named(stem: &str) -> Self {
        Self {
            stem: stem.to_owned(),
            size: Size::new(512, 512),
            blend: Blend::Opaque,
            is_spatial: false,
        }
    }

    /// Gives the stem as an identifier.
    pub(crate) fn name(&self) -> String {
        crate::lower::identifier(&self.stem)
    }
}

/// Makes the error for a shader that the target cannot express.
pub fn refusal(reason: impl Display) -> Diagnostic {
    Diagnostic::error(Code::CannotExport, reason)
}

/// Makes the warning for an export that needs work by hand, or may draw something else.
pub fn difference(message: impl Display) -> Diagnostic {
    Diagnostic::warning(Code::ExportDiffers, message)
}
