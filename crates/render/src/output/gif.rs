//! Animated GIF, with a palette fitted to each frame and error diffusion, so that gradients show no bands.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_os::atomic::AtomicFile;
use firebox_os::console::report;
use gif::{DisposalMethod, Encoder, Frame, Repeat};

use super::error::OutputError;
use super::job::RenderJob;
use super::palette;
use super::picture::Picture;
use super::sink::Sink;

/// This is in hundredths of a second. Browsers play anything shorter far slower instead.
const SHORTEST_DELAY: f64 = 2.0;

/// `Gif` is the sink that writes an animated GIF.
pub struct Gif {
    path: PathBuf,
    /// This is made with the first frame, which gives the size.
    encoder: Option<Encoder<BufWriter<File>>>,
    output: AtomicFile,
    /// This is the time between two frames, in hundredths of a second.
    delay: f64,
    frames_written: u32,
    keeps_alpha: bool,
}

impl Gif {
    /// Starts the file, and warns of a rate that a GIF cannot keep.
    pub fn new(job: &RenderJob) -> Result<Self, OutputError> {
        let fps = job.timeline.fps;
        if 100.0 / fps < SHORTEST_DELAY {
            let message =
                format!("a GIF plays at 50 frames a second at most, so {fps} will look slow");
            let warning = Diagnostic::warning(Code::OutputAdjusted, message);
            report(&[warning.hint("pass `--fps 50` or `--fps 25`")]);
        }
        Ok(Self {
            path: job.destination.path.clone(),
            encoder: None,
            output: AtomicFile::new(&job.destination.path)?,
            delay: (100.0 / fps).max(SHORTEST_DELAY),
            frames_written: 0,
            keeps_alpha: job.settings.keeps_alpha,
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
        let transparent = self.keeps_alpha.then_some(colours.len() as u8);
        colours.extend(transparent.map(|_| [0; 3]));
        let [width, height] = [picture.size.width, picture.size.height].map(|side| side as u16);
        let palette = colours.into_flattened();
        let mut frame = Frame::from_palette_pixels(width, height, indices, palette, transparent);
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
