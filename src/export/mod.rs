//! A sketch as one file for somewhere else.

mod flat;
mod job;
mod page;

pub use job::{Exported, Job};

use crate::base::diagnostic::Failure;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// A self-contained page that runs the sketch
    Html,
    /// One shader of strict WebGL 1
    Webgl1,
    /// One shader for Shadertoy's Image tab
    Shadertoy,
}

pub fn export(job: &Job<'_>, target: Target) -> Result<Exported, Failure> {
    let (exported, place) = match target {
        Target::Html => (page::write(job), "a web page"),
        Target::Webgl1 => (flat::write(job, flat::Destination::Webgl1), "WebGL 1"),
        Target::Shadertoy => (flat::write(job, flat::Destination::Shadertoy), "Shadertoy"),
    };
    exported.map_err(|mut failure| {
        if let Some(first) = failure.0.first_mut() {
            first.message = format!("cannot export to {place}: {}", first.message);
        }
        failure.in_file(job.shader.path())
    })
}
