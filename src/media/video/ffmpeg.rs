//! The user's ffmpeg, as a process that decodes frames.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use super::error::{VideoError, check_frame_size};
use crate::base::geometry::Size;
use crate::base::limits;
use crate::sketch::{Image, Texels, TextureKind};

/// Each frame of a PAM stream says its own size, which a rotated video or a camera has no other way to tell.
const OUTPUT: &str = "-map 0:v:0 -an -sn -pix_fmt rgba -c:v pam -f image2pipe pipe:1";

/// Without the prefix, ffmpeg would read a colon in a folder's name as a protocol.
pub fn file_address(path: &Path) -> OsString {
    let mut address = OsString::from("file:");
    address.push(path);
    address
}

/// The arguments that name a file. A playlist in it can then lead only to other files, never to a connection.
pub(super) fn local_input(path: &Path) -> [OsString; 4] {
    [
        "-protocol_whitelist".into(),
        "file".into(),
        "-i".into(),
        file_address(path),
    ]
}

/// The start of what a process wrote to a temporary file.
pub(super) fn printed_to(mut file: &File) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = file
        .rewind()
        .and_then(|()| file.take(limits::MIB).read_to_end(&mut bytes));
    bytes
}

/// The last line of what ffmpeg printed, which has the cause, without the file's address before it.
pub(super) fn complaint(messages: &[u8]) -> VideoError {
    let text = String::from_utf8_lossy(messages);
    let last = text
        .lines()
        .rfind(|line| !line.trim().is_empty())
        .unwrap_or("it has no frames");
    // A part of ffmpeg signs its messages as `[name @ address] `.
    let last = last
        .strip_prefix('[')
        .and_then(|line| line.split_once("] "))
        .map_or(last, |(_, message)| message);
    VideoError::Ffmpeg(
        last.strip_prefix("file:")
            .and_then(|line| line.rsplit_once(": "))
            .map_or(last, |(_, cause)| cause)
            .to_owned(),
    )
}

/// Stops the process when dropped.
pub(super) struct Decoder {
    child: Child,
    output: BufReader<ChildStdout>,
    /// A file rather than a pipe, which could fill and stall it.
    messages: File,
}

impl Decoder {
    /// `arguments` name the input, and any filter.
    pub fn start(
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<Self, VideoError> {
        let start = || {
            let messages = tempfile::tempfile()?;
            let mut command = Command::new("ffmpeg");
            command
                .args(["-nostdin", "-v", "error"])
                .args(arguments)
                .args(OUTPUT.split(' '));
            let mut child = command
                .stdin(Stdio::null())
                .stdout(Stdio::piped())
                .stderr(messages.try_clone()?)
                .spawn()?;
            let output = BufReader::new(child.stdout.take().expect("the output is piped"));
            Ok(Self {
                child,
                output,
                messages,
            })
        };
        start().map_err(VideoError::NoFfmpeg)
    }

    /// With its top row first. `None` at the end.
    pub fn next_frame(&mut self) -> Result<Option<Image>, VideoError> {
        let Some(size) = self.header() else {
            return Ok(None);
        };
        check_frame_size(size)?;
        let mut bytes = vec![0; 4 * size.area() as usize];
        let is_whole = self.output.read_exact(&mut bytes).is_ok();
        Ok(is_whole.then_some(Image {
            kind: TextureKind::Flat,
            size,
            layers: 1,
            texels: Texels::Bytes(bytes),
            is_srgb: false,
        }))
    }

    fn header(&mut self) -> Option<Size> {
        let mut size = Size::default();
        for line in (&mut self.output).lines() {
            match line.ok()?.split_once(' ') {
                Some(("WIDTH", number)) => size.width = number.parse().ok()?,
                Some(("HEIGHT", number)) => size.height = number.parse().ok()?,
                Some(("TUPLTYPE", _)) => break,
                _ => {}
            }
        }
        (&mut self.output)
            .lines()
            .next()?
            .ok()
            .filter(|line| line == "ENDHDR")
            .map(|_| size)
    }

    /// Why it has ended, if that was for a fault.
    pub fn complaint(&self) -> Option<VideoError> {
        let bytes = printed_to(&self.messages);
        (!bytes.is_empty()).then(|| complaint(&bytes))
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
