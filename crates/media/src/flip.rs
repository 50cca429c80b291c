//! Turning pictures upside down: files store the top row first, and OpenGL the bottom row.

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
