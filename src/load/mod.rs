//! From what the user named to sketches: which files, which host, and which panes.

#[cfg(test)]
mod analysis_tests;
mod browser_listing;
mod check_settings;
pub mod fires;
pub mod folder;
mod foreign;
mod hosts;
mod named;
mod pane_config;
#[cfg(test)]
mod reload_tests;
mod request;
mod request_reads;
mod sketch;
mod written;

pub use hosts::host_names;
pub use named::named_files;
pub use pane_config::PaneConfig;
pub use request::{LoadRequest, LoadedShader, check_pane_count, shaders_in_file, sketches};
pub use request_reads::RequestReads;
pub use sketch::{Analysis, analyse, is_drawable, load};
pub use written::WrittenShader;

pub use crate::dialect::common::{Options, Shader};
