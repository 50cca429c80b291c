//! A video's frames in order, from any one of them, and round again without end.

use std::fs::File;
use std::io::BufReader;
use std::sync::Arc;

use firebox_core::files::ReadError;
use firebox_core::geometry::Size;
use firebox_core::sketch::{Image, Texels, Video};
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, ImageDecoder};

use super::decoder::Decoder;
use super::error::VideoError;
use crate::texels::flat_image;

/// If a video is shorter than it says, its last frame is sought this far back, and then from the start.
const SECONDS_BACK: f64 = 5.0;
/// Encoders put a keyframe within this many frames, or else within this many seconds, unless told otherwise.
const KEYFRAME_GAP: u64 = 300;
const KEYFRAME_SECONDS: f64 = 10.0;

/// `VideoFrames` decodes one video, a frame at a time.
pub(super) struct VideoFrames<'a> {
    video: &'a Video,
    /// This is the number of the next frame, within one loop.
    position: u64,
    /// This is `None` before the first frame after a seek or of a loop.
    open: Option<(Source, Arc<Image>)>,
}

enum Source {
    Ffmpeg(Decoder),
    Gif(image::Frames<'static>),
    Ended,
}

impl<'a> VideoFrames<'a> {
    /// Starts at the first frame, without opening the file yet.
    pub fn new(video: &'a Video) -> Self {
        Self {
            video,
            position: 0,
            open: None,
        }
    }

    /// Makes the frame with this `number`, counted through every loop, the next.
    pub fn seek(&mut self, number: u64) {
        self.position = number % self.video.frame_count;
        self.open = None;
    }

    /// Gives the next frame. If the video ends early and ffmpeg finds no fault with that, its last one stays.
    pub fn next(&mut self) -> Result<Arc<Image>, VideoError> {
        let (source, latest) = match self.open.take() {
            Some((mut source, latest)) => {
                let frame = source.next()?;
                (source, frame.map_or(latest, Arc::new))
            }
            None => self.open_at_position()?,
        };
        self.position = (self.position + 1) % self.video.frame_count;
        self.open = (self.position > 0).then(|| (source, latest.clone()));
        Ok(latest)
    }

    fn open_at_position(&self) -> Result<(Source, Arc<Image>), VideoError> {
        let frames_back = (SECONDS_BACK * self.video.frame_rate()) as u64;
        let earlier = self.position.saturating_sub(frames_back);
        // A GIF's frames build on each other.
        let starts = [self.position, earlier, 0]
            .into_iter()
            .filter(|&start| start == 0 || self.video.gif_starts.is_none());
        for start in starts {
            let mut source = Source::open(self.video, start)?;
            let mut latest = None;
            for _ in start..=self.position {
                let Some(frame) = source.next()? else {
                    break;
                };
                latest = Some(frame);
            }
            if let Some(latest) = latest {
                return Ok((source, Arc::new(latest)));
            }
        }
        Err(VideoError::Empty)
    }
}

impl Source {
    fn open(video: &Video, start: u64) -> Result<Self, VideoError> {
        if video.gif_starts.is_some() {
            let file = BufReader::new(File::open(&video.path).map_err(ReadError::from)?);
            let mut decoder = GifDecoder::new(file).map_err(damaged_gif)?;
            let limits = image::Limits::default();
            decoder.set_limits(limits).map_err(damaged_gif)?;
            return Ok(Self::Gif(decoder.into_frames()));
        }
        let rate = video.frame_rate();
        let skipped = if video.seeks_to_keyframes {
            0
        } else {
            start.min(KEYFRAME_GAP.max((KEYFRAME_SECONDS * rate) as u64))
        };
        let decoder = Decoder::start(|mut ffmpeg| {
            if start > skipped {
                // A quarter of a frame early, since times in a file are rounded.
                let time = ((start - skipped) as f64 - 0.25) / rate;
                ffmpeg = ffmpeg.options(&format!("-ss {time:.6}"));
                if skipped > 0 {
                    // Frames before the first keyframe are damaged, which is no fault of the file.
                    ffmpeg = ffmpeg.options("-v fatal");
                }
            }
            if let Some(name) = video.alpha_decoder {
                ffmpeg = ffmpeg.options("-c:v").argument(name);
            }
            let mut filters =
                format!("fps={rate}:start_time=0,trim=start_frame={skipped},setpts=PTS-STARTPTS");
            if video.is_untagged_hd {
                filters += ",scale=in_color_matrix=bt709";
            }
            ffmpeg = ffmpeg.input_file(&video.path);
            ffmpeg.options("-vf").argument(filters)
        });
        decoder.map(Self::Ffmpeg)
    }

    fn next(&mut self) -> Result<Option<Image>, VideoError> {
        let image = |frame: image::Frame| {
            let (width, height) = frame.buffer().dimensions();
            let texels = Texels::Bytes(frame.into_buffer().into_raw());
            flat_image(Size::new(width, height), texels)
        };
        let frame = match self {
            Self::Ffmpeg(decoder) => decoder.next_frame()?,
            Self::Gif(frames) => frames.next().transpose().map_err(damaged_gif)?.map(image),
            Self::Ended => None,
        };
        if frame.is_none() {
            *self = Self::Ended;
        }
        Ok(frame)
    }
}

fn damaged_gif(error: image::ImageError) -> VideoError {
    VideoError::Gif(error.to_string())
}
