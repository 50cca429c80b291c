//! Why a video gave no frame.

use std::io;

use crate::base::geometry::Size;
use crate::source::disk::ReadError;

#[derive(Debug, thiserror::Error)]
pub enum VideoError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("video needs ffmpeg and ffprobe on PATH, and one of them did not start: {0}")]
    NoFfmpeg(io::Error),
    #[error("ffmpeg says: {0}")]
    Ffmpeg(String),
    #[error("it is a damaged GIF ({0})")]
    Gif(String),
    #[error("there is no video of known length in it")]
    Empty,
    #[error("its frames of {0} are past the limit of a texture")]
    TooLarge(Size),
    #[error("ffmpeg gave no frame in a minute")]
    Stalled,
}
