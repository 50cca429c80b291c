//! Pictures, sound and video for samplers: decoded from files, captured, or generated.
//!
//! This crate is internal to firebox, and any release may change it.

mod alpha;
mod cache;
mod capture;
mod decode;
mod error;
pub mod ffmpeg;
mod flip;
mod font;
mod formats;
mod generate;
mod noise;
mod recording;
pub mod sound;
pub mod stream;
mod test_card;
pub mod video;
mod volume;

pub use cache::MediaCache;
pub use decode::open_picture;
pub use flip::flip_rows;
pub use recording::is_recording;
