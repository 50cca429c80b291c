//! The cube maps, volumes and arrays whose texels are in a text resource itself.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use firebox_glsl::diagnostic::Failure;

use super::document::Variant;
use super::link::{Link, Resource};
use crate::files::Reader;
use crate::geometry::Size;
use crate::sketch::{Image, Texels, TextureKind};

/// A `StoredTexture` is the largest mipmap of a texture, and whether it has others.
pub struct StoredTexture {
    pub image: Image,
    pub has_mipmaps: bool,
}

/// A `StoredImage` is one `Image` resource. Any mipmaps of its own follow in its bytes.
struct StoredImage {
    size: Size,
    format: String,
    has_mipmaps: bool,
    bytes: Vec<u8>,
}

impl StoredTexture {
    /// Reads `texture`, if it is of such a class and its images are RGBA, in base64.
    pub fn read(texture: &Resource, reader: &mut Reader) -> Result<Option<Self>, Failure> {
        let kind = match texture.kind() {
            "Cubemap" => TextureKind::Cube,
            "ImageTexture3D" => TextureKind::Volume,
            "Texture2DArray" => TextureKind::Layers,
            _ => return Ok(None),
        };
        let Some(list) = texture.property("_images") else {
            return Ok(None);
        };
        let mut images = Vec::new();
        for item in list.value.items() {
            if let Some(Link::Resource(image)) = texture.follow(item, list.span, reader)?
                && let Some(image) = StoredImage::read(&image, reader)
            {
                images.push(image);
            } else {
                return Ok(None);
            }
        }
        Ok(Self::stacked(kind, &images))
    }

    fn stacked(kind: TextureKind, images: &[StoredImage]) -> Option<Self> {
        let first = images.first()?;
        // A volume's mipmaps are the smaller images at the end of its list.
        let layers: Vec<_> = images
            .iter()
            .take_while(|each| each.size == first.size)
            .collect();
        let is_cube = layers.len() == 6 && first.size.width == first.size.height;
        let is_even = layers.iter().all(|each| each.format == first.format);
        if !is_even || (kind == TextureKind::Cube && !is_cube) {
            return None;
        }
        let bytes_of = |texel_length: usize| {
            let length = usize::try_from(first.size.area())
                .ok()?
                .checked_mul(texel_length)?;
            let parts: Option<Vec<&[u8]>> =
                layers.iter().map(|each| each.bytes.get(..length)).collect();
            Some(parts?.concat())
        };
        let texels = match first.format.as_str() {
            "RGBA8" => Texels::Bytes(bytes_of(4)?),
            "RGBAFloat" => Texels::Floats(
                bytes_of(16)?
                    .as_chunks()
                    .0
                    .iter()
                    .copied()
                    .map(f32::from_le_bytes)
                    .collect(),
            ),
            _ => return None,
        };
        Some(Self {
            has_mipmaps: first.has_mipmaps || layers.len() < images.len(),
            image: Image {
                kind,
                size: first.size,
                layers: layers.len() as u32,
                texels,
                is_srgb: false,
            },
        })
    }
}

impl StoredImage {
    fn read(image: &Resource, reader: &Reader) -> Option<Self> {
        let data = image.property("data")?;
        let side = |name: &str| match data.value.entry(name)? {
            Variant::Number(number @ 1.0..) => Some(*number as u32),
            _ => None,
        };
        let Variant::Text(format) = data.value.entry("format")? else {
            return None;
        };
        // The parser keeps no arrays of bytes.
        let (_, rest) = reader
            .files
            .sources
            .text(data.span)
            .split_once("PackedByteArray(\"")?;
        Some(Self {
            size: Size::new(side("width")?, side("height")?),
            format: format.clone(),
            has_mipmaps: data.value.entry("mipmaps") == Some(&Variant::Number(1.0)),
            bytes: STANDARD.decode(rest.split_once('"')?.0).ok()?,
        })
    }
}
