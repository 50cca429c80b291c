//! Writes a module as WGSL.

use firebox_glsl::diagnostic::Failure;

use crate::job::{ExportSettings, Exported};
use crate::module::Module;

pub fn function(_module: Module, _settings: &ExportSettings) -> Result<Exported, Failure> {
    todo!()
}
