//! From a file to a sketch, and from a folder to its shaders.

#[cfg(test)]
mod analysis_tests;
mod browser_listing;
pub mod folder;
mod foreign;
mod named;
mod sketch;
mod written;

pub use named::named_files;
pub use sketch::{Analysis, Loaded, analyse, engine_refusals, is_drawable, load, shaders_in_file};
pub use written::WrittenShader;

pub use crate::hosts::common::{Options, Shader};
pub use crate::hosts::host_names;
