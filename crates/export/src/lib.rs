//! A sketch as files for somewhere else: a web page, a flat shader to paste, or a shader for an engine.
//!
//! For an engine, `convert` makes a `Module`, `lower` rewrites that for the language, and `write` prints it.
//!
//! This crate is internal to firebox, and any release may change it.

mod convert;
mod flat;
mod glsl;
mod godot;
mod hlsl;
mod job;
mod lower;
mod module;
mod page;
mod pictures;
mod target;
#[cfg(test)]
mod tests;
mod wgsl;
mod write;

use firebox_core::media::Media;
use firebox_glsl::diagnostic::Failure;

pub use self::convert::SIGNATURE;
pub use self::job::{Blend, ExportJob, ExportSettings, Exported};
pub use self::lower::identifier;
pub use self::target::ExportTarget;

/// Writes the sketch of `job` for `target`, or says why it cannot run there.
pub fn export(
    job: &ExportJob<'_>,
    target: ExportTarget,
    media: &mut dyn Media,
) -> Result<Exported, Failure> {
    let path = job.shader.path();
    let mut exported = write_for(job, target, media).map_err(|mut failure| {
        if let Some(first) = failure.0.first_mut() {
            first.message = format!("cannot export to {}: {}", target.place(), first.message);
        }
        failure.in_file(path)
    })?;
    exported.warnings = Failure(exported.warnings).in_file(path).0;
    Ok(exported)
}

fn write_for(
    job: &ExportJob<'_>,
    target: ExportTarget,
    media: &mut dyn Media,
) -> Result<Exported, Failure> {
    let settings = &job.settings;
    match target {
        ExportTarget::Html => page::write(job, media),
        ExportTarget::Webgl1 => flat::write(job, flat::FlatTarget::Webgl1, media),
        ExportTarget::Shadertoy => flat::write(job, flat::FlatTarget::Shadertoy, media),
        ExportTarget::Godot => godot::shader(convert::module(job, media)?, settings),
        ExportTarget::GodotMaterial => godot::material(convert::module(job, media)?, settings),
        ExportTarget::Hlsl => hlsl::function(convert::module(job, media)?, settings),
        ExportTarget::Unity => hlsl::unity(convert::module(job, media)?, settings),
        ExportTarget::Unreal => hlsl::unreal(convert::module(job, media)?, settings),
        ExportTarget::Wgsl => wgsl::function(convert::module(job, media)?, settings),
        ExportTarget::Three => glsl::three(job, convert::module(job, media)?),
    }
}
