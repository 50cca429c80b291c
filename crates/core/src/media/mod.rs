//! Names for pictures, sounds and videos, and the trait through which the caller opens them.

mod names;
mod opener;
mod pattern;
pub mod srgb;

pub(crate) use names::has_ending;
pub use names::{
    FACE_NAMES, is_media_path, is_readable_picture, is_sound_path, is_video_path, local_copy_names,
    remote_name,
};
pub use opener::{Content, ImageKey, Media, MediaError};
pub use pattern::Pattern;
