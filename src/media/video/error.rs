//! Why a video gave no frame.

use std::io;

use crate::base::geometry::Size;
use crate::base::limits;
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
    #[error("no texture can hold its frames of {0}")]
    FrameSize(Size),
    #[error("ffmpeg gave no frame in a minute")]
    Stalled,
    #[error("ffprobe did not finish reading it")]
    ProbeStalled,
}

pub(super) fn check_frame_size(size: Size) -> Result<(), VideoError> {
    let fits = size.area() > 0 && limits::fits_texture(size, 4);
    fits.then_some(()).ok_or(VideoError::FrameSize(size))
}
