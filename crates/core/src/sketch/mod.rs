//! A loaded shader as plain data. Nothing that holds a `Sketch` asks which host it came from.

mod buffer_view;
mod builtin;
mod channel;
mod code;
mod formula;
mod image;
mod parameter;
mod pass;
mod show;
mod stream;
mod tuning;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

pub use builtin::Builtin;
pub use channel::{Channel, Filter, Input, Sampling, Wrap};
pub use code::{Language, ShaderCode};
pub use formula::{Formula, FormulaOperation};
pub use image::{Image, Texels, TextureKind};
pub use parameter::{Control, DefaultSite, Notation, Parameter, Preset, Value, ValueError, Values};
pub use pass::{CUBE_SIDE, Extent, Feed, FeedSource, Output, Pass, PassKind};
pub use show::{Hit, LineRef, Show, ShowTarget, ValueRange};
pub use stream::{
    Camera, Capture, Device, Microphone, Playback, SAMPLE_RATE, SoundForm, SoundSource, Spectrum,
    Stereo, Stream, Track, Video, VideoSource, interpolate,
};
pub use tuning::{Assignment, SavedValues, Settings, Sweep, TunedSketch};

use firebox_glsl::diagnostic::{Diagnostic, Failure};
use firebox_glsl::{FileId, Sources};

/// A pass that encodes linear light as sRGB does so only while the constant in this uniform is not zero.
pub const ENCODES_LIGHT: &str = "firebox_encodes_light";

/// A `Sketch` is a loaded shader: its passes, their inputs, and the parameters that tune them.
#[derive(Clone, Debug)]
pub struct Sketch {
    /// They are in drawing order. The last is the image; the others are buffers.
    pub passes: Vec<Pass>,
    pub parameters: Vec<Parameter>,
    pub presets: Vec<Preset>,
    pub sources: Arc<Sources>,
    /// The user named this file.
    pub root: FileId,
    /// This names the shader in that file, if it holds several.
    pub part: Option<String>,
    /// The Sound pass is a sketch of that one pass. A fault in it leaves the picture running.
    pub sound: Option<Result<Arc<Sketch>, Failure>>,
    /// These would take the place of a stand-in, if the user opened them.
    pub wanted_devices: BTreeSet<Device>,
    /// The load gave these warnings and notes.
    pub notes: Vec<Diagnostic>,
    /// This is set when the picture is of a value in the shader, for which black is as good as any colour.
    pub shows_value: bool,
    pub credit: Credit,
    /// If this is set, the last pass only lays the one before it over a background.
    pub surface: Option<Surface>,
}

/// A `Credit` says who made a shader and where it is published. What its file does not say is empty.
#[derive(Clone, Debug, Default)]
pub struct Credit {
    pub title: String,
    pub author: String,
    pub address: String,
    /// This describes the licence that the shader has unless its text names another.
    pub default_licence: Option<&'static str>,
}

/// A `Surface` says how a pass is laid over a background. Its alpha is the share that it covers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surface {
    /// Its colour is the light to add, and so has been multiplied by its alpha already.
    pub is_premultiplied: bool,
    /// Its light is linear, and is encoded as sRGB afterwards.
    pub is_linear: bool,
    /// Its colour is what it takes away from the background, and it adds none.
    pub multiplies: bool,
}

impl Sketch {
    /// Gives the path of the file that the user named.
    pub fn path(&self) -> &Path {
        &self.sources[self.root].path
    }

    /// Finds the parameter called `name`.
    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters.iter().find(|each| each.name == name)
    }

    /// Finds the place in `passes` of the pass called `name`.
    pub fn pass_index(&self, name: &str) -> Option<usize> {
        self.passes.iter().position(|pass| pass.name == name)
    }

    /// Lists the channels of every pass.
    pub fn channels(&self) -> impl Iterator<Item = &Channel> {
        self.passes.iter().flat_map(|pass| &pass.channels)
    }

    /// Lists the sounds and videos that the channels read.
    pub fn streams(&self) -> impl Iterator<Item = &Stream> {
        self.channels().filter_map(|channel| match &channel.input {
            Input::Stream(stream) => Some(stream),
            _ => None,
        })
    }

    /// Lists the sound files that it listens to, each once.
    pub fn tracks(&self) -> Vec<Arc<Track>> {
        let mut tracks: Vec<Arc<Track>> = Vec::new();
        for stream in self.streams() {
            if let Stream::Sound(SoundSource::Track(track), _) = stream
                && !tracks.iter().any(|known| Arc::ptr_eq(known, track))
            {
                tracks.push(track.clone());
            }
        }
        tracks
    }

    /// Gives a copy that leaves its light linear, if this sketch encodes its light as sRGB.
    pub fn in_linear_light(&self) -> Option<Self> {
        let feeds = &self.passes.last()?.feeds;
        let index = feeds
            .iter()
            .position(|each| each.uniform == ENCODES_LIGHT)?;
        let mut linear = self.clone();
        linear.passes.last_mut()?.feeds[index].source = FeedSource::Constant(vec![0.0]);
        Some(linear)
    }

    /// Says whether there is anything to hear.
    pub fn is_audible(&self) -> bool {
        matches!(self.sound, Some(Ok(_))) || !self.tracks().is_empty()
    }

    /// Says whether some pass reads what pass `index` drew in the frame before.
    pub fn is_fed_back(&self, index: usize) -> bool {
        let name = &self.passes[index].name;
        let mut channels = self.passes[..=index].iter().flat_map(|pass| &pass.channels);
        channels.any(|channel| matches!(&channel.input, Input::Pass(read) if read == name))
    }

    /// Says whether a frame depends on the frames before it.
    pub fn has_feedback(&self) -> bool {
        (0..self.passes.len()).any(|index| self.is_fed_back(index))
    }
}
