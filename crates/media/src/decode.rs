//! Picture files, as texels.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use firebox_core::files::{Files, ReadSet};
use firebox_core::geometry::Size;
use firebox_core::limits;
use firebox_core::media::srgb;
use firebox_core::sketch::{Image, Texels, TextureKind};
use firebox_os::Disk;
use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::error::PictureError;
use super::texels::flat_image;
use super::{formats, volume};

const CUBE_FACES: u32 = 6;

/// Decodes the picture at `path`, upright as a browser shows it.
pub fn open_picture(path: &Path) -> Result<DynamicImage, PictureError> {
    decode_picture(path, &Disk.read(path, limits::TEXTURE_BYTES)?)
}

fn decode_picture(path: &Path, bytes: &[u8]) -> Result<DynamicImage, PictureError> {
    if let Some(format) = formats::unsupported(path, bytes) {
        return Err(PictureError::Unsupported(format));
    }
    if let Some(grey) = formats::grey_exr(bytes) {
        return grey;
    }
    let bytes = &*formats::with_usual_signature(bytes);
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
    let (width, height) = decoder.dimensions();
    let size = Size::new(width, height);
    if size.area() == 0 {
        return Err(PictureError::Empty);
    }
    let is_deep = needs_floats(decoder.color_type());
    let texel_bytes = if is_deep { 16 } else { 4 };
    if !limits::fits_texture(size, texel_bytes) {
        return Err(PictureError::TooLarge(size));
    }
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

/// The JPEG decoder silently fills in what is missing, so this looks for the end marker.
fn is_whole_jpeg(bytes: &[u8]) -> bool {
    const START_OF_SCAN: [u8; 2] = [0xFF, 0xDA];
    const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];
    /// No thumbnail is larger than this.
    const LARGE_SCAN_BYTES: usize = 65_536;

    let first = |marker: [u8; 2]| bytes.windows(2).position(|pair| pair == marker);
    let last = |marker: [u8; 2]| bytes.windows(2).rposition(|pair| pair == marker);
    let Some(end) = last(END_OF_IMAGE) else {
        return false;
    };
    let ends_after_last_scan = last(START_OF_SCAN).is_none_or(|scan| end > scan);
    // Cameras append data of their own, which may look like a scan, so any end after a large scan will do.
    ends_after_last_scan || first(START_OF_SCAN).is_some_and(|scan| end > scan + LARGE_SCAN_BYTES)
}

/// Says whether a channel has more than eight bits.
fn needs_floats(colour: ColorType) -> bool {
    colour.bytes_per_pixel() > colour.channel_count()
}

/// Decodes one texture from `paths`, with its first row at the top. One picture serves every face of a cube.
pub fn image(
    paths: &[PathBuf],
    kind: TextureKind,
    red_only: bool,
    is_srgb: bool,
    files: &dyn Files,
    read_set: &mut ReadSet,
) -> Result<Image, (PathBuf, PictureError)> {
    let first = &paths[0];
    let in_first = |error: PictureError| (first.clone(), error);
    let mut read = |path: &Path| Ok(read_set.read(files, path, limits::TEXTURE_BYTES)?);
    if kind == TextureKind::Volume && formats::has_ending(first, "bin") {
        let volume = read(first).and_then(|bytes| volume::decode(&bytes));
        return volume.map_err(in_first);
    }

    let mut read_layer = |path: &Path| {
        let picture = decode_picture(path, &read(path)?)?;
        layer(picture, kind, is_srgb)
    };
    let mut image = read_layer(first).map_err(in_first)?;
    if kind == TextureKind::Cube {
        for path in paths.iter().cycle().take(CUBE_FACES as usize).skip(1) {
            read_layer(path)
                .and_then(|face| append_face(&mut image, face))
                .map_err(|error| (path.clone(), error))?;
        }
    }
    if red_only && let Texels::Bytes(bytes) = &mut image.texels {
        for texel in bytes.chunks_exact_mut(4) {
            texel.copy_from_slice(&[texel[0], 0, 0, 255]);
        }
    }
    Ok(image)
}

/// Makes an image of one layer.
fn layer(picture: DynamicImage, kind: TextureKind, is_srgb: bool) -> Result<Image, PictureError> {
    let size = Size::new(picture.width(), picture.height());
    if kind == TextureKind::Cube {
        if size.area() * u64::from(CUBE_FACES) * 4 > limits::TEXTURE_BYTES {
            return Err(PictureError::TooLarge(size));
        }
        if size.width != size.height {
            return Err(PictureError::UnevenFaces);
        }
    }
    let texels = if needs_floats(picture.color()) {
        // A GPU decodes sRGB only from bytes, and a file of floats holds linear light already.
        let is_encoded =
            is_srgb && !matches!(picture.color(), ColorType::Rgb32F | ColorType::Rgba32F);
        let mut floats = picture.into_rgba32f().into_raw();
        if is_encoded {
            for [colour @ .., _] in floats.as_chunks_mut::<4>().0 {
                *colour = colour.map(srgb::to_linear);
            }
        }
        Texels::Floats(floats)
    } else {
        Texels::Bytes(picture.into_rgba8().into_raw())
    };
    Ok(Image {
        kind,
        ..flat_image(size, texels)
    })
}

fn append_face(cube: &mut Image, face: Image) -> Result<(), PictureError> {
    if face.size != cube.size {
        return Err(PictureError::UnevenFaces);
    }
    match (&mut cube.texels, face.texels) {
        (Texels::Bytes(all), Texels::Bytes(more)) => all.extend(more),
        (Texels::Floats(all), Texels::Floats(more)) => all.extend(more),
        _ => return Err(PictureError::UnevenFaces),
    }
    cube.layers += 1;
    Ok(())
}
