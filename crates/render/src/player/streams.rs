//! The textures of sound and video, kept at the moment of each frame.

use std::sync::Arc;
use std::time::Duration;

use firebox_core::sketch::{
    Channel, Image, Input, Sketch, SoundForm, SoundSource, Stream, TextureKind, VideoSource,
};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_media::sound::Analyser;
use firebox_media::stream::{NO_FRAME, frame_texture, undecodable};
use firebox_media::video::VideoReader;

use super::clock::Moment;
use super::frame_inputs::FrameInputs;
use crate::gpu::{Gpu, Texture};

/// After a jump of the live clock, this many frames bring a spectrum up to its level.
const LIVE_CATCH_UP: i64 = 24;
const PATIENCE_AT_FIRST: Duration = Duration::from_secs(2);
const MOST_FRAMES: i64 = 1_000_000;

/// `StreamTextures` holds a texture for each sound and video that a sketch samples.
#[derive(Default)]
pub struct StreamTextures {
    followed: Vec<Followed>,
    /// These are about streams that have stopped, for the live view to report.
    pub warnings: Vec<Diagnostic>,
}

struct Followed {
    stream: Stream,
    texture: Option<Texture>,
    state: StreamState,
}

enum StreamState {
    /// It keeps the moment that it last took in.
    Sound(Box<Analyser>, Option<Moment>),
    Video(VideoReader),
    /// It keeps the frame that the texture has.
    Camera(Option<Arc<Image>>),
    Stopped,
}

impl StreamTextures {
    /// Finds the texture of `stream`, once it has been prepared.
    pub fn texture(&self, stream: &Stream) -> Option<&Texture> {
        let followed = self.followed.iter().find(|each| each.stream == *stream)?;
        followed.texture.as_ref()
    }

    /// Says whether some video's texture is not yet the frame that was last asked for.
    pub fn is_late(&self) -> bool {
        self.followed
            .iter()
            .any(|each| matches!(&each.state, StreamState::Video(reader) if reader.is_late()))
    }

    /// Brings every stream of `sketch` to the moment of `inputs`. Live, one that fails is only a warning.
    pub fn prepare(
        &mut self,
        gpu: &Gpu,
        sketch: &Sketch,
        inputs: &FrameInputs,
    ) -> Result<(), Failure> {
        self.followed
            .retain(|each| sketch.streams().any(|stream| *stream == each.stream));
        for stream in sketch.streams() {
            if self.followed.iter().all(|each| each.stream != *stream) {
                self.followed.push(Followed::new(stream));
            }
        }
        for followed in &mut self.followed {
            let image = match followed.next_image(inputs) {
                Ok(image) => image,
                Err(error) if inputs.patience.is_none() => return Err(error.into()),
                Err(error) => {
                    self.warnings.extend(Failure::from(error).into_warnings());
                    followed.state = StreamState::Stopped;
                    None
                }
            };
            if let Some(problem) = followed.take_problem() {
                let warning = Diagnostic::warning(Code::Device, problem);
                self.warnings.push(warning);
            }
            let is_first = followed.texture.is_none();
            let first = || is_first.then(|| Image::solid(TextureKind::Flat, NO_FRAME));
            if let Some(image) = image.or_else(first) {
                let texture = followed.texture.insert(gpu.upload(&image)?);
                let has_mipmaps = |channel: &Channel| {
                    channel.sampling.mipmaps.is_some()
                        && matches!(&channel.input, Input::Stream(stream) if *stream == followed.stream)
                };
                if sketch.channels().any(has_mipmaps) {
                    texture.make_mipmaps();
                }
            }
        }
        Ok(())
    }
}

impl Followed {
    fn new(stream: &Stream) -> Self {
        let state = match stream {
            Stream::Sound(_, form) => StreamState::Sound(Box::new(Analyser::new(*form)), None),
            Stream::Video { source, .. } => match source {
                VideoSource::File(video) => StreamState::Video(VideoReader::new(video.clone())),
                VideoSource::Camera(_) => StreamState::Camera(None),
            },
        };
        Self {
            stream: stream.clone(),
            texture: None,
            state,
        }
    }

    /// Gives the stream's new image, or `None` if the texture is still right.
    fn next_image(&mut self, inputs: &FrameInputs) -> Result<Option<Image>, Diagnostic> {
        let (source, flips, is_srgb) = match (&self.stream, &mut self.state) {
            (Stream::Sound(source, form), StreamState::Sound(analyser, last)) => {
                let previous = last.replace(inputs.moment);
                if previous.is_some_and(|previous| previous.time == inputs.moment.time) {
                    return Ok(None);
                }
                listen(analyser, source, *form, previous, inputs);
                return Ok(Some(analyser.image()));
            }
            (Stream::Sound(..), _) => return Ok(None),
            (
                Stream::Video {
                    source,
                    flips,
                    is_srgb,
                },
                _,
            ) => (source, *flips, *is_srgb),
        };
        let frame = match (source, &mut self.state) {
            (VideoSource::File(video), StreamState::Video(reader)) => {
                let patience = match inputs.patience {
                    // Nothing is on show yet, so the first frame is worth a longer wait.
                    Some(_) if self.texture.is_none() => Some(PATIENCE_AT_FIRST),
                    usual => usual,
                };
                let frame = reader.frame_at(inputs.moment.time, patience);
                frame.map_err(|error| undecodable(video, &error))?
            }
            (VideoSource::Camera(camera), StreamState::Camera(shown)) => {
                let latest = camera.latest();
                let is_new = latest.as_ref().map(Arc::as_ptr) != shown.as_ref().map(Arc::as_ptr);
                shown.clone_from(&latest);
                latest.filter(|_| is_new)
            }
            _ => None,
        };
        Ok(frame.map(|frame| frame_texture(frame, flips, is_srgb)))
    }

    fn take_problem(&self) -> Option<String> {
        match &self.stream {
            Stream::Sound(SoundSource::Microphone(microphone), _) => microphone.take_problem(),
            Stream::Video {
                source: VideoSource::Camera(camera),
                ..
            } => camera.take_problem(),
            _ => None,
        }
    }
}

/// Takes in this frame, and first any earlier ones that it is smoothed with and that were not drawn.
fn listen(
    analyser: &mut Analyser,
    source: &SoundSource,
    form: SoundForm,
    previous: Option<Moment>,
    inputs: &FrameInputs,
) {
    let Moment {
        time, delta, frame, ..
    } = inputs.moment;
    let is_live = inputs.patience.is_some();
    let follows_on = previous.is_some_and(|previous| {
        if is_live {
            (0.0..1.0).contains(&(time - previous.time))
        } else {
            previous.frame + 1 == frame && previous.delta == delta
        }
    });
    if !follows_on {
        *analyser = Analyser::new(form);
        let memory = if is_live {
            LIVE_CATCH_UP
        } else {
            analyser.memory().unwrap_or(MOST_FRAMES)
        };
        for back in (1..=frame.min(memory)).rev() {
            analyser.step(source, time - back as f64 * delta);
        }
    }
    analyser.step(source, time);
}
