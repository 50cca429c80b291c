//! Picture and volume files, as texels.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use crate::base::geometry::Size;
use crate::base::limits;
use crate::sketch::{Image, Texels, TextureKind};
use crate::source::ReadSet;
use crate::source::disk::{self, ReadError};

#[derive(Debug, thiserror::Error)]
pub enum PictureError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("it is damaged, or not a PNG, JPEG, WebP, GIF, BMP, TGA, HDR or EXR picture ({0})")]
    Decode(#[from] image::ImageError),
    #[error("it is cut short")]
    Truncated,
    #[error("at {0} it is past the limit of {side} pixels a side or {mib} MiB", side = limits::PICTURE_SIDE, mib = limits::TEXTURE_BYTES / limits::MIB)]
    TooLarge(Size),
    #[error("the faces of a cube map must be square, and alike in size and depth")]
    UnevenFaces,
    #[error("it is not a volume file of bytes or floats")]
    NotVolume,
}

/// Decodes the picture at `path`, upright as a browser shows it.
pub fn open_picture(path: &Path) -> Result<DynamicImage, PictureError> {
    decode_picture(path, &disk::read(path, limits::TEXTURE_BYTES)?)
}

fn decode_picture(path: &Path, bytes: &[u8]) -> Result<DynamicImage, PictureError> {
    let mut reader = ImageReader::new(Cursor::new(bytes));
    // TGA has no signature, so the name counts where the content says nothing.
    if let Ok(format) = image::guess_format(bytes).or_else(|_| ImageFormat::from_path(path)) {
        reader.set_format(format);
    }
    if reader.format() == Some(ImageFormat::Jpeg) && !is_whole_jpeg(bytes) {
        return Err(PictureError::Truncated);
    }
    reader.no_limits();
    let mut decoder = reader.into_decoder()?;
    let size = Size::new(decoder.dimensions().0, decoder.dimensions().1);
    let texel_bytes = if is_deep(decoder.color_type()) { 16 } else { 4 };
    if size.longest_side() > limits::PICTURE_SIDE
        || size.area() * texel_bytes > limits::TEXTURE_BYTES
    {
        return Err(PictureError::TooLarge(size));
    }
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

/// The JPEG decoder fills in what is missing without a word, so look for the end marker.
fn is_whole_jpeg(bytes: &[u8]) -> bool {
    let last = |marker: [u8; 2]| bytes.windows(2).rposition(|pair| pair == marker);
    let first_scan = bytes.windows(2).position(|pair| pair == [0xFF, 0xDA]);
    // Cameras append data of their own, so any end after a large scan will do.
    last([0xFF, 0xD9]) > last([0xFF, 0xDA])
        || last([0xFF, 0xD9])
            .zip(first_scan)
            .is_some_and(|(end, scan)| end > scan + 65_536)
}

fn is_deep(colour: image::ColorType) -> bool {
    colour.bytes_per_pixel() > colour.channel_count()
}

/// One texture from `paths`, with its first row at the top. One picture serves every face of a cube.
pub fn image(
    paths: &[PathBuf],
    kind: TextureKind,
    red_only: bool,
    read_set: &mut ReadSet,
) -> Result<Image, (PathBuf, PictureError)> {
    let first = &paths[0];
    if kind == TextureKind::Volume
        && first
            .extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("bin"))
    {
        return read_set
            .read(first, limits::TEXTURE_BYTES)
            .map_err(PictureError::from)
            .and_then(|bytes| volume(&bytes))
            .map_err(|error| (first.into(), error));
    }
    let layers = if kind == TextureKind::Cube { 6 } else { 1 };
    let mut whole: Option<Image> = None;
    for path in paths.iter().cycle().take(layers as usize) {
        let bytes = read_set
            .read(path, limits::TEXTURE_BYTES)
            .map_err(|error| (path.into(), error.into()))?;
        let picture = decode_picture(path, &bytes).map_err(|error| (path.into(), error))?;
        let size = Size::new(picture.width(), picture.height());
        let texels = if is_deep(picture.color()) {
            Texels::Floats(picture.into_rgba32f().into_raw())
        } else {
            Texels::Bytes(picture.into_rgba8().into_raw())
        };
        let is_even = layers == 1
            || (size.width == size.height && whole.as_ref().is_none_or(|whole| whole.size == size));
        match (whole.as_mut().map(|whole| &mut whole.texels), texels) {
            _ if layers > 1 && size.area() * 6 * 4 > limits::TEXTURE_BYTES => {
                return Err((path.into(), PictureError::TooLarge(size)));
            }
            (None, texels) if is_even => {
                whole = Some(Image {
                    kind,
                    size,
                    layers,
                    texels,
                    is_srgb: false,
                })
            }
            (Some(Texels::Bytes(all)), Texels::Bytes(face)) if is_even => all.extend(face),
            (Some(Texels::Floats(all)), Texels::Floats(face)) if is_even => all.extend(face),
            _ => return Err((path.into(), PictureError::UnevenFaces)),
        }
    }
    let mut image = whole.ok_or((first.into(), PictureError::UnevenFaces))?;
    if let (Texels::Bytes(bytes), true) = (&mut image.texels, red_only) {
        bytes
            .chunks_exact_mut(4)
            .for_each(|texel| texel[1..].copy_from_slice(&[0, 0, 255]));
    }
    Ok(image)
}

