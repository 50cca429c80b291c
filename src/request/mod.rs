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
use firebox_core::load::{self, Loaded, Options, Shader};
use firebox_media::MediaCache;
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

/// Loads a shader that shares no decoded media with any other load.
pub fn load_alone(shader: &Shader, options: &Options) -> Loaded {
    load::load(WORLD, shader, options, &mut MediaCache::default())
}

/// Loads `text`, which must have no error, as though it were a file.
#[cfg(test)]
pub fn sketch_of(text: &'static str) -> firebox_core::sketch::Sketch {
    let shader = Shader::Text {
        name: "a.frag".into(),
        text: text.into(),
    };
    load_alone(&shader, &Options::default()).outcome.unwrap()
}
