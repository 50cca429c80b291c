//! A loaded shader as plain data. Nothing that holds a `Sketch` asks which host it came from.

mod builtin;
mod channel;
mod code;
mod parameter;
mod tuning;
mod variants;

use std::path::Path;
use std::sync::Arc;

pub use builtin::Builtin;
pub use channel::{Channel, Filter, Image, Input, Sampling, Texels, TextureKind, Wrap};
pub use code::{Code, Language};
pub use parameter::{Control, DefaultSite, Notation, Parameter, Preset, Value, ValueError, Values};
pub use tuning::{Assignment, SavedValues, Settings, Sweep};

use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::geometry::Size;
use crate::base::{FileId, Sources};
use crate::glsl::Shape;

/// The side of each face that a cube pass draws.
pub const CUBE_SIDE: u32 = 1024;

#[derive(Clone, Debug)]
pub struct Sketch {
    /// In drawing order. The last is the image; the others are buffers.
    pub passes: Vec<Pass>,
    pub parameters: Vec<Parameter>,
    pub presets: Vec<Preset>,
    pub sources: Arc<Sources>,
    /// The file that the user named.
    pub root: FileId,
    /// Warnings and notes from loading.
    pub notes: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Pass {
    /// Unique in the sketch, and the same from one load to the next.
    pub name: String,
    pub file: FileId,
    pub fragment: Code,
    /// Moves the corners of a quad. Without it the pass covers its whole target.
    pub vertex: Option<Code>,
    pub feeds: Vec<Feed>,
    pub channels: Vec<Channel>,
    pub output: Output,
    /// Why the text is not GLSL ES, when it is taken as desktop GLSL only for that reason.
    pub es_failure: Option<Failure>,
    /// For GLSL, a hash of the preprocessor's output. It tells whether another language takes other branches.
    pub active_code: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    Image,
    FloatBuffer(Extent),
    ByteBuffer,
    Cube,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    /// A multiple of the picture's size.
    Scaled(f64),
    Fixed(Size),
    /// The picture's own, for a buffer that each pixel reads only at itself. That can be drawn in tiles.
    Aligned,
}

/// A uniform, and where its value comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Feed {
    pub uniform: String,
    pub shape: Shape,
    pub source: FeedSource,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FeedSource {
    Builtin(Builtin),
    Parameter(String),
    /// The width, height and depth of each named channel.
    Sizes(Vec<String>),
}

impl Output {
    pub const FULL_BUFFER: Self = Self::FloatBuffer(Extent::Scaled(1.0));

    /// The size that a pass draws at, for a picture of `picture`.
    pub fn size(self, picture: Size) -> Size {
        match self {
            Self::Image | Self::ByteBuffer | Self::FloatBuffer(Extent::Aligned) => picture,
            Self::FloatBuffer(Extent::Scaled(factor)) => picture.scaled(factor),
            Self::FloatBuffer(Extent::Fixed(size)) => size,
            Self::Cube => Size::new(CUBE_SIDE, CUBE_SIDE),
        }
    }
}

impl Sketch {
    pub fn path(&self) -> &Path {
        &self.sources[self.root].path
    }

    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters
            .iter()
            .find(|parameter| parameter.name == name)
    }

    pub fn pass_index(&self, name: &str) -> Option<usize> {
        self.passes.iter().position(|pass| pass.name == name)
    }

    pub fn channels(&self) -> impl Iterator<Item = &Channel> {
        self.passes.iter().flat_map(|pass| &pass.channels)
    }

    /// Whether some pass reads what pass `index` drew in the frame before.
    pub fn is_fed_back(&self, index: usize) -> bool {
        let is_read = |channel: &Channel| matches!(&channel.input, Input::Pass(name) if *name == self.passes[index].name);
        self.passes[..=index]
            .iter()
            .flat_map(|pass| &pass.channels)
            .any(is_read)
    }

    /// Whether a frame depends on the frames before it.
    pub fn has_feedback(&self) -> bool {
        (0..self.passes.len()).any(|index| self.is_fed_back(index))
    }
}
