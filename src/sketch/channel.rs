//! What a pass samples, and how.

use std::sync::Arc;

use crate::base::geometry::Size;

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
    /// The output of the named pass: this frame's if that pass comes earlier, or else the last one's.
    Pass(String),
    /// 256 key codes wide. Its rows are held, pressed, toggled and, if it has a fourth, released.
    Keyboard {
        rows: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub enum TextureKind {
    Flat,
    Cube,
    Volume,
    Layers,
}

impl TextureKind {
    const SAMPLERS: [(Self, &str); 4] = [
        (Self::Flat, "sampler2D"),
        (Self::Cube, "samplerCube"),
        (Self::Volume, "sampler3D"),
        (Self::Layers, "sampler2DArray"),
    ];

    pub fn of_sampler(type_name: &str) -> Option<Self> {
        Self::SAMPLERS
            .iter()
            .find(|(_, name)| *name == type_name)
            .map(|(kind, _)| *kind)
    }

    pub fn sampler(self) -> &'static str {
        Self::SAMPLERS[self as usize].1
    }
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

/// Texels in the order that GL takes them: the first row is at `v = 0`, and layers follow each other.
#[derive(Debug, PartialEq)]
pub struct Image {
    pub kind: TextureKind,
    pub size: Size,
    /// The faces of a cube, or the slices of a volume.
    pub layers: u32,
    pub texels: Texels,
    /// Whether sampling turns the bytes from sRGB into linear light.
    pub is_srgb: bool,
}

/// Always RGBA.
#[derive(Debug, PartialEq)]
pub enum Texels {
    Bytes(Vec<u8>),
    Floats(Vec<f32>),
}

impl Image {
    /// An image whose texel at `(x, y, layer)` is what `texel` gives.
    pub fn from_fn(
        kind: TextureKind,
        size: Size,
        layers: u32,
        mut texel: impl FnMut(u32, u32, u32) -> [u8; 4],
    ) -> Self {
        let places = (0..layers).flat_map(|layer| {
            (0..size.height).flat_map(move |y| (0..size.width).map(move |x| (x, y, layer)))
        });
        let bytes = places
            .flat_map(|(x, y, layer)| texel(x, y, layer))
            .collect();
        Self {
            kind,
            size,
            layers,
            texels: Texels::Bytes(bytes),
            is_srgb: false,
        }
    }

    pub fn solid(kind: TextureKind, colour: [u8; 4]) -> Self {
        Self::from_fn(
            kind,
            Size::new(1, 1),
            if kind == TextureKind::Cube { 6 } else { 1 },
            |_, _, _| colour,
        )
    }
}
