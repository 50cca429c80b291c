//! From what the user named to sketches: which files, which host, and which panes.

pub mod browser;
mod check_settings;
pub mod fires;
pub mod folder;
mod named;
mod pane_config;
#[cfg(test)]
mod reload_tests;
mod request;
mod request_reads;

pub use named::named_files;
pub use pane_config::PaneConfig;
pub use request::{LoadRequest, LoadedShader, check_pane_count, sketches};
pub use request_reads::RequestReads;

pub use crate::dialect::{Options, Shader, load, load_edited};
