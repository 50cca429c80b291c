//! One picture as one file.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use firebox_os::atomic::AtomicFile;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::openexr::OpenExrEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::destination::Destination;
use super::error::OutputError;
use super::picture::Picture;
use super::sink::Sink;

const JPEG_QUALITY: u8 = 95;

/// A `StillEncoder` writes a picture, with alpha if its last argument says so and the format has any.
pub type StillEncoder<T> = fn(&File, &Picture<T>, bool) -> io::Result<()>;

/// `Stills` is the sink that writes each frame to a file of its own.
pub struct Stills<T> {
    pub destination: Destination,
    pub keeps_alpha: bool,
    pub encode: StillEncoder<T>,
}

impl<T> Sink<T> for Stills<T> {
    fn write(&mut self, frame: i64, picture: Picture<T>) -> Result<(), OutputError> {
        let path = self.destination.path_of(frame);
        let atomic = AtomicFile::new(&path)?;
        (self.encode)(atomic.file(), &picture, self.keeps_alpha)
            .map_err(OutputError::writing(&path))?;
        Ok(atomic.commit()?)
    }
}

/// Writes an opaque PNG, which appears at `path` once it is committed.
pub fn prepare_png(path: &Path, picture: &Picture) -> Result<AtomicFile, OutputError> {
    let atomic = AtomicFile::new(path)?;
    write_png(atomic.file(), picture, false).map_err(OutputError::writing(path))?;
    Ok(atomic)
}

/// Encodes `picture` as PNG, quickly rather than tightly.
pub fn write_png(file: &File, picture: &Picture, keeps_alpha: bool) -> io::Result<()> {
    buffered(file, |writer| encode_png(writer, picture, keeps_alpha))
}

fn encode_png(writer: impl Write, picture: &Picture, keeps_alpha: bool) -> io::Result<()> {
    let mut encoder = png::Encoder::new(writer, picture.size.width, picture.size.height);
    let (colour_type, bytes) = if keeps_alpha {
        (png::ColorType::Rgba, Cow::from(&picture.components))
    } else {
        (png::ColorType::Rgb, Cow::from(picture.rgb()))
    };
    encoder.set_color(colour_type);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    Ok(writer.finish()?)
}

/// Encodes `picture` as JPEG, which has no alpha.
pub fn write_jpeg(file: &File, picture: &Picture, _keeps_alpha: bool) -> io::Result<()> {
    buffered(file, |writer| {
        let size = picture.size;
        let bytes = picture.rgb();
        JpegEncoder::new_with_quality(writer, JPEG_QUALITY)
            .write_image(&bytes, size.width, size.height, ExtendedColorType::Rgb8)
            .map_err(io::Error::other)
    })
}

/// Encodes `picture` as EXR, in 32-bit floats.
pub fn write_exr(file: &File, picture: &Picture<f32>, _keeps_alpha: bool) -> io::Result<()> {
    buffered(file, |writer| {
        let bytes = bytemuck::cast_slice(&picture.components);
        let size = picture.size;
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
