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

use super::error::{FileError, PictureError};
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
    let texel_bytes = if needs_floats(decoder.color_type()) {
        16
    } else {
        4
    };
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

/// Whether a channel has more than eight bits.
fn needs_floats(colour: ColorType) -> bool {
    colour.bytes_per_pixel() > colour.channel_count()
}

/// One texture from `paths`, with its first row at the top. One picture serves every face of a cube.
pub fn image(
    paths: &[PathBuf],
    kind: TextureKind,
    red_only: bool,
    is_srgb: bool,
    files: &dyn Files,
    read_set: &mut ReadSet,
) -> Result<Image, FileError> {
    let first = &paths[0];
    let in_first = |error: PictureError| error.in_file(first);
    let is_bin = first
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("bin"));
    if kind == TextureKind::Volume && is_bin {
        return read_volume(first, files, read_set).map_err(in_first);
    }

    let mut image = read_layer(first, kind, is_srgb, files, read_set).map_err(in_first)?;
    if kind == TextureKind::Cube {
        for path in paths.iter().cycle().take(CUBE_FACES as usize).skip(1) {
            read_layer(path, kind, is_srgb, files, read_set)
                .and_then(|face| append_face(&mut image, face))
                .map_err(|error| error.in_file(path))?;
        }
    }
    if red_only && let Texels::Bytes(bytes) = &mut image.texels {
        for texel in bytes.chunks_exact_mut(4) {
            texel.copy_from_slice(&[texel[0], 0, 0, 255]);
        }
    }
    Ok(image)
}

fn read_volume(
    path: &Path,
    files: &dyn Files,
    read_set: &mut ReadSet,
) -> Result<Image, PictureError> {
    volume::decode(&read_set.read(files, path, limits::TEXTURE_BYTES)?)
}

/// One picture, as an image of one layer.
fn read_layer(
    path: &Path,
    kind: TextureKind,
    is_srgb: bool,
    files: &dyn Files,
    read_set: &mut ReadSet,
) -> Result<Image, PictureError> {
    let picture = decode_picture(path, &read_set.read(files, path, limits::TEXTURE_BYTES)?)?;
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
        for texel in floats.chunks_exact_mut(4).filter(|_| is_encoded) {
            texel[..3]
                .iter_mut()
                .for_each(|level| *level = srgb::to_linear(*level));
        }
        Texels::Floats(floats)
    } else {
        Texels::Bytes(picture.into_rgba8().into_raw())
    };
    Ok(Image {
        kind,
        size,
        layers: 1,
        texels,
        is_srgb: false,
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
