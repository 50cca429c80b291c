//! Pictures for samplers: decoded from files, or generated.

mod cache;
mod decode;
mod error;
mod flip;
mod formats;
mod generate;
mod names;
mod noise;
pub mod srgb;
mod test_card;
mod volume;

pub use cache::{Content, ImageCache, ImageKey};
pub use decode::open_picture;
pub use flip::flip_rows;
pub use generate::Pattern;
pub use names::{
    FACE_NAMES, is_media_path, is_readable_picture, is_video_path, local_copy_names, remote_name,
};
