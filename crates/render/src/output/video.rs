//! MP4 and WebM, through the user's ffmpeg.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use firebox_core::geometry::Size;
use firebox_core::limits::MIB;
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_media::ffmpeg::{self, FfmpegError, FfmpegInput, Invocation};
use firebox_os::atomic::AtomicFile;
use firebox_os::console::report;

use super::destination::FileType;
use super::error::OutputError;
use super::job::RenderJob;
use super::picture::Picture;
use super::sink::Sink;

/// Players guess the colours of an untagged file, and guess differently. Old versions of ffmpeg
/// take the tags from these options, and those since 7.1 from the frames, which the filter tags.
const TAG_OPTIONS: &str =
    "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";
const TAG_FILTER: &str =
    "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";
const TO_YUV: &str = "scale=out_color_matrix=bt709:out_range=tv";
/// H.264 as players take it has even sides, so an odd one gains a black line.
const TO_EVEN: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2";

/// These are tried in order for a build without libx264, such as Fedora's.
const OTHER_H264_ENCODERS: [&str; 5] = [
    "libopenh264",
    "h264_videotoolbox",
    "h264_mf",
    "h264_nvenc",
    "h264_amf",
];
/// Those share no setting for constant quality, so they get a generous rate.
const BITS_PER_PIXEL: f64 = 0.3;
const BIT_RATES: [f64; 2] = [1e6, 1e8];

/// ffmpeg probes up to 5 MB and a frame before it looks for its encoder, and the pipe holds some more.
const READ_AHEAD_BYTES: u64 = 16 * MIB;
/// At the end an encoder works through dozens of frames in silence, so larger ones than this get longer.
const USUAL_PIXELS: u64 = 1920 * 1080;

