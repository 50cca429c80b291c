//! Pictures, sound and video for samplers: decoded from files, captured, or generated.
//!
//! This crate is internal to firebox, and any release may change it.

mod cache;
mod capture;
mod decode;
mod error;
pub mod ffmpeg;
mod font;
mod formats;
mod generate;
mod noise;
mod recording;
pub mod sound;
pub mod stream;
mod test_card;
mod texels;
pub mod video;
mod volume;

pub use cache::MediaCache;
pub use decode::open_picture;
pub use recording::is_recording;
pub use texels::flip_rows;
