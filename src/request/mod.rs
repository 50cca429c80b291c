//! What a command line asks to load: which shaders, with which values, in which panes.

mod check_settings;
pub mod fires;
mod input_files;
mod load_request;
mod pane_config;
mod reads;
#[cfg(test)]
mod reload_tests;

use firebox_angle::Angle;
use firebox_core::World;
use firebox_os::Disk;

pub use self::input_files::InputFiles;
pub use self::load_request::{LoadRequest, LoadedShader, check_pane_count, sketches};
pub use self::pane_config::PaneConfig;
pub use self::reads::RequestReads;

/// The core reads this machine's disk, and asks ANGLE.
pub const WORLD: World<'static> = World {
    files: &Disk,
    validator: &Angle,
};
