//! Writes a module in Godot 4's shading language.

use firebox_glsl::diagnostic::Failure;

use crate::job::{ExportSettings, Exported};
use crate::module::Module;

pub fn shader(_module: Module, _settings: &ExportSettings) -> Result<Exported, Failure> {
    todo!()
}

pub fn material(_module: Module, _settings: &ExportSettings) -> Result<Exported, Failure> {
    todo!()
}
