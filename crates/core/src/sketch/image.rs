//! Texels in memory, and the kinds of texture that they make.

use crate::geometry::Size;

/// A `TextureKind` is the shape of a texture, which decides the type of its sampler.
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

    /// Gives the kind that a sampler of this type reads.
    pub fn of_sampler(type_name: &str) -> Option<Self> {
        let &(kind, _) = Self::SAMPLERS.iter().find(|(_, name)| *name == type_name)?;
        Some(kind)
    }

    /// Gives the type of sampler that reads this kind.
    pub fn sampler(self) -> &'static str {
        Self::SAMPLERS[self as usize].1
    }
}

/// An `Image` holds texels in GL's order: the first row is at `v = 0`, and layers follow each other.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    pub kind: TextureKind,
    pub size: Size,
    /// This counts the faces of a cube, or the slices of a volume.
    pub layers: u32,
    pub texels: Texels,
    /// This is set when sampling turns the bytes from sRGB into linear light.
    pub is_srgb: bool,
}

/// `Texels` are the red, green, blue and alpha of each texel in turn.
#[derive(Clone, Debug, PartialEq)]
pub enum Texels {
    Bytes(Vec<u8>),
    Floats(Vec<f32>),
}

impl Image {
    /// Makes an image whose texel at `(x, y, layer)` is what `texel` gives.
    pub fn from_fn(
        kind: TextureKind,
        size: Size,
        layers: u32,
        mut texel: impl FnMut(u32, u32, u32) -> [u8; 4],
    ) -> Self {
        let places = (0..layers).flat_map(|layer| {
            (0..size.height).flat_map(move |y| (0..size.width).map(move |x| (x, y, layer)))
        });
        let bytes = places.flat_map(|(x, y, layer)| texel(x, y, layer));
        Self {
            kind,
            size,
            layers,
            texels: Texels::Bytes(bytes.collect()),
            is_srgb: false,
        }
    }

    /// Makes an image with one texel on each face.
    pub fn solid(kind: TextureKind, colour: [u8; 4]) -> Self {
        let layers = if kind == TextureKind::Cube { 6 } else { 1 };
        Self::from_fn(kind, Size::new(1, 1), layers, |_, _, _| colour)
    }
}
