//! Animated GIF, with a palette fitted to each frame and error diffusion, so that gradients show no bands.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_os::atomic::AtomicFile;
use firebox_os::console::report;
use gif::{DisposalMethod, Encoder, Frame, Repeat};

use super::error::OutputError;
use super::palette;
use super::picture::Picture;
use super::sink::Sink;

/// In hundredths of a second. Browsers play anything shorter far slower instead.
const SHORTEST_DELAY: f64 = 2.0;

pub struct Gif {
    path: PathBuf,
    /// Made with the first frame, which gives the size.
    encoder: Option<Encoder<BufWriter<File>>>,
    output: AtomicFile,
    /// Between two frames, in hundredths of a second.
    delay: f64,
    frames_written: u32,
    keeps_alpha: bool,
}

impl Gif {
    pub fn new(path: &Path, fps: f64, keeps_alpha: bool) -> Result<Self, OutputError> {
        if 100.0 / fps < SHORTEST_DELAY {
            report(&[Diagnostic::warning(
                Code::OutputAdjusted,
                format!("a GIF plays at 50 frames a second at most, so {fps} will look slow"),
            )
            .hint("pass `--fps 50` or `--fps 25`")]);
        }
        Ok(Self {
            path: path.into(),
            encoder: None,
            output: AtomicFile::new(path)?,
            delay: (100.0 / fps).max(SHORTEST_DELAY),
            frames_written: 0,
            keeps_alpha,
        })
    }

    fn encode(&mut self, picture: &Picture) -> Result<(), gif::EncodingError> {
        let frame = self.frame(picture);
        let encoder = match &mut self.encoder {
            Some(encoder) => encoder,
            None => {
                let writer = BufWriter::new(self.output.file().try_clone()?);
                let mut encoder = Encoder::new(writer, frame.width, frame.height, &[])?;
                encoder.set_repeat(Repeat::Infinite)?;
                self.encoder.insert(encoder)
            }
        };
        self.frames_written += 1;
        encoder.write_frame(&frame)
    }

    fn frame(&self, picture: &Picture) -> Frame<'static> {
        // Transparency takes one entry of the palette, after the colours.
        let mut colours = palette::fit(picture, if self.keeps_alpha { 255 } else { 256 });
        let indices = palette::dither(picture, &colours);
        let mut transparent_index = None;
        if self.keeps_alpha {
            transparent_index = Some(colours.len() as u8);
            colours.push([0; 3]);
        }
        let mut frame = Frame::from_palette_pixels(
            picture.size.width as u16,
            picture.size.height as u16,
            indices,
            colours.into_flattened(),
            transparent_index,
        );
        // Rounding the running total, not each delay, keeps the clip's length true.
        let shown_at = |frame: u32| (f64::from(frame) * self.delay).round();
        frame.delay = (shown_at(self.frames_written + 1) - shown_at(self.frames_written)) as u16;
        frame.dispose = if self.keeps_alpha {
            DisposalMethod::Background
        } else {
            DisposalMethod::Keep
        };
        frame
    }
}

impl Sink<u8> for Gif {
    fn write(&mut self, _frame: i64, picture: Picture) -> Result<(), OutputError> {
        self.encode(&picture)
            .map_err(io::Error::other)
            .map_err(OutputError::writing(&self.path))
    }

    fn finish(self: Box<Self>) -> Result<(), OutputError> {
        if let Some(encoder) = self.encoder {
            encoder
                .into_inner()
                .map_err(io::Error::other)
                .and_then(|mut writer| writer.flush())
                .map_err(OutputError::writing(&self.path))?;
        }
        Ok(self.output.commit()?)
    }
}
