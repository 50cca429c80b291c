//! What a texture decides about its own sampling, whatever a shader's hints ask for.

use std::path::Path;

use firebox_glsl::diagnostic::Code;

use super::config_file::ConfigFile;
use super::document::Variant;
use super::link::Resource;
use crate::hosts::common::Builder;
use crate::hosts::godot::notes;
use crate::sketch::{Filter, Sampling, Wrap};

/// This and the next three are the bits of a Godot 3 texture's `flags`.
const MIPMAPS: i32 = 1;
const REPEAT: i32 = 2;
const FILTER: i32 = 4;
const MIRROR: i32 = 32;

/// These import settings change a picture's texels unless they are off.
const PROCESSING: [&str; 7] = [
    "process/premult_alpha",
    "process/invert_color",
    "process/normal_map_invert_y",
    "process/hdr_as_srgb",
    "process/HDR_as_SRGB",
    "process/size_limit",
    "size_limit",
];

/// `TextureFlags` are the part of its sampling that a texture carries with it.
#[derive(Clone, Copy)]
pub enum TextureFlags {
    /// A picture with no `.import` has Godot's defaults, which give it mipmaps only for 3D.
    NotImported,
    /// A texture of Godot 4 decides only whether there are mipmaps to sample.
    HasMipmaps(bool),
    /// A texture of Godot 3 decides everything, by these bits.
    Godot3(i32),
}

impl TextureFlags {
    /// Reads the flags of a texture that Godot works out.
    pub fn of_resource(texture: &Resource) -> Self {
        match texture.kind() {
            "GradientTexture" | "CurveTexture" if texture.is_godot_3() => Self::Godot3(FILTER),
            _ if texture.is_godot_3() => {
                Self::Godot3(texture.integer("flags", MIPMAPS | REPEAT | FILTER))
            }
            "NoiseTexture2D" => Self::HasMipmaps(texture.is_on("generate_mipmaps", true)),
            _ => Self::HasMipmaps(false),
        }
    }

    /// Reads the import settings of the picture at `path`, and warns of those that firebox does not follow.
    pub fn of_picture(path: &Path, builder: &mut Builder<'_>) -> Self {
        let mut name = path.as_os_str().to_owned();
        name.push(".import");
        let import = ConfigFile::open(name.as_ref(), builder);
        warn_of_processing(&import, builder);
        let setting = |name: &str| import.integer("params", name);
        if let Some(mipmaps) = setting("mipmaps/generate") {
            return Self::HasMipmaps(mipmaps != 0);
        }
        let Some(repeat) = setting("flags/repeat") else {
            return Self::NotImported;
        };
        let bits = [
            (MIPMAPS, setting("flags/mipmaps") == Some(1)),
            (REPEAT, repeat != 0),
            (FILTER, setting("flags/filter") != Some(0)),
            (MIRROR, repeat == 2),
        ];
        let set = bits.iter().filter(|(_, is_set)| *is_set);
        Self::Godot3(set.map(|(bit, _)| bit).sum())
    }

    /// Gives the sampling that results when a shader or a node has `asked` for one.
    pub fn sampling(self, asked: Sampling, is_spatial: bool) -> Sampling {
        let has_mipmaps = match self {
            Self::NotImported => is_spatial,
            Self::HasMipmaps(has_mipmaps) => has_mipmaps,
            Self::Godot3(bits) => return godot_3_sampling(bits),
        };
        Sampling {
            mipmaps: asked.mipmaps.filter(|_| has_mipmaps),
            ..asked
        }
    }
}

fn godot_3_sampling(bits: i32) -> Sampling {
    let has = |bit: i32| bits & bit != 0;
    let filter = if has(FILTER) {
        Filter::Linear
    } else {
        Filter::Nearest
    };
    let wrap = match (has(MIRROR), has(REPEAT)) {
        (true, _) => Wrap::Mirror,
        (false, true) => Wrap::Repeat,
        (false, false) => Wrap::Clamp,
    };
    Sampling {
        mipmaps: has(MIPMAPS).then_some(Filter::Linear),
        ..Sampling::plain(filter, wrap)
    }
}

fn warn_of_processing(import: &ConfigFile, builder: &mut Builder<'_>) {
    let is_slicing = |value: &Variant| matches!(value, Variant::Text(name) if name != "texture");
    let importer = import.property("remap", "importer");
    let processing = import.properties("params").iter().filter(|setting| {
        PROCESSING.contains(&setting.name.as_str()) && setting.value != Variant::Number(0.0)
    });
    for setting in processing.chain(importer.filter(|each| is_slicing(&each.value))) {
        let name = &setting.name;
        let message = format!(
            "firebox does not follow this `{name}`, and binds the picture as it is on disk"
        );
        notes::warn(Code::Ignored, &message, setting.span, builder);
    }
}
