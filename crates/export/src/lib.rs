//! A sketch as one file for somewhere else.
//!
//! This crate is internal to firebox, and any release may change it.

mod flat;
mod job;
mod page;
#[cfg(test)]
mod tests;

pub use job::{ExportJob, Exported};

use firebox_core::media::Media;
use firebox_glsl::diagnostic::Failure;

/// An `ExportTarget` is a kind of file that a sketch can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportTarget {
    /// This is a self-contained page that runs the sketch.
    Html,
    /// This is one shader of strict WebGL 1.
    Webgl1,
    /// This is one shader for Shadertoy's Image tab.
    Shadertoy,
}

/// Writes the sketch of `job` for `target`, or says why it cannot run there.
pub fn export(
    job: &ExportJob<'_>,
    target: ExportTarget,
    media: &mut dyn Media,
) -> Result<Exported, Failure> {
    let (exported, place) = match target {
        ExportTarget::Html => (page::write(job, media), "a web page"),
        ExportTarget::Webgl1 => (flat::write(job, flat::FlatTarget::Webgl1), "WebGL 1"),
        ExportTarget::Shadertoy => (flat::write(job, flat::FlatTarget::Shadertoy), "Shadertoy"),
    };
    exported.map_err(|mut failure| {
        if let Some(first) = failure.0.first_mut() {
            first.message = format!("cannot export to {place}: {}", first.message);
        }
        failure.in_file(job.shader.path())
    })
}
