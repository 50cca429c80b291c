//! Writes textures as the files that Godot loads.
//!
//! A flat texture is a picture with its import settings. Any other is a text resource that holds its texels.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use firebox_core::geometry::Size;
use firebox_core::sketch::{Image, Texels, TextureKind};
use firebox_glsl::diagnostic::Failure;

use crate::job::Exported;
use crate::module::{ExportedTexture, ExprKind, Module, NameId, visit_exprs};
use crate::pictures::with_pictures;

/// A `TextureFile` is a file that must be bound to a sampler.
pub(super) struct TextureFile {
    pub sampler: NameId,
    pub name: String,
    /// Godot loads the file as this class.
    pub class: &'static str,
}

/// Lists a file for each texture, but for those that a hint can stand for.
pub(super) fn list(module: &Module) -> Vec<TextureFile> {
    let file = |texture: &ExportedTexture| {
        let resource = Path::new(&texture.file_name)
            .with_extension("tres")
            .display()
            .to_string();
        let (name, class) = match texture.image.kind {
            TextureKind::Flat => (texture.file_name.clone(), "Texture2D"),
            TextureKind::Cube => (resource, "Cubemap"),
            TextureKind::Volume => (resource, "ImageTexture3D"),
            TextureKind::Layers => (resource, "Texture2DArray"),
        };
        TextureFile {
            sampler: texture.name,
            name,
            class,
        }
    };
    let needed = module
        .textures
        .iter()
        .filter(|texture| default_hint(module, texture).is_none());
    needed.map(file).collect()
}

/// Gives the hint that has a sampler read what `texture` holds, if that is one plain texel.
pub(super) fn default_hint(module: &Module, texture: &ExportedTexture) -> Option<&'static str> {
    let hints = [
        ([255; 4], "hint_default_white"),
        ([0, 0, 0, 255], "hint_default_black"),
    ];
    let is_held = |texel: &[u8; 4]| *texture.image == Image::solid(TextureKind::Flat, *texel);
    let (_, hint) = hints.into_iter().find(|(texel, _)| is_held(texel))?;
    // Godot's default textures have more than one texel.
    let mut sees_size = false;
    visit_exprs(&module.body, &mut |expr| {
        sees_size |= matches!(&expr.kind, ExprKind::Builtin(name, _)
            if name == "textureSize" || name.starts_with("texelFetch") || name.ends_with("Offset"));
    });
    (!sees_size).then_some(hint)
}

/// Gives the export that has `text`, with `files` and the warnings of `module`.
pub(super) fn with_files(
    text: String,
    mut module: Module,
    files: Vec<TextureFile>,
) -> Result<Exported, Failure> {
    let mut others = Vec::new();
    for texture in std::mem::take(&mut module.textures) {
        let Some(file) = files.iter().find(|file| file.sampler == texture.name) else {
            continue;
        };
        let has_mipmaps = texture.sampling.mipmaps.is_some();
        if texture.image.kind == TextureKind::Flat {
            others.push((
                format!("{}.import", file.name),
                import_settings(has_mipmaps).into_bytes(),
            ));
            module.textures.push(texture);
        } else {
            others.push((
                file.name.clone(),
                resource(&texture.image, file.class, has_mipmaps).into_bytes(),
            ));
        }
    }
    let mut exported = with_pictures(text, &module)?;
    exported.other_files.extend(others);
    Ok(exported)
}

/// Left to itself, the editor recolours transparent texels, and compresses a picture once it is used in 3D.
fn import_settings(has_mipmaps: bool) -> String {
    format!(
        "[remap]\n\nimporter=\"texture\"\ntype=\"CompressedTexture2D\"\n\n[params]\n\ncompress/mode=0\n\
         mipmaps/generate={has_mipmaps}\nprocess/fix_alpha_border=false\ndetect_3d/compress_to=0\n"
    )
}

/// A volume has an image for each slice of each mipmap. Any other texture has one for each layer, with its mipmaps.
fn resource(image: &Image, class: &str, has_mipmaps: bool) -> String {
    let levels: Vec<Image> = std::iter::successors(Some(image.clone()), |level| {
        has_mipmaps.then(|| halved(level))?
    })
    .collect();
    let chain_length = if image.kind == TextureKind::Volume {
        1
    } else {
        levels.len()
    };
    let mut text = format!("[gd_resource type=\"{class}\" format=4]\n\n");
    let mut links = Vec::new();
    for chain in levels.chunks(chain_length) {
        for layer in 0..chain[0].layers {
            let id = links.len();
            text += &format!(
                "[sub_resource type=\"Image\" id=\"{id}\"]\ndata = {}\n\n",
                image_data(chain, layer)
            );
            links.push(format!("SubResource(\"{id}\")"));
        }
    }
    text + &format!(
        "[resource]\n_images = Array[Image]([{}])\n",
        links.join(", ")
    )
}

/// Writes one `layer` of each level in `chain` as the data of one image.
fn image_data(chain: &[Image], layer: u32) -> String {
    let mut data = Vec::new();
    let mut format = "RGBA8";
    for level in chain {
        let length = 4 * (level.size.width * level.size.height) as usize;
        let start = layer as usize * length;
        match &level.texels {
            Texels::Bytes(bytes) => data.extend(&bytes[start..][..length]),
            Texels::Floats(floats) => {
                format = "RGBAFloat";
                data.extend(
                    floats[start..][..length]
                        .iter()
                        .flat_map(|each| each.to_le_bytes()),
                );
            }
        }
    }
    let Size { width, height } = chain[0].size;
    format!(
        "{{\n\"data\": PackedByteArray(\"{}\"),\n\"format\": \"{format}\",\n\"height\": {height},\n\
         \"mipmaps\": {},\n\"width\": {width}\n}}",
        STANDARD.encode(data),
        chain.len() > 1,
    )
}

/// Gives the next mipmap of `image`, unless it is the last. Only a volume loses layers.
fn halved(image: &Image) -> Option<Image> {
    let Size { width, height } = image.size;
    let half = |side: u32| (side / 2).max(1);
    let size = Size::new(half(width), half(height));
    let layers = if image.kind == TextureKind::Volume {
        half(image.layers)
    } else {
        image.layers
    };
    if size == image.size && layers == image.layers {
        return None;
    }
    let covered =
        |place: u32, small: u32, large: u32| place * large / small..(place + 1) * large / small;
    let mut means = Vec::new();
    for index in 0..size.width * size.height * layers {
        let mut sum = [0.0; 4];
        let mut count = 0.0;
        for layer in covered(index / (size.width * size.height), layers, image.layers) {
            for y in covered(index / size.width % size.height, size.height, height) {
                for x in covered(index % size.width, size.width, width) {
                    add_texel(
                        &mut sum,
                        &image.texels,
                        ((layer * height + y) * width + x) as usize,
                    );
                    count += 1.0;
                }
            }
        }
        means.extend(sum.map(|total| total / count));
    }
    let texels = match image.texels {
        Texels::Bytes(_) => {
            Texels::Bytes(means.into_iter().map(|mean| mean.round() as u8).collect())
        }
        Texels::Floats(_) => Texels::Floats(means),
    };
    Some(Image {
        size,
        layers,
        texels,
        ..*image
    })
}

fn add_texel(sum: &mut [f32; 4], texels: &Texels, index: usize) {
    for (channel, total) in sum.iter_mut().enumerate() {
        *total += match texels {
            Texels::Bytes(bytes) => f32::from(bytes[4 * index + channel]),
            Texels::Floats(floats) => floats[4 * index + channel],
        };
    }
}
