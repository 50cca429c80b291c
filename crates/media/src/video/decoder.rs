//! Reads the frames that ffmpeg decodes.

use std::io::{BufRead, BufReader, Read};
use std::process::ChildStdout;

use firebox_core::geometry::Size;
use firebox_core::sketch::{Image, Texels};

use super::error::{VideoError, check_frame_size};
use crate::ffmpeg::{FfmpegOutput, Invocation};
use crate::texels::flat_image;

/// Each frame of a PAM stream says its own size, which a rotated video or a camera has no other way to tell.
const OUTPUT: &str = "-map 0:v:0 -an -sn -pix_fmt rgba -c:v pam -f image2pipe pipe:1";

/// This is an ffmpeg that decodes frames, which is ended when this is dropped.
pub(super) struct Decoder(FfmpegOutput<Result<Image, VideoError>>);

impl Decoder {
    /// Starts ffmpeg with the input and the filters that `add_input` gives it.
    pub fn start(add_input: impl FnOnce(Invocation) -> Invocation) -> Result<Self, VideoError> {
        let invocation = add_input(Invocation::ffmpeg("-nostdin -v error")).options(OUTPUT);
        Ok(Self(invocation.start_reading(read_frame)?))
    }

    /// Gives the next frame with its top row first, or `None` at an end that was no fault.
    pub fn next_frame(&mut self) -> Result<Option<Image>, VideoError> {
        if let Some(frame) = self.0.read()? {
            return frame.map(Some);
        }
        let finished = self.0.process.finish()?;
        // Its exit code also counts the damaged frames that a seek is expected to pass.
        let was_killed = finished.status.code().is_none();
        if finished.messages.is_empty() && !was_killed {
            Ok(None)
        } else {
            Err(finished.into_error().into())
        }
    }
}

fn read_frame(pipe: &mut BufReader<ChildStdout>) -> Option<Result<Image, VideoError>> {
    let size = read_header(pipe)?;
    if let Err(error) = check_frame_size(size) {
        return Some(Err(error));
    }
    let mut bytes = vec![0; 4 * size.area() as usize];
    pipe.read_exact(&mut bytes).ok()?;
    Some(Ok(flat_image(size, Texels::Bytes(bytes))))
}

fn read_header(pipe: &mut impl BufRead) -> Option<Size> {
    let mut size = Size::default();
    for line in pipe.lines() {
        let line = line.ok()?;
        match line.split_once(' ') {
            Some(("WIDTH", number)) => size.width = number.parse().ok()?,
            Some(("HEIGHT", number)) => size.height = number.parse().ok()?,
            None if line == "ENDHDR" => return Some(size),
            _ => {}
        }
    }
    None
}
