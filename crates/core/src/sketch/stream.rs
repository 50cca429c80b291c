//! Inputs that change with the clock: sound and video.

use std::fmt::Debug;
use std::path::PathBuf;
use std::sync::Arc;

use super::image::Image;
use crate::geometry::catmull_rom;

/// A Sound pass has this many samples a second, as does the sound that a spectrum is taken from.
pub const SAMPLE_RATE: u32 = 44_100;

/// A `Stereo` is one sample for the left and one for the right, each from -1 to 1.
pub type Stereo = [f32; 2];

/// A `Stream` is a sound or a video, with the way that it becomes a texture.
#[derive(Clone, Debug, PartialEq)]
pub enum Stream {
    Sound(SoundSource, SoundForm),
    Video {
        source: VideoSource,
        flips: bool,
        is_srgb: bool,
    },
}

/// A `SoundSource` is where a sound comes from.
#[derive(Clone, Debug)]
pub enum SoundSource {
    Track(Arc<Track>),
    Microphone(Microphone),
    /// This is generated in place of music that firebox does not have. It is never heard.
    Beat,
}

/// A `VideoSource` is where moving pictures come from.
#[derive(Clone, Debug)]
pub enum VideoSource {
    File(Arc<Video>),
    Camera(Camera),
}

/// A `SoundForm` says how sound is analysed, and how the result is laid out as a texture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SoundForm {
    /// Two rows of 512 bytes hold the spectrum of this many `samples` in decibels, and the wave.
    Decibels { samples: usize },
    /// One row of 256 holds a falling spectrum in red, the wave in green and past peaks in blue.
    Peaks,
    /// A row of floats for each side holds its wave, and is this wide.
    StereoWave(u32),
    /// A row of floats for each side holds its spectrum, scaled to the loudest bin, and is this wide.
    StereoSpectrum(u32),
    /// One row of 1024 floats holds the spectrum's magnitudes, times `gain`.
    Magnitudes {
        spectrum: Spectrum,
        smoothing: f32,
        gain: f32,
    },
}

impl SoundForm {
    /// This is what a browser's analyser gives with its default settings.
    pub const WEB_AUDIO: Self = Self::Decibels { samples: 2048 };
}

/// A `Spectrum` says how the magnitudes of one frame combine with those of earlier frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spectrum {
    Raw,
    Smoothed,
    Integrated,
}

/// A `Device` records the user, so it opens only when the user asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Device {
    Microphone,
    Camera,
}

/// A `Capture` is the caller's handle to an open device. The device closes when nothing holds it.
pub trait Capture<T>: Debug + Send + Sync {
    /// Gives what the device has recorded last.
    fn latest(&self) -> T;

    /// Says why the device has stopped, to the first who asks.
    fn take_problem(&self) -> Option<String>;
}

/// A `Microphone` gives the last fraction of a second that it heard.
pub type Microphone = Arc<dyn Capture<Track>>;

/// A `Camera` gives its latest frame, once it has one.
pub type Camera = Arc<dyn Capture<Option<Arc<Image>>>>;

/// A `Track` is decoded sound, with `rate` samples a second.
#[derive(Clone, Debug, Default)]
pub struct Track {
    pub rate: u32,
    pub samples: Vec<Stereo>,
}

/// A `Video` describes a video file, whose frames are decoded only as they are shown.
#[derive(Debug)]
pub struct Video {
    pub path: PathBuf,
    /// It lasts this many seconds.
    pub duration: f64,
    /// There is at least one.
    pub frame_count: u64,
    /// A GIF's frames each have a length of their own, and start at these times.
    pub gif_starts: Option<Vec<f64>>,
    /// This is set when a seek finds the keyframe before its time. If not, frames are lost until the next
    /// one.
    pub seeks_to_keyframes: bool,
    /// This decoder reads its alpha, where ffmpeg's usual one would drop that.
    pub alpha_decoder: Option<&'static str>,
    /// This is set when it names no colour matrix, and is so tall that browsers take BT.709.
    pub is_untagged_hd: bool,
}

/// A `Playback` is a fact that a shader can ask about a track or a video.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Playback {
    Position,
    Duration,
    FrameRate,
    Frame,
    FrameCount,
}

impl Track {
    /// Gives the length in seconds.
    pub fn duration(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }

    /// Gives the sound at a time. It loops, and is silent before its start.
    pub fn at(&self, seconds: f64) -> Stereo {
        interpolate(seconds * f64::from(self.rate), |index| {
            let index = usize::try_from(index).ok();
            let looped = index.and_then(|index| index.checked_rem(self.samples.len()));
            looped.map_or([0.0; 2], |index| self.samples[index])
        })
    }
}

/// Gives the sound at `position`, by a Catmull-Rom curve through the four samples round it.
pub fn interpolate(position: f64, sample: impl Fn(i64) -> Stereo) -> Stereo {
    // A time that was worked out from a whole number of samples gives that sample exactly.
    let index = (position + 1e-4).floor();
    let t = (position - index) as f32;
    if t < 1e-4 {
        return sample(index as i64);
    }
    let [before, a, b, after] =
        [-1, 0, 1, 2].map(|step| sample((index as i64).saturating_add(step)));
    std::array::from_fn(|side| catmull_rom([before[side], a[side], b[side], after[side]], t))
}

impl Video {
    /// Gives the mean number of frames a second.
    pub fn frame_rate(&self) -> f64 {
        self.frame_count as f64 / self.duration
    }

    /// Gives the frame that shows at `time`, counted on through every loop.
    pub fn frame_at(&self, time: f64) -> u64 {
        // A frame's own time may fall a little short of it, by rounding.
        let time = time.max(0.0) + 1e-6;
        let Some(starts) = &self.gif_starts else {
            return (time * self.frame_rate()) as u64;
        };
        let started = starts.partition_point(|&start| start <= time % self.duration);
        let earlier = ((time / self.duration) as u64).saturating_mul(self.frame_count);
        earlier.saturating_add(started.saturating_sub(1) as u64)
    }
}

impl Stream {
    /// Gives the fact that is `asked` for at `time`, if the stream has it. A device's position is zero.
    pub fn playback(&self, asked: Playback, time: f64) -> Option<f64> {
        let duration = match self {
            Self::Sound(SoundSource::Track(track), _) => track.duration(),
            Self::Sound(SoundSource::Beat, _) => f64::INFINITY,
            Self::Video {
                source: VideoSource::File(video),
                ..
            } => match asked {
                Playback::FrameRate => return Some(video.frame_rate()),
                Playback::Frame => return Some((video.frame_at(time) % video.frame_count) as f64),
                Playback::FrameCount => return Some(video.frame_count as f64),
                Playback::Position | Playback::Duration => video.duration,
            },
            _ => return (asked == Playback::Position).then_some(0.0),
        };
        match asked {
            Playback::Position => Some(time.max(0.0) % duration),
            Playback::Duration => Some(duration).filter(|duration| duration.is_finite()),
            _ => None,
        }
    }
}

/// Two sources are equal when they share what they are read from.
impl PartialEq for SoundSource {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Track(a), Self::Track(b)) => Arc::ptr_eq(a, b),
            (Self::Microphone(a), Self::Microphone(b)) => Arc::ptr_eq(a, b),
            (a, b) => matches!((a, b), (Self::Beat, Self::Beat)),
        }
    }
}

/// Two sources are equal when they share what they are read from.
impl PartialEq for VideoSource {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(a), Self::File(b)) => Arc::ptr_eq(a, b),
            (Self::Camera(a), Self::Camera(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}
