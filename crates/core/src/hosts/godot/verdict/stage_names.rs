//! Which of Godot's built-in variables each function sees, and which of them it may change.

use super::super::header::Space;

/// Godot calls these functions itself.
pub(super) const STAGES: [&str; 3] = ["vertex", "fragment", "light"];

/// An `Access` is what a function may do with a built-in variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

/// `Viewers` says where a row of names can be seen.
#[derive(Clone, Copy)]
enum Viewers {
    /// They can be seen outside the functions too.
    All,
    Functions,
    Stages(&'static [&'static str]),
}

use Access::{Read, Write};
use Viewers::{All, Functions, Stages};

type NameRow = (Viewers, Access, &'static str);

#[rustfmt::skip]
const CANVAS: &[NameRow] = &[
    (All, Read, "PI TAU E"),
    (Functions, Read, "TIME"),
    (Stages(&STAGES), Read, "TEXTURE_PIXEL_SIZE"),
    (Stages(&["vertex"]), Write, "VERTEX UV COLOR POINT_SIZE"),
    (Stages(&["vertex"]), Read, "MODEL_MATRIX CANVAS_MATRIX SCREEN_MATRIX INSTANCE_CUSTOM INSTANCE_ID VERTEX_ID \
        AT_LIGHT_PASS CUSTOM0 CUSTOM1"),
    (Stages(&["fragment", "light"]), Read, "FRAGCOORD UV TEXTURE SPECULAR_SHININESS SCREEN_UV POINT_COORD"),
    (Stages(&["fragment"]), Write, "VERTEX SHADOW_VERTEX LIGHT_VERTEX NORMAL NORMAL_MAP NORMAL_MAP_DEPTH COLOR"),
    (Stages(&["fragment"]), Read, "NORMAL_TEXTURE SPECULAR_SHININESS_TEXTURE REGION_RECT SCREEN_PIXEL_SIZE AT_LIGHT_PASS"),
    (Stages(&["light"]), Write, "LIGHT SHADOW_MODULATE"),
    (Stages(&["light"]), Read, "NORMAL COLOR LIGHT_COLOR LIGHT_POSITION LIGHT_DIRECTION LIGHT_ENERGY \
        LIGHT_IS_DIRECTIONAL LIGHT_VERTEX"),
];

#[rustfmt::skip]
const SPATIAL: &[NameRow] = &[
    (All, Read, "PI TAU E OUTPUT_IS_SRGB CLIP_SPACE_FAR"),
    (Functions, Read, "TIME EXPOSURE IN_SHADOW_PASS"),
    (Stages(&STAGES), Read, "MODEL_MATRIX VIEW_MATRIX INV_VIEW_MATRIX INV_PROJECTION_MATRIX VIEWPORT_SIZE"),
    (Stages(&["vertex", "fragment"]), Write, "NORMAL TANGENT BINORMAL ROUGHNESS"),
    (Stages(&["vertex", "fragment"]), Read, "MODEL_NORMAL_MATRIX NODE_POSITION_WORLD NODE_POSITION_VIEW \
        CAMERA_POSITION_WORLD CAMERA_DIRECTION_WORLD CAMERA_VISIBLE_LAYERS VIEW_INDEX VIEW_MONO_LEFT VIEW_RIGHT EYE_OFFSET"),
    (Stages(&["vertex"]), Write, "VERTEX POSITION UV UV2 COLOR POINT_SIZE Z_CLIP_SCALE PROJECTION_MATRIX \
        MODELVIEW_MATRIX MODELVIEW_NORMAL_MATRIX"),
    (Stages(&["vertex"]), Read, "INSTANCE_ID INSTANCE_CUSTOM VERTEX_ID BONE_INDICES BONE_WEIGHTS \
        CUSTOM0 CUSTOM1 CUSTOM2 CUSTOM3 MAIN_CAM_INV_VIEW_MATRIX"),
    (Stages(&["fragment", "light"]), Write, "ALPHA"),
    (Stages(&["fragment", "light"]), Read, "FRAGCOORD VIEW UV UV2 SCREEN_UV PROJECTION_MATRIX"),
    (Stages(&["fragment"]), Write, "LIGHT_VERTEX NORMAL_MAP NORMAL_MAP_DEPTH BENT_NORMAL_MAP ALBEDO PREMUL_ALPHA_FACTOR \
        METALLIC SPECULAR RIM RIM_TINT CLEARCOAT CLEARCOAT_ROUGHNESS ANISOTROPY ANISOTROPY_FLOW SSS_STRENGTH \
        SSS_TRANSMITTANCE_COLOR SSS_TRANSMITTANCE_DEPTH SSS_TRANSMITTANCE_BOOST BACKLIGHT AO AO_LIGHT_AFFECT EMISSION \
        DEPTH FOG RADIANCE IRRADIANCE ALPHA_SCISSOR_THRESHOLD ALPHA_HASH_SCALE ALPHA_ANTIALIASING_EDGE \
        ALPHA_TEXTURE_COORDINATE"),
    (Stages(&["fragment"]), Read, "VERTEX FRONT_FACING COLOR POINT_COORD"),
    (Stages(&["light"]), Write, "DIFFUSE_LIGHT SPECULAR_LIGHT"),
    (Stages(&["light"]), Read, "NORMAL SPECULAR_AMOUNT LIGHT LIGHT_COLOR LIGHT_IS_DIRECTIONAL ATTENUATION ALBEDO \
        BACKLIGHT METALLIC ROUGHNESS"),
];

fn rows(space: Space) -> &'static [NameRow] {
    match space {
        Space::Canvas => CANVAS,
        Space::Spatial => SPATIAL,
    }
}

/// Lists the built-in variables of every stage. Some come more than once.
pub(super) fn all(space: Space) -> impl Iterator<Item = &'static str> {
    rows(space).iter().flat_map(|row| row.2.split(' '))
}

/// Says whether any stage has a built-in variable called `name`.
pub(super) fn exists(space: Space, name: &str) -> bool {
    STAGES
        .iter()
        .any(|stage| access(space, Some(stage), name).is_some())
}

/// Says what `function`, or else the code outside the functions, may do with the built-in `name`.
pub(super) fn access(space: Space, function: Option<&str>, name: &str) -> Option<Access> {
    if name.contains(char::is_lowercase) {
        return None;
    }
    let can_see = |viewers: Viewers| match viewers {
        All => true,
        Functions => function.is_some(),
        Stages(stages) => function.is_some_and(|function| stages.contains(&function)),
    };
    let mut seen = rows(space).iter().filter(|row| can_see(row.0));
    let row = seen.find(|row| row.2.split(' ').any(|each| each == name))?;
    Some(row.1)
}
