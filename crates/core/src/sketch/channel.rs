//! What a pass samples, and how.

use std::sync::Arc;

use super::image::{Image, TextureKind};
use super::stream::Stream;

#[derive(Clone, Debug)]
pub struct Channel {
    /// As the user knows it.
    pub name: String,
    /// As the code has it.
    pub uniform: String,
    pub kind: TextureKind,
    pub input: Input,
    pub sampling: Sampling,
}

#[derive(Clone, Debug)]
pub enum Input {
    Image(Arc<Image>),
    Stream(Stream),
    /// The output of the named pass: this frame's if that pass comes earlier, or else the last one's.
    Pass(String),
    /// 256 key codes wide. Its rows are held, pressed, toggled and, if it has a fourth, released.
    Keyboard {
        rows: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub enum Filter {
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub enum Wrap {
    Clamp,
    Repeat,
    Mirror,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Sampling {
    pub magnify: Filter,
    pub minify: Filter,
    /// How to blend between mipmaps, if they are used.
    pub mipmaps: Option<Filter>,
    pub wrap: Wrap,
}

impl Sampling {
    pub const EXACT: Self = Self::plain(Filter::Nearest, Wrap::Clamp);

    pub const fn plain(filter: Filter, wrap: Wrap) -> Self {
        Self {
            magnify: filter,
            minify: filter,
            mipmaps: None,
            wrap,
        }
    }
}
