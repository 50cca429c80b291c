//! From what the user named to sketches: which files, which host, and which panes.

pub mod browser;
pub mod fires;
pub mod folder;
mod named;
#[cfg(test)]
mod reload_tests;
mod request;

pub use named::named_files;
pub use request::{
    LoadRequest, LoadedShader, PaneConfig, RequestReads, check_count, grid, sketches,
};

pub use crate::dialect::{Options, Shader, load, load_edited};