#[derive(Clone, Copy, PartialEq)]
enum Encoder {
    /// This names the encoder of its sound.
    Vp9(&'static str),
    X264,
    OtherH264(&'static str),
}

struct RawFrame {
    size: Size,
    bytes: Arc<Vec<u8>>,
}

/// This sink has ffmpeg encode its frames to a file, which takes its place only once it is whole.
pub struct VideoWriter {
    /// This starts with the first frame, which gives the size. It is dropped before the file that it writes.
    ffmpeg: Option<FfmpegInput>,
    output: AtomicFile,
    /// This is a WAV file, which is removed afterwards.
    sound: Option<AtomicFile>,
    path: PathBuf,
    encoder: Encoder,
    fps: f64,
    keeps_alpha: bool,
    /// This keeps every frame, for as long as libx264 or libopus may turn out to be missing.
    /// Asking first would make every clip wait for a second start of ffmpeg.
    early_frames: Option<Vec<RawFrame>>,
}

impl VideoWriter {
    /// Starts the file. ffmpeg starts only with the first frame.
    pub fn new(job: &RenderJob, sound: Option<AtomicFile>) -> Result<Self, OutputError> {
        let encoder = if job.destination.file_type == FileType::Webm {
            Encoder::Vp9("libopus")
        } else {
            Encoder::X264
        };
        let early_frames = (encoder == Encoder::X264 || sound.is_some()).then(Vec::new);
        Ok(Self {
            ffmpeg: None,
            output: AtomicFile::new(&job.destination.path)?,
            sound,
            path: job.destination.path.clone(),
            encoder,
            fps: job.timeline.fps,
            keeps_alpha: job.settings.keeps_alpha,
            early_frames,
        })
    }

    fn arguments(&self, size: Size) -> String {
        let fps = self.fps;
        let pixel_format = if self.keeps_alpha {
            "yuva420p"
        } else {
            "yuv420p"
        };
        let input = format!("-f rawvideo -pix_fmt rgba -s {size} -framerate {fps} -i pipe:0");
        let filters = format!("{TO_YUV},format={pixel_format},{TAG_FILTER}");
        let mp4 = |codec: &str| {
            format!("-vf {TO_EVEN},{filters} -c:v {codec} -movflags +faststart -f mp4")
        };
        let output = match self.encoder {
            Encoder::Vp9(_) => format!(
                "-vf {filters} -c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -f webm"
            ),
            Encoder::X264 => mp4("libx264 -preset superfast -crf 20"),
            Encoder::OtherH264(name) => {
                let [lowest, highest] = BIT_RATES;
                let rate = (size.area() as f64 * fps * BITS_PER_PIXEL).clamp(lowest, highest);
                mp4(&format!("{name} -b:v {rate:.0}"))
            }
        };
        let sound = match (&self.sound, self.encoder) {
            (None, _) => String::new(),
            (_, Encoder::Vp9(name)) => format!("-c:a {name} -b:a 160k "),
            _ => "-c:a aac -b:a 192k ".into(),
        };
        format!("{input} {sound}{TAG_OPTIONS} -pix_fmt {pixel_format} {output}")
    }

    fn start(&self, size: Size) -> Result<FfmpegInput, FfmpegError> {
        let mut ffmpeg = Invocation::ffmpeg("-v error -y");
        if let Some(sound) = &self.sound {
            ffmpeg = ffmpeg.options("-f wav").input_file(sound.temporary_path());
        }
        ffmpeg
            .options(&self.arguments(size))
            .output_file(self.output.temporary_path())
            .slower_by((size.area() / USUAL_PIXELS) as u32)
            .start_writing()
    }

    fn encode(&mut self, frame: &RawFrame) -> Result<(), FfmpegError> {
        let mut ffmpeg = match self.ffmpeg.take() {
            Some(running) => running,
            None => self.start(frame.size)?,
        };
        match ffmpeg.write(frame.bytes.clone()) {
            Ok(()) => self.ffmpeg = Some(ffmpeg),
            // A broken pipe means that ffmpeg has gone, and it knows why.
            Err(error @ FfmpegError::StoppedReading(_)) => return ffmpeg.close().and(Err(error)),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Ends this run of ffmpeg. A further frame would start the file again.
    fn close(&mut self) -> Result<(), FfmpegError> {
        self.ffmpeg.take().map_or(Ok(()), FfmpegInput::close)
    }

    fn failure(&self, cause: FfmpegError) -> OutputError {
        let path = self.path.clone();
        OutputError::Ffmpeg { path, cause }
    }

    /// Starts again with another encoder if `error` came from the lack of the usual one, and
    /// otherwise gives it back.
    fn fall_back(&mut self, error: FfmpegError) -> Result<(), OutputError> {
        let frames = self.early_frames.take();
        let (Some(frames), FfmpegError::Failed { .. }) = (frames, &error) else {
            return Err(self.failure(error));
        };
        let listed = ffmpeg::list_encoders().unwrap_or_default();
        let is_listed = |name: &str| listed.iter().any(|known| known.name == name);
        let is_webm = matches!(self.encoder, Encoder::Vp9(_));
        let usual = if is_webm { "libopus" } else { "libx264" };
        if listed.is_empty() || is_listed(usual) || (is_webm && !is_listed("libvpx-vp9")) {
            return Err(self.failure(error));
        }
        let (others, part) = if is_webm {
            (&["libvorbis"][..], "sound")
        } else {
            (&OTHER_H264_ENCODERS[..], "clip")
        };
        for &name in others.iter().filter(|name| is_listed(name)) {
            self.encoder = if is_webm {
                Encoder::Vp9(name)
            } else {
                Encoder::OtherH264(name)
            };
            // One that is listed may still lack its library or its hardware, which a trial shows.
            if self.encode(&frames[0]).and_then(|()| self.close()).is_ok() {
                let message = format!("this ffmpeg has no {usual}, so {name} encodes the {part}");
                report(&[Diagnostic::note(Code::OutputAdjusted, message)]);
                let encoded = frames.iter().try_for_each(|frame| self.encode(frame));
                return encoded.map_err(|error| self.failure(error));
            }
        }
        Err(if is_webm {
            OutputError::NoWebmSound(self.path.clone())
        } else {
            OutputError::NoH264(self.path.clone())
        })
    }
}

impl Sink<u8> for VideoWriter {
    fn write(&mut self, _frame: i64, picture: Picture) -> Result<(), OutputError> {
        let size = picture.size;
        let is_first = self.ffmpeg.is_none();
        let has_odd_side = size.width % 2 == 1 || size.height % 2 == 1;
        if is_first && has_odd_side && !matches!(self.encoder, Encoder::Vp9(_)) {
            let message = format!("H.264 has even sides, so {size} gains a black line");
            report(&[Diagnostic::note(Code::OutputAdjusted, message)]);
        }
        let frame_bytes = picture.components.len() as u64;
        let bytes = Arc::new(picture.components);
        let frame = RawFrame { size, bytes };
        let encoded = self.encode(&frame);
        if let Some(frames) = &mut self.early_frames {
            frames.push(frame);
        }
        encoded.or_else(|error| self.fall_back(error))?;
        // Once ffmpeg has read this much, it has found its encoder.
        if let Some(frames) = &self.early_frames
            && (frames.len() as u64 - 1) * frame_bytes > READ_AHEAD_BYTES
        {
            self.early_frames = None;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<(), OutputError> {
        if let Err(error) = self.close() {
            self.fall_back(error)?;
            self.close().map_err(|error| self.failure(error))?;
        }
        let metadata = self.output.file().metadata();
        if metadata.is_ok_and(|metadata| metadata.len() == 0) {
            let cause = io::Error::other("ffmpeg wrote nothing");
            return Err(OutputError::writing(&self.path)(cause));
        }
        Ok(self.output.commit()?)
    }
}
