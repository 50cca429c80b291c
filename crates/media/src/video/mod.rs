//! Video files and the camera, through the user's ffmpeg, and animated GIFs without it.

mod camera;
mod decoder;
mod error;
mod frames;
mod probe;
mod reader;

pub(crate) use camera::open_camera;
pub(crate) use error::VideoError;
pub(crate) use probe::probe;
pub use reader::VideoReader;
