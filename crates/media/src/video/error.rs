//! Why a video gave no frame.

use std::io;

use firebox_core::files::ReadError;
use firebox_core::geometry::Size;
use firebox_core::limits;

use crate::ffmpeg::FfmpegError;

/// This says why a video or the camera gave no frame.
#[derive(Debug, thiserror::Error)]
pub enum VideoError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("video needs ffmpeg and ffprobe on PATH, and one of them did not start: {0}")]
    NoFfmpeg(io::Error),
    #[error("ffmpeg says: {0}")]
    Complaint(String),
    #[error(transparent)]
    Ffmpeg(FfmpegError),
    #[error("it is a damaged GIF ({0})")]
    Gif(String),
    #[error("there is no video of known length in it")]
    Empty,
    #[error("no texture can hold its frames of {0}")]
    FrameSize(Size),
    #[error("its decoder has crashed")]
    Crashed,
    #[error("there is no camera")]
    NoCamera,
    #[error("it has stopped")]
    CameraStopped,
}

impl From<FfmpegError> for VideoError {
    fn from(error: FfmpegError) -> Self {
        if let FfmpegError::Failed { messages, .. } = &error
            && let Some(cause) = cause_in(messages)
        {
            return Self::Complaint(cause.into());
        }
        match error {
            FfmpegError::Start { cause, .. } => Self::NoFfmpeg(cause),
            other => Self::Ffmpeg(other),
        }
    }
}

/// Gives the last line of what ffmpeg printed, without the file's address before it.
fn cause_in(messages: &str) -> Option<&str> {
    let last = messages.lines().rfind(|line| !line.trim().is_empty())?;
    // A part of ffmpeg signs its messages as `[name @ address] `.
    let last = last
        .strip_prefix('[')
        .and_then(|line| line.split_once("] "))
        .map_or(last, |(_, message)| message);
    let after_address = last
        .strip_prefix("file:")
        .and_then(|line| line.rsplit_once(": "));
    Some(after_address.map_or(last, |(_, cause)| cause))
}

/// Fails for a frame that is empty, or too large for a texture.
pub(super) fn check_frame_size(size: Size) -> Result<(), VideoError> {
    let fits = size.area() > 0 && limits::fits_texture(size, 4);
    fits.then_some(()).ok_or(VideoError::FrameSize(size))
}
