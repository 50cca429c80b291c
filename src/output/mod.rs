//! Getting the work out: pictures, clips and sheets.

pub mod atomic;
pub mod compare;
mod ffmpeg;
mod frame_renderer;
mod gif;
mod inputs;
mod job;
mod picture;
mod sheet;
mod sink;
mod still;
mod video;

use std::io;
use std::path::{Path, PathBuf};

pub use frame_renderer::{FrameRenderer, RenderSettings};
pub use inputs::Inputs;
pub use job::{RenderJob, TunedSketch};
pub use picture::{Level, Picture};
pub use sink::{Destination, Medium};
pub use still::draft_png;

use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::geometry::Size;
use crate::base::limits;

#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error("cannot write `{}`: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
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
    #[error("cannot start ffmpeg: {0}")]
    NoFfmpeg(io::Error),
    #[error("ffmpeg failed ({status}): {said}")]
    Ffmpeg {
        status: std::process::ExitStatus,
        said: String,
    },
    #[error("cannot write `{}`: this ffmpeg has no H.264 encoder that works", .0.display())]
    NoH264(PathBuf),
}

impl OutputError {
    pub fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Write {
            path: path.to_owned(),
            cause,
        }
    }
}

impl From<OutputError> for Failure {
    fn from(error: OutputError) -> Self {
        let diagnostic = Diagnostic::error(&error);
        Self::from(match error {
            OutputError::NoFfmpeg(_) => diagnostic
                .hint("install ffmpeg and put it on PATH, or write a GIF or numbered PNGs"),
            OutputError::NoH264(_) => diagnostic
                .hint("write a .webm, or install an ffmpeg that has libx264 or libopenh264"),
            _ => diagnostic,
        })
    }
}

/// Fails for a picture past the limit.
pub fn check_size(size: Size) -> Result<Size, OutputError> {
    if size.longest_side() > limits::PICTURE_SIDE {
        Err(OutputError::TooLarge(size))
    } else {
        Ok(size)
    }
}
