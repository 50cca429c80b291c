//! Writes the pictures of a module's textures as files.

use std::io::Cursor;

use firebox_core::sketch::{Image, Texels, TextureKind};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use image::{DynamicImage, ImageBuffer, ImageFormat};

use crate::job::Exported;
use crate::module::Module;

/// Gives the export that has `text`, with the pictures and the warnings of `module`.
///
/// A flat picture is upright. The faces of a cube, or the slices of a volume, are stacked from the top in OpenGL's
/// order, each with its first row at its top.
pub(crate) fn with_pictures(text: String, module: &Module) -> Result<Exported, Failure> {
    let mut other_files = Vec::new();
    for texture in &module.textures {
        let bytes = encode(&texture.image).map_err(|error| {
            Diagnostic::error(
                Code::CannotWrite,
                format!("cannot write `{}`: {error}", texture.file_name),
            )
        })?;
        other_files.push((texture.file_name.clone(), bytes));
    }
    Ok(Exported {
        text,
        other_files,
        warnings: module.warnings.clone(),
    })
}

fn encode(image: &Image) -> image::ImageResult<Vec<u8>> {
    let (width, height) = (image.size.width, image.size.height * image.layers);
    let (picture, format) = match &image.texels {
        Texels::Bytes(bytes) => (
            ImageBuffer::from_raw(width, height, bytes.clone()).map(DynamicImage::ImageRgba8),
            ImageFormat::Png,
        ),
        Texels::Floats(floats) => (
            ImageBuffer::from_raw(width, height, floats.clone()).map(DynamicImage::ImageRgba32F),
            ImageFormat::OpenExr,
        ),
    };
    let mut picture = picture.expect("an image has every texel of its size");
    if image.kind == TextureKind::Flat {
        picture = picture.flipv();
    }
    let mut file = Cursor::new(Vec::new());
    picture.write_to(&mut file, format)?;
    Ok(file.into_inner())
}
