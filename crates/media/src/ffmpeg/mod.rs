//! Runs the user's ffmpeg and ffprobe. Nothing else starts them, and no wait for them is endless.

mod encoders;
mod error;
mod process;

pub use encoders::{ListedEncoder, list_encoders};
pub use error::{FfmpegError, STALL_VARIABLE};
pub(crate) use process::FfmpegOutput;
pub use process::{FfmpegInput, Invocation};
