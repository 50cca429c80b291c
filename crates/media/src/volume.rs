//! Shadertoy's files of 3D textures.

use firebox_core::geometry::Size;
use firebox_core::limits;
use firebox_core::sketch::{Image, Texels, TextureKind};

use super::error::PictureError;

const FLOAT_FORMAT: u8 = 10;

/// Reads a header of `BIN\0`, three u32 sizes, u8 channels, u8 layout and u16 format, and then the texels.
pub fn decode(bytes: &[u8]) -> Result<Image, PictureError> {
    let (header, data) = bytes
        .split_first_chunk::<20>()
        .filter(|(header, _)| header.starts_with(b"BIN\0"))
        .ok_or(PictureError::NotVolume)?;
    let (words, _) = header.as_chunks::<4>();
    let size = Size::new(u32::from_le_bytes(words[1]), u32::from_le_bytes(words[2]));
    let layers = u32::from_le_bytes(words[3]);
    let channels = usize::from(header[16]);
    let is_float = header[18] == FLOAT_FORMAT;

    let texel_count = size.area().saturating_mul(layers.into());
    if texel_count == 0 || !(1..=4).contains(&channels) {
        return Err(PictureError::NotVolume);
    }
    if texel_count > limits::TEXTURE_BYTES / 16 {
        return Err(PictureError::TooLarge(size));
    }
    let channel_bytes = if is_float { 4 } else { 1 };
    let data = data
        .get(..texel_count as usize * channels * channel_bytes)
        .ok_or(PictureError::Truncated)?;
    let texels = if is_float {
        let (words, _) = data.as_chunks::<4>();
        let floats: Vec<f32> = words.iter().copied().map(f32::from_le_bytes).collect();
        Texels::Floats(to_rgba(&floats, channels, [0.0, 0.0, 0.0, 1.0]))
    } else {
        Texels::Bytes(to_rgba(data, channels, [0, 0, 0, 255]))
    };
    Ok(Image {
        kind: TextureKind::Volume,
        size,
        layers,
        texels,
        is_srgb: false,
    })
}

/// Fills in the channels that each texel lacks from `defaults`.
fn to_rgba<T: Copy>(values: &[T], channels: usize, defaults: [T; 4]) -> Vec<T> {
    values
        .chunks_exact(channels)
        .flat_map(|texel| texel.iter().chain(&defaults[channels..]).copied())
        .collect()
}
