//! Pictures, sound and video for samplers: decoded from files, captured, or generated.

mod alpha;
mod cache;
mod decode;
mod error;
pub mod ffmpeg;
mod flip;
mod font;
mod formats;
mod generate;
mod names;
mod noise;
mod recording;
pub mod sound;
pub mod srgb;
mod test_card;
pub mod video;
mod volume;

pub use cache::{Content, ImageKey, MediaCache};
pub use decode::open_picture;
pub use flip::{flip_image, flip_rows};
pub use generate::Pattern;
pub use names::{
    FACE_NAMES, is_media_path, is_readable_picture, is_sound_path, is_video_path, local_copy_names,
    remote_name,
};
pub use recording::is_recording;
