//! Writes the `.meta` files that tell Unity how to import each texture, and which ones a new material starts with.

use std::sync::Arc;

use firebox_core::sketch::{Filter, Image, Texels, TextureKind, Wrap};
use firebox_glsl::diagnostic::Failure;

use crate::job::Exported;
use crate::module::{ExportedTexture, Module};
use crate::pictures::with_pictures;

/// Unity imports no picture with a longer side than this.
const LONGEST_SIDE: u32 = 16384;

/// Gives the export that has `text`, with each picture of `module` and its `.meta` file.
pub fn with_textures(text: String, module: &mut Module) -> Result<Exported, Failure> {
    let mut warnings = Vec::new();
    for texture in &mut module.textures {
        let file = &texture.file_name;
        if texture.image.is_srgb {
            warnings.push(format!("Unity turns `{file}` into linear light only in a project whose colour space is Linear"));
        }
        if texture.sampling.minify != texture.sampling.magnify {
            warnings.push(format!(
                "Unity has one filter for `{file}`, so it shrinks it as it enlarges it"
            ));
        }
        if matches!(
            texture.image.kind,
            TextureKind::Volume | TextureKind::Layers
        ) {
            turn_slices_upright(Arc::make_mut(&mut texture.image));
        }
    }
    warnings
        .into_iter()
        .for_each(|warning| module.warn(None, warning));
    let mut exported = with_pictures(text, module)?;
    let metas = module
        .textures
        .iter()
        .map(|texture| meta(&texture.file_name, &importer(texture)));
    exported.other_files.extend(metas);
    Ok(exported)
}

/// Gives the shader's own `.meta` file, if it has textures to name.
pub fn default_textures(module: &Module, stem: &str) -> Option<(String, Vec<u8>)> {
    let line = |texture: &ExportedTexture| {
        // This is the number of the asset's class, times 100,000.
        let id = match texture.image.kind {
            TextureKind::Flat => 2_800_000,
            TextureKind::Cube => 8_900_000,
            TextureKind::Volume => 11_700_000,
            TextureKind::Layers => 18_700_000,
        };
        let property = &module.names[texture.name].text;
        format!(
            "  - {property}: {{fileID: {id}, guid: {}, type: 3}}\n",
            guid(&texture.file_name)
        )
    };
    let lines: String = module.textures.iter().map(line).collect();
    (!lines.is_empty()).then(|| {
        meta(
            &format!("{stem}.shader"),
            &format!("ShaderImporter:\n  defaultTextures:\n{lines}"),
        )
    })
}

/// Unity has v = 0 at the bottom of each slice.
fn turn_slices_upright(image: &mut Image) {
    fn flipped<T: Copy>(numbers: &[T], row: usize, rows: usize) -> Vec<T> {
        let slices = numbers.chunks(row * rows);
        slices
            .flat_map(|slice| slice.rchunks(row))
            .flatten()
            .copied()
            .collect()
    }
    let row = 4 * image.size.width as usize;
    let rows = image.size.height as usize;
    image.texels = match &image.texels {
        Texels::Bytes(bytes) => Texels::Bytes(flipped(bytes, row, rows)),
        Texels::Floats(floats) => Texels::Floats(flipped(floats, row, rows)),
    };
}

fn importer(texture: &ExportedTexture) -> String {
    let ExportedTexture {
        image, sampling, ..
    } = texture;
    let has_mipmaps = u8::from(sampling.mipmaps.is_some());
    let is_srgb = u8::from(image.is_srgb);
    let filter = match (sampling.magnify, sampling.mipmaps) {
        (Filter::Nearest, _) => 0,
        (Filter::Linear, Some(Filter::Linear)) => 2,
        (Filter::Linear, _) => 1,
    };
    let wrap = match sampling.wrap {
        Wrap::Repeat => 0,
        Wrap::Clamp => 1,
        Wrap::Mirror => 2,
    };
    let (shape, rows) = match image.kind {
        TextureKind::Flat => (1, 1),
        TextureKind::Cube => (2, 1),
        TextureKind::Layers => (4, image.layers),
        TextureKind::Volume => (8, image.layers),
    };
    format!(
        "TextureImporter:
  serializedVersion: 11
  mipmaps:
    enableMipMap: {has_mipmaps}
    sRGBTexture: {is_srgb}
  textureSettings:
    serializedVersion: 2
    filterMode: {filter}
    aniso: 0
    wrapU: {wrap}
    wrapV: {wrap}
    wrapW: {wrap}
  nPOTScale: 0
  generateCubemap: 6
  alphaUsage: 1
  alphaIsTransparency: 0
  textureType: 0
  textureShape: {shape}
  flipbookRows: {rows}
  flipbookColumns: 1
  platformSettings:
  - serializedVersion: 3
    buildTarget: DefaultTexturePlatform
    maxTextureSize: {LONGEST_SIDE}
    textureFormat: -1
    textureCompression: 0
"
    )
}

fn meta(file_name: &str, importer: &str) -> (String, Vec<u8>) {
    let text = format!(
        "fileFormatVersion: 2\nguid: {}\n{importer}",
        guid(file_name)
    );
    (format!("{file_name}.meta"), text.into_bytes())
}

/// Hashes a file's name with FNV-1a, so that a second export keeps the references that materials hold.
fn guid(file_name: &str) -> String {
    const START: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    let hash = file_name.bytes().fold(START, |hash, byte| {
        (hash ^ u128::from(byte)).wrapping_mul(PRIME)
    });
    format!("{hash:032x}")
}