/// Shadertoy's format: `BIN\0`, three u32 sizes, u8 channels, u8 layout, u16 format, then the texels.
fn volume(bytes: &[u8]) -> Result<Image, PictureError> {
    const FLOAT_FORMAT: u8 = 10;
    let (header, data) = bytes
        .split_first_chunk::<20>()
        .filter(|(header, _)| header.starts_with(b"BIN\0"))
        .ok_or(PictureError::NotVolume)?;
    let [width, height, layers] = [4, 8, 12]
        .map(|at| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], header[at + 3]]));
    let (size, channels, is_float) = (
        Size::new(width, height),
        usize::from(header[16]),
        header[18] == FLOAT_FORMAT,
    );
    let count = size.area().saturating_mul(layers.into());
    if count == 0 || !(1..=4).contains(&channels) {
        return Err(PictureError::NotVolume);
    }
    if count > limits::TEXTURE_BYTES / 16 {
        return Err(PictureError::TooLarge(size));
    }
    let data = data
        .get(..count as usize * channels * if is_float { 4 } else { 1 })
        .ok_or(PictureError::Truncated)?;
    fn widen<T: Copy>(values: &[T], channels: usize, blank: [T; 4]) -> Vec<T> {
        values
            .chunks_exact(channels)
            .flat_map(|texel| texel.iter().chain(&blank[channels..]).copied())
            .collect()
    }
    let texels = if is_float {
        let floats: Vec<f32> = data
            .as_chunks()
            .0
            .iter()
            .map(|bytes| f32::from_le_bytes(*bytes))
            .collect();
        Texels::Floats(widen(&floats, channels, [0.0, 0.0, 0.0, 1.0]))
    } else {
        Texels::Bytes(widen(data, channels, [0, 0, 0, 255]))
    };
    Ok(Image {
        kind: TextureKind::Volume,
        size,
        layers,
        texels,
        is_srgb: false,
    })
}

/// Turns each layer upside down. A cube's top and bottom then change places, as on Shadertoy.
pub fn flip(image: &mut Image) {
    fn flip_rows<T>(texels: &mut [T], size: Size, is_cube: bool) {
        let (row, layer) = (size.width as usize * 4, size.area() as usize * 4);
        for face in texels.chunks_exact_mut(layer) {
            let (upper, lower) = face.split_at_mut(size.height as usize / 2 * row);
            upper
                .chunks_exact_mut(row)
                .zip(lower.rchunks_exact_mut(row))
                .for_each(|(above, below)| above.swap_with_slice(below));
        }
        if is_cube {
            texels[2 * layer..4 * layer].rotate_left(layer);
        }
    }
    let is_cube = image.kind == TextureKind::Cube;
    match &mut image.texels {
        Texels::Bytes(bytes) => flip_rows(bytes, image.size, is_cube),
        Texels::Floats(floats) => flip_rows(floats, image.size, is_cube),
    }
}
