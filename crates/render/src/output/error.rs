//! Why a picture could not be made or written.

use std::io;
use std::path::{Path, PathBuf};

use firebox_core::geometry::Size;
use firebox_core::limits;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_media::ffmpeg::{FfmpegError, STALL_VARIABLE};
use firebox_os::atomic::WriteError;

/// An `OutputError` says why a picture could not be made or written.
#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("cannot write `{}`: it is one of the inputs", .0.display())]
    IsInput(PathBuf),
    #[error("a picture of {0} is past the limit of {side} pixels a side", side = limits::PICTURE_SIDE)]
    TooLarge(Size),
    #[error("there is not enough memory for a picture of {0}")]
    OutOfMemory(Size),
    #[error(
        "a sketch with buffers cannot be drawn in tiles, and {size} is past this driver's limit of {limit} pixels a side"
    )]
    CannotTile { size: Size, limit: u32 },
    #[error("cannot write `{}`: {cause}", path.display())]
    Ffmpeg { path: PathBuf, cause: FfmpegError },
    #[error("cannot write `{}`: this ffmpeg has no H.264 encoder that works", .0.display())]
    NoH264(PathBuf),
    #[error("cannot write `{}`: this ffmpeg has neither libopus nor libvorbis for its sound", .0.display())]
    NoWebmSound(PathBuf),
}

impl OutputError {
    fn code(&self) -> Code {
        match self {
            Self::TooLarge(_) | Self::OutOfMemory(_) | Self::CannotTile { .. } => Code::PastLimit,
            _ => Code::CannotWrite,
        }
    }

    /// Gives a function for `map_err` that names the file which could not be written.
    pub fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| WriteError::at(path)(cause).into()
    }
}

impl From<OutputError> for Failure {
    fn from(error: OutputError) -> Self {
        let diagnostic = Diagnostic::error(error.code(), &error);
        Self::from(match error {
            OutputError::Ffmpeg {
                cause: FfmpegError::Stalled { .. },
                ..
            } => diagnostic.hint(format!(
                "if it is only slow, set {STALL_VARIABLE} to more seconds"
            )),
            OutputError::NoWebmSound(_) => diagnostic.hint("pass `--mute`, or write a .mp4"),
            OutputError::Ffmpeg {
                cause: FfmpegError::Start { .. },
                ..
            } => diagnostic
                .hint("install ffmpeg and put it on PATH, or write a GIF or numbered PNGs"),
            OutputError::NoH264(_) => diagnostic
                .hint("write a .webm, or install an ffmpeg that has libx264 or libopenh264"),
            _ => diagnostic,
        })
    }
}
