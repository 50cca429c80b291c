//! Writes a module as HLSL.

use firebox_glsl::diagnostic::Failure;

use crate::job::{ExportSettings, Exported};
use crate::module::Module;

pub fn function(_module: Module, _settings: &ExportSettings) -> Result<Exported, Failure> {
    todo!()
}

pub fn unity(_module: Module, _settings: &ExportSettings) -> Result<Exported, Failure> {
    todo!()
}

pub fn unreal(_module: Module, _settings: &ExportSettings) -> Result<Exported, Failure> {
    todo!()
}
