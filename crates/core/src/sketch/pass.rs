//! One pass: its code, what feeds it, and what it draws into.

use std::sync::Arc;

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::preprocess::MacroHistory;
use firebox_glsl::{FileId, Shape};

use super::builtin::Builtin;
use super::channel::Channel;
use super::code::ShaderCode;
use super::formula::Formula;
use super::parameter::Values;
use super::stream::Playback;
use crate::geometry::Size;

/// Each face that a cube pass draws is this many pixels wide and high.
pub const CUBE_SIDE: u32 = 1024;

/// A `Pass` is one program of a sketch, with its inputs and its target.
#[derive(Clone, Debug)]
pub struct Pass {
    /// It is unique in the sketch, and the same from one load to the next.
    pub name: String,
    pub file: FileId,
    pub fragment: ShaderCode,
    /// This moves the corners of a quad. Without it the pass covers its whole target.
    pub vertex: Option<ShaderCode>,
    pub feeds: Vec<Feed>,
    pub channels: Vec<Channel>,
    pub output: Output,
    /// These give the width and the height of an extent that is `Computed`.
    pub size_formulas: Option<Arc<[Formula; 2]>>,
    /// This says why the text is not GLSL ES, when it is taken as desktop GLSL only for that reason.
    pub es_failure: Option<Failure>,
    /// This hash of the preprocessor's output tells whether another language takes other branches.
    pub active_code: Option<u64>,
    /// Expressions that the user types are expanded with these.
    pub macros: Arc<MacroHistory>,
}

/// A `PassKind` is what a pass is for, which decides its entry point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PassKind {
    Image,
    Buffer,
    Cube,
    Sound,
}

/// An `Output` is what a pass draws into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    Image,
    FloatBuffer(Extent),
    ByteBuffer(Extent),
    Cube,
}

/// An `Extent` says how large a buffer is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    /// It is this multiple of the picture's size.
    Scaled(f64),
    Fixed(Size),
    /// It has the picture's size, and each pixel reads it only at itself, so it can be drawn in tiles.
    Aligned,
    /// The formulas of the pass give its size.
    Computed,
}

/// A `Feed` is a uniform, and where its value comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Feed {
    pub uniform: String,
    pub shape: Shape,
    pub source: FeedSource,
}

/// A `FeedSource` is where a uniform's value comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum FeedSource {
    Builtin(Builtin),
    Parameter(String),
    /// This gives the width, height and depth of each named channel.
    Sizes(Vec<String>),
    /// This gives one fact about each named channel. Where one is not a stream, its position is the time.
    Playback(Playback, Vec<String>),
    Constant(Vec<f64>),
}

impl Pass {
    /// Gives the size that it draws at, for a picture of `picture`.
    pub fn size(&self, picture: Size, values: &Values) -> Size {
        match (self.output, self.size_formulas.as_deref()) {
            (
                Output::FloatBuffer(Extent::Computed) | Output::ByteBuffer(Extent::Computed),
                Some([width, height]),
            ) => Size::new(width.side(picture, values), height.side(picture, values)),
            (output, _) => output.size(picture),
        }
    }

    /// Lists the fragment stage's code, and then any vertex stage's.
    pub fn stages(&self) -> impl Iterator<Item = &ShaderCode> {
        std::iter::once(&self.fragment).chain(&self.vertex)
    }

    /// Lists the code of each stage, to change it.
    pub fn stages_mut(&mut self) -> impl Iterator<Item = &mut ShaderCode> {
        std::iter::once(&mut self.fragment).chain(&mut self.vertex)
    }
}

impl PassKind {
    /// Gives what such a pass draws into, where its host has no other size or format.
    pub(crate) fn output(self) -> Output {
        match self {
            Self::Image | Self::Sound => Output::Image,
            Self::Buffer => Output::FULL_BUFFER,
            Self::Cube => Output::Cube,
        }
    }
}

impl Output {
    /// This is a buffer of floats that is as large as the picture.
    pub const FULL_BUFFER: Self = Self::FloatBuffer(Extent::Scaled(1.0));

    /// Gives the size for a picture of `picture`. Only the pass can work out one that is `Computed`.
    pub fn size(self, picture: Size) -> Size {
        match self {
            Self::Image => picture,
            Self::Cube => Size::new(CUBE_SIDE, CUBE_SIDE),
            Self::FloatBuffer(extent) | Self::ByteBuffer(extent) => match extent {
                Extent::Aligned | Extent::Computed => picture,
                Extent::Scaled(factor) => picture.scaled(factor),
                Extent::Fixed(size) => size,
            },
        }
    }
}

impl Feed {
    /// Makes a feed whose value never changes.
    pub fn constant(uniform: &str, shape: Shape, numbers: impl IntoIterator<Item = f64>) -> Self {
        Self {
            uniform: uniform.into(),
            shape,
            source: FeedSource::Constant(numbers.into_iter().collect()),
        }
    }

    /// Makes a feed whose value the player supplies.
    pub fn builtin(uniform: &str, shape: Shape, builtin: Builtin) -> Self {
        Self {
            uniform: uniform.into(),
            shape,
            source: FeedSource::Builtin(builtin),
        }
    }
}
