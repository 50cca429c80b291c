//! Prepares texels for upload. Files store the top row first, and OpenGL the bottom row.

use firebox_core::geometry::Size;
use firebox_core::sketch::{Image, Texels, TextureKind};

/// Reverses the rows of one RGBA picture.
pub fn flip_rows<T>(rgba: &mut [T], size: Size) {
    let row_length = size.width as usize * 4;
    let mut rows = rgba.chunks_exact_mut(row_length);
    while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
        top.swap_with_slice(bottom);
    }
}

/// Turns each layer upside down. A cube's top and bottom then change places, as on Shadertoy.
pub fn flip_image(image: &mut Image) {
    match &mut image.texels {
        Texels::Bytes(bytes) => flip_layers(bytes, image.size, image.kind),
        Texels::Floats(floats) => flip_layers(floats, image.size, image.kind),
    }
}

fn flip_layers<T>(rgba: &mut [T], size: Size, kind: TextureKind) {
    let mut layers: Vec<&mut [T]> = rgba.chunks_exact_mut(size.area() as usize * 4).collect();
    for layer in &mut layers {
        flip_rows(layer, size);
    }
    if let (TextureKind::Cube, [_, _, top, bottom, _, _]) = (kind, layers.as_mut_slice()) {
        top.swap_with_slice(bottom);
    }
}

/// Makes a flat image of `texels`, which are sampled as they are.
pub fn flat_image(size: Size, texels: Texels) -> Image {
    Image {
        kind: TextureKind::Flat,
        size,
        layers: 1,
        texels,
        is_srgb: false,
    }
}

/// Multiplies the colour of each texel by its alpha, as some hosts ask a browser to do.
pub fn premultiply(texels: &mut Texels) {
    match texels {
        Texels::Bytes(bytes) => {
            for [colour @ .., alpha] in bytes.as_chunks_mut::<4>().0 {
                let alpha = u16::from(*alpha);
                *colour = colour.map(|level| ((u16::from(level) * alpha + 127) / 255) as u8);
            }
        }
        Texels::Floats(floats) => {
            for [colour @ .., alpha] in floats.as_chunks_mut::<4>().0 {
                *colour = colour.map(|level| level * *alpha);
            }
        }
    }
}
