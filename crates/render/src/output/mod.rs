//! Rendering to files: pictures, clips and sheets.

mod background;
pub mod compare;
mod destination;
mod error;
mod frame_renderer;
mod gif;
mod job;
mod open;
mod palette;
mod panes;
mod picture;
mod raw;
mod sheet;
mod sink;
mod soundtrack;
mod still;
mod video;

pub use destination::{Destination, FileType};
pub use error::OutputError;
pub use frame_renderer::{FrameRenderer, RenderSettings};
pub use job::RenderJob;
pub use picture::{Component, Picture, check_size};
pub use still::prepare_png;
