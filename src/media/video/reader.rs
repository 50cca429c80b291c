//! Follows the clock through a video. A thread decodes a few frames ahead, and no more are ever kept.

use std::ffi::OsString;
use std::fs::File;
use std::io::BufReader;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, ImageDecoder};

use super::error::VideoError;
use super::ffmpeg::{self, Decoder};
use crate::base::geometry::Size;
use crate::sketch::{Image, Texels, TextureKind, Video};
use crate::source::disk::ReadError;

const FRAMES_AHEAD: usize = 3;
/// To go further ahead than this, seeking is quicker than decoding.
const SEEK_SECONDS: f64 = 2.0;
const LONGEST_WAIT: Duration = Duration::from_secs(60);

type Frame = Result<Arc<Image>, VideoError>;

pub struct VideoReader {
    video: Arc<Video>,
    frames: Option<Receiver<Frame>>,
    /// The number of the frame that `frames` gives next, counted on through every loop.
    next: u64,
    /// Whether the decoder has given a frame since it was started.
    is_running: bool,
}

impl VideoReader {
    pub fn new(video: Arc<Video>) -> Self {
        Self {
            video,
            frames: None,
            next: 0,
            is_running: false,
        }
    }

    /// The frame at `time`, unless that is the one that was given last. With `patience`, it is the
    /// nearest that can be had in that long.
    pub fn frame_at(
        &mut self,
        time: f64,
        patience: Option<Duration>,
    ) -> Result<Option<Arc<Image>>, VideoError> {
        let wanted = self.video.frame_at(time);
        let reach = (SEEK_SECONDS * self.video.frame_rate()).max(2.0) as u64;
        let is_in_reach = (self.next.saturating_sub(self.is_running.into())
            ..=self.next.saturating_add(reach))
            .contains(&wanted);
        if !is_in_reach {
            self.frames = None;
        }
        let frames = self.frames.get_or_insert_with(|| {
            (self.next, self.is_running) = (wanted, false);
            let ((sender, frames), video) = (sync_channel(FRAMES_AHEAD), self.video.clone());
            thread::spawn(move || decode_from(wanted, &video, &sender));
            frames
        });
        let (deadline, mut latest) = (Instant::now() + patience.unwrap_or(LONGEST_WAIT), None);
        while self.next <= wanted {
            match frames.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(frame) => latest = Some(frame?),
                Err(_) if patience.is_some() => break,
                Err(_) => return Err(VideoError::Stalled),
            }
            (self.next, self.is_running) = (self.next + 1, true);
        }
        Ok(latest)
    }
}

/// Sends one frame for each number from `first`, until nobody listens.
fn decode_from(first: u64, video: &Video, sender: &SyncSender<Frame>) {
    let mut start = first % video.frame_count;
    loop {
        match decode_to_end(start, video, sender) {
            Ok(true) => start = 0,
            Ok(false) => return,
            Err(error) => return drop(sender.send(Err(error))),
        }
    }
}

/// False if nobody listens any more.
fn decode_to_end(
    start: u64,
    video: &Video,
    sender: &SyncSender<Frame>,
) -> Result<bool, VideoError> {
    // A file can be shorter than it says. Its last frame then stays, and is found from further back.
    let earlier = start.saturating_sub((5.0 * video.frame_rate()) as u64);
    let mut complaint = VideoError::Empty;
    for from in [start, earlier, 0] {
        let mut source = Source::open(video, from)?;
        let (mut latest, mut has_ended) = (None, false);
        for number in source.first..video.frame_count {
            match if has_ended {
                None
            } else {
                source.next_frame()?
            } {
                Some(frame) => latest = Some(Arc::new(frame)),
                None => has_ended = true,
            }
            let Some(frame) = &latest else {
                break;
            };
            if number >= start && sender.send(Ok(frame.clone())).is_err() {
                return Ok(false);
            }
        }
        if latest.is_some() {
            return Ok(true);
        }
        if let Frames::Ffmpeg(decoder) = &mut source.frames {
            complaint = decoder.complaint();
        }
    }
    Err(complaint)
}

struct Source {
    frames: Frames,
    /// The number of its first frame.
    first: u64,
}

enum Frames {
    Ffmpeg(Decoder),
    Gif(image::Frames<'static>),
}

impl Source {
    /// From the frame `wanted`. A GIF's frames build on each other, so it always starts at 0.
    fn open(video: &Video, wanted: u64) -> Result<Self, VideoError> {
        if video.gif_starts.is_some() {
            let file = BufReader::new(File::open(&video.path).map_err(ReadError::from)?);
            let mut decoder =
                GifDecoder::new(file).map_err(|error| VideoError::Gif(error.to_string()))?;
            decoder
                .set_limits(image::Limits::default())
                .map_err(|error| VideoError::Gif(error.to_string()))?;
            return Ok(Self {
                frames: Frames::Gif(decoder.into_frames()),
                first: 0,
            });
        }
        let rate = video.frame_rate();
        // A quarter of a frame early, since times in a file are rounded.
        let seek = (wanted > 0).then(|| {
            [
                "-ss".into(),
                format!("{:.6}", (wanted as f64 - 0.25) / rate).into(),
            ]
        });
        let even_frames: [OsString; 2] = ["-vf".into(), format!("fps={rate}:start_time=0").into()];
        let arguments = seek
            .into_iter()
            .flatten()
            .chain(ffmpeg::local_input(&video.path))
            .chain(even_frames);
        Ok(Self {
            frames: Frames::Ffmpeg(Decoder::start(arguments)?),
            first: wanted,
        })
    }

    fn next_frame(&mut self) -> Result<Option<Image>, VideoError> {
        match &mut self.frames {
            Frames::Ffmpeg(decoder) => decoder.next_frame(),
            Frames::Gif(frames) => Ok(frames.next().and_then(Result::ok).map(|frame| {
                let picture = frame.into_buffer();
                Image {
                    kind: TextureKind::Flat,
                    size: Size::new(picture.width(), picture.height()),
                    layers: 1,
                    texels: Texels::Bytes(picture.into_raw()),
                    is_srgb: false,
                }
            })),
        }
    }
}
