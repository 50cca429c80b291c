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

/// The side of each face that a cube pass draws.
pub const CUBE_SIDE: u32 = 1024;

#[derive(Clone, Debug)]
pub struct Pass {
    /// Unique in the sketch, and the same from one load to the next.
    pub name: String,
    pub file: FileId,
    pub fragment: ShaderCode,
    /// Moves the corners of a quad. Without it the pass covers its whole target.
    pub vertex: Option<ShaderCode>,
    pub feeds: Vec<Feed>,
    pub channels: Vec<Channel>,
    pub output: Output,
    /// The width and the height, for an extent that is `Computed`.
    pub size_formulas: Option<Arc<[Formula; 2]>>,
    /// Why the text is not GLSL ES, when it is taken as desktop GLSL only for that reason.
    pub es_failure: Option<Failure>,
    /// For GLSL, a hash of the preprocessor's output. It tells whether another language takes other branches.
    pub active_code: Option<u64>,
    /// For expressions that the user types.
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    Image,
    FloatBuffer(Extent),
    ByteBuffer(Extent),
    Cube,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    /// A multiple of the picture's size.
    Scaled(f64),
    Fixed(Size),
    /// The picture's own, for a buffer that each pixel reads only at itself. That can be drawn in tiles.
    Aligned,
    /// By the formulas of the pass.
    Computed,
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
    /// For each named channel. Where one is not a stream, its position is the time.
    Playback(Playback, Vec<String>),
    Constant(Vec<f64>),
}

impl Pass {
    /// The size that it draws at, for a picture of `picture`.
    pub fn size(&self, picture: Size, values: &Values) -> Size {
        match (self.output, self.size_formulas.as_deref()) {
            (
                Output::FloatBuffer(Extent::Computed) | Output::ByteBuffer(Extent::Computed),
                Some([width, height]),
            ) => Size::new(width.side(picture, values), height.side(picture, values)),
            (output, _) => output.size(picture),
        }
    }

    /// The fragment stage's code, and then any vertex stage's.
    pub fn stages(&self) -> impl Iterator<Item = &ShaderCode> {
        std::iter::once(&self.fragment).chain(&self.vertex)
    }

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
    pub const FULL_BUFFER: Self = Self::FloatBuffer(Extent::Scaled(1.0));

    /// The size for a picture of `picture`. Only the pass can work out one that is `Computed`.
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
    pub fn constant(uniform: &str, shape: Shape, numbers: impl IntoIterator<Item = f64>) -> Self {
        Self {
            uniform: uniform.into(),
            shape,
            source: FeedSource::Constant(numbers.into_iter().collect()),
        }
    }

    pub fn builtin(uniform: &str, shape: Shape, builtin: Builtin) -> Self {
        Self {
            uniform: uniform.into(),
            shape,
            source: FeedSource::Builtin(builtin),
        }
    }
}
