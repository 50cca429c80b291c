//! Why a file could not become a texture.

use firebox_core::files::ReadError;
use firebox_core::geometry::Size;
use firebox_core::limits;

/// A `PictureError` says why a file could not become a texture.
#[derive(Debug, thiserror::Error)]
pub enum PictureError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("it is damaged, or not a PNG, JPEG, WebP, GIF, BMP, TGA, HDR or EXR picture ({0})")]
    Decode(#[from] image::ImageError),
    #[error("it is in the {0} format, which firebox does not read: convert it to PNG or EXR")]
    Unsupported(&'static str),
    #[error("it is cut short")]
    Truncated,
    #[error("it has no pixels")]
    Empty,
    #[error("at {0} it is past the limit of {side} pixels a side or {mib} MiB", side = limits::PICTURE_SIDE, mib = limits::TEXTURE_BYTES / limits::MIB)]
    TooLarge(Size),
    #[error("the faces of a cube map must be square, and alike in size and depth")]
    UnevenFaces,
    #[error("it is not a volume file of bytes or floats")]
    NotVolume,
}
