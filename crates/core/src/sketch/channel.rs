//! What a pass samples, and how.

use std::sync::Arc;

use super::image::{Image, TextureKind};
use super::stream::Stream;

/// A `Channel` is a sampler of a pass, with what is bound to it.
#[derive(Clone, Debug)]
pub struct Channel {
    /// The user knows it by this name.
    pub name: String,
    /// The rewritten code has this name for it.
    pub uniform: String,
    pub kind: TextureKind,
    pub input: Input,
    pub sampling: Sampling,
}

/// An `Input` is what a channel reads.
#[derive(Clone, Debug)]
pub enum Input {
    Image(Arc<Image>),
    Stream(Stream),
    /// This is the named pass's output: this frame's if that pass comes earlier, or else the last one's.
    Pass(String),
    /// This is 256 key codes wide. Its rows are held, pressed, toggled and, if it has a fourth, released.
    Keyboard {
        rows: u32,
    },
}

/// A `Filter` says whether neighbouring texels are blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub enum Filter {
    Nearest,
    Linear,
}

/// A `Wrap` says what is read beyond the edge of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub enum Wrap {
    Clamp,
    Repeat,
    Mirror,
}

/// `Sampling` says how a channel's texture is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Sampling {
    pub magnify: Filter,
    pub minify: Filter,
    /// This blends between mipmaps, if they are used.
    pub mipmaps: Option<Filter>,
    pub wrap: Wrap,
}

impl Sampling {
    /// This reads each texel as it is.
    pub const EXACT: Self = Self::plain(Filter::Nearest, Wrap::Clamp);

    /// Makes a sampling with one filter and no mipmaps.
    pub const fn plain(filter: Filter, wrap: Wrap) -> Self {
        Self {
            magnify: filter,
            minify: filter,
            mipmaps: None,
            wrap,
        }
    }
}
