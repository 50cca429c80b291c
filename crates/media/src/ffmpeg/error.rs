//! Why a run of ffmpeg or ffprobe came to nothing.

use std::io;
use std::process::ExitStatus;
use std::time::Duration;

/// This environment variable sets the seconds after which a program that does nothing is ended.
pub const STALL_VARIABLE: &str = "FIREBOX_FFMPEG_TIMEOUT";

/// This says why a run of ffmpeg or ffprobe came to nothing.
#[derive(Debug, thiserror::Error)]
pub enum FfmpegError {
    #[error("cannot start {program}: {cause}")]
    Start {
        program: &'static str,
        cause: io::Error,
    },
    #[error("{program} failed ({status}): {}", messages.lines().take(4).collect::<Vec<_>>().join("; "))]
    Failed {
        program: &'static str,
        status: ExitStatus,
        messages: String,
    },
    #[error("{program} stalled for {} s, and was ended", limit.as_secs_f32())]
    Stalled {
        program: &'static str,
        limit: Duration,
    },
    #[error("ffmpeg stopped reading: {0}")]
    StoppedReading(io::Error),
}
