//! MP4 and WebM, through the user's ffmpeg.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::Arc;

use parking_lot::Mutex;

use super::atomic::Draft;
use super::sink::Sink;
use super::{Medium, OutputError, Picture};
use crate::diagnostic::{Diagnostic, report};
use crate::geometry::Size;
use crate::interrupt::{self, Guard};

/// Players guess the colours of an untagged file, and guess differently.
const COLOUR: &str = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";
const TO_YUV: &str = "scale=out_color_matrix=bt709:out_range=tv";
/// H.264 as players take it has even sides, so an odd one gains a black line.
const TO_EVEN: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2";

pub struct Video {
    /// Started with the first frame, which gives the size. Before the draft, so that it stops first.
    ffmpeg: Option<Ffmpeg>,
    draft: Draft,
    path: PathBuf,
    encoding: String,
    fps: f64,
}

struct Ffmpeg {
    child: Arc<Mutex<Child>>,
    input: Option<ChildStdin>,
    /// A file rather than a pipe, which could fill and stall it.
    messages: File,
    _cleanup: Guard,
}

impl Video {
    pub fn new(path: &Path, medium: Medium, fps: f64, keeps_alpha: bool) -> Result<Self, OutputError> {
        let pixels = if keeps_alpha { "yuva420p" } else { "yuv420p" };
        let encoding = match medium {
            Medium::Webm => {
                format!("-vf {TO_YUV} -c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -pix_fmt {pixels} -f webm")
            }
            _ => format!(
                "-vf {TO_EVEN},{TO_YUV} -c:v libx264 -preset superfast -crf 20 -pix_fmt {pixels} -movflags +faststart -f mp4"
            ),
        };
        Ok(Self { ffmpeg: None, draft: Draft::new(path)?, path: path.into(), encoding, fps })
    }

    fn start(&self, size: Size) -> io::Result<Ffmpeg> {
        if self.encoding.contains(TO_EVEN) && (size.width | size.height) % 2 == 1 {
            report(&[Diagnostic::note(format!("H.264 has even sides, so {size} gains a black line"))]);
        }
        let (fps, encoding) = (self.fps, &self.encoding);
        let arguments =
            format!("-v error -y -f rawvideo -pix_fmt rgba -s {size} -framerate {fps} -i pipe:0 {COLOUR} {encoding}");
        // Without the prefix, ffmpeg would read a colon in a folder's name as a protocol.
        let mut output = OsString::from("file:");
        output.push(self.draft.hidden_path());
        let messages = tempfile::tempfile()?;
        let mut command = Command::new("ffmpeg");
        command
            .args(arguments.split(' '))
            .arg(output)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(messages.try_clone()?);

        let (child, cleanup) = interrupt::guarded(|| {
            let child = Arc::new(Mutex::new(command.spawn()?));
            let doomed = child.clone();
            // If the lock is held, ffmpeg has all its input and is about to end by itself.
            io::Result::Ok((child, move || doomed.try_lock().into_iter().for_each(|mut child| stop(&mut child))))
        })?;
        let input = child.lock().stdin.take();
        Ok(Ffmpeg { child, input, messages, _cleanup: cleanup })
    }
}

fn stop(child: &mut Child) {
    // It may have ended already.
    let _ = child.kill();
    let _ = child.wait();
}

impl Ffmpeg {
    /// Closes the input and waits for the end.
    fn close(&mut self) -> Result<(), OutputError> {
        self.input = None;
        let status = self.child.lock().wait().map_err(OutputError::NoFfmpeg)?;
        let mut bytes = Vec::new();
        // The status says enough if the messages cannot be had.
        let _ = self.messages.rewind().and_then(|()| (&self.messages).take(2048).read_to_end(&mut bytes));
        let said = String::from_utf8_lossy(&bytes).lines().take(4).collect::<Vec<_>>().join("; ");
        // Some versions report a failed write and still exit with 0.
        let has_failed = !status.success() || said.contains("Error") || said.contains("No space left");
        if has_failed { Err(OutputError::Ffmpeg { status, said }) } else { Ok(()) }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        stop(&mut self.child.lock());
    }
}

impl Sink<u8> for Video {
    fn take(&mut self, _: i64, picture: Picture) -> Result<(), OutputError> {
        let ffmpeg = match self.ffmpeg.take() {
            Some(running) => self.ffmpeg.insert(running),
            None => self.ffmpeg.insert(self.start(picture.size).map_err(OutputError::NoFfmpeg)?),
        };
        let written = ffmpeg.input.as_mut().map_or(Ok(()), |input| input.write_all(&picture.levels));
        // A broken pipe means that ffmpeg has gone, and it knows why.
        written.or_else(|cause| {
            ffmpeg.close().and(Err(OutputError::writing(&self.path)(io::Error::other(format!(
                "ffmpeg stopped reading: {cause}"
            )))))
        })
    }

    fn finish(mut self: Box<Self>) -> Result<(), OutputError> {
        self.ffmpeg.as_mut().map_or(Ok(()), Ffmpeg::close)?;
        if self.draft.file().metadata().is_ok_and(|written| written.len() == 0) {
            return Err(OutputError::writing(&self.path)(io::Error::other("ffmpeg wrote nothing")));
        }
        self.draft.publish()
    }
}
