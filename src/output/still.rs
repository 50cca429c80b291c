//! One picture as one file.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use image::codecs::jpeg::JpegEncoder;
use image::codecs::openexr::OpenExrEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::atomic::AtomicFile;
use super::{OutputError, Picture};

const JPEG_QUALITY: u8 = 95;

/// An opaque PNG that only waits to be published.
pub fn draft_png(path: &Path, picture: &Picture) -> Result<AtomicFile, OutputError> {
    let draft = AtomicFile::new(path)?;
    write_png(draft.file(), picture, false).map_err(OutputError::writing(path))?;
    Ok(draft)
}

pub fn write_png(file: &File, picture: &Picture, keeps_alpha: bool) -> io::Result<()> {
    buffered(file, |writer| encode_png(writer, picture, keeps_alpha))
}

fn encode_png(writer: impl Write, picture: &Picture, keeps_alpha: bool) -> io::Result<()> {
    let mut encoder = png::Encoder::new(writer, picture.size.width, picture.size.height);
    encoder.set_color(if keeps_alpha {
        png::ColorType::Rgba
    } else {
        png::ColorType::Rgb
    });
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&if keeps_alpha {
        Cow::from(&picture.levels)
    } else {
        picture.rgb().into()
    })?;
    Ok(writer.finish()?)
}

pub fn write_jpeg(file: &File, picture: &Picture, _: bool) -> io::Result<()> {
    buffered(file, |writer| {
        let encoder = JpegEncoder::new_with_quality(writer, JPEG_QUALITY);
        encoder
            .write_image(
                &picture.rgb(),
                picture.size.width,
                picture.size.height,
                ExtendedColorType::Rgb8,
            )
            .map_err(io::Error::other)
    })
}

pub fn write_exr(file: &File, picture: &Picture<f32>, _: bool) -> io::Result<()> {
    buffered(file, |writer| {
        let (bytes, size) = (bytemuck::cast_slice(&picture.levels), picture.size);
        OpenExrEncoder::new(writer)
            .write_image(bytes, size.width, size.height, ExtendedColorType::Rgba32F)
            .map_err(io::Error::other)
    })
}

/// A buffer that is merely dropped would swallow the error of its last write.
fn buffered(
    file: &File,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::new(file);
    write(&mut writer)?;
    writer.flush()
}
