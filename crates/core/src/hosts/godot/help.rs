//! What each of Godot's names means, for an editor to show.

use super::builtins::{self, CONSTANTS, SAMPLERS};
use super::functions::{FUNCTIONS, declared_name};
use super::header::Space;
use crate::hosts::common::HostName;
use crate::validate::Stage;

/// A line is `names: what they mean`.
const HELP: &str = "\
TIME: The time since the start, in seconds.
PI: Half a turn, in radians.
TAU: A whole turn, in radians.
E: The base of natural logarithms.
UV: The place on the texture, from 0 at the top left to 1.
UV2: The mesh's second set of texture coordinates.
COLOR: The vertex colour. In a `canvas_item` shader's `fragment()` it is times the texture, and becomes the pixel's colour.
VERTEX: The vertex's place: local in `vertex()`, and on the screen or in view space in `fragment()`.
POSITION: If written, the vertex's final place in clip space.
FRAGCOORD: The centre of this pixel, in pixels.
SCREEN_UV: This pixel's place on the screen, from 0 to 1.
POINT_COORD: The place within a point sprite, from 0 to 1.
POINT_SIZE: The size of a point sprite, in pixels.
VIEWPORT_SIZE: The size of the picture, in pixels.
SCREEN_PIXEL_SIZE: One over the size of the picture.
TEXTURE: The node's own texture.
TEXTURE_PIXEL_SIZE: One over the size of `TEXTURE`.
NORMAL_TEXTURE: The node's normal map.
SPECULAR_SHININESS_TEXTURE: The node's map of specular colour and shininess.
SPECULAR_SHININESS: The specular colour, with the shininess in alpha.
SCREEN_TEXTURE: What has been drawn behind this. Godot 4 declares a uniform with `hint_screen_texture` instead.
DEPTH_TEXTURE: The depth of what has been drawn. Godot 4 declares a uniform with `hint_depth_texture` instead.
REGION_RECT: The part of the texture that the sprite shows: its corner and its size, from 0 to 1.
MODULATE: The node's tint, in Godot 3.
OUTPUT_IS_SRGB: Whether the output is in sRGB, rather than linear light.
AT_LIGHT_PASS: Whether this is the pass for a light.
IN_SHADOW_PASS: Whether a shadow map is being drawn.
MODEL_MATRIX WORLD_MATRIX: From local space to world space.
MODEL_NORMAL_MATRIX: Takes normals from local space to world space.
MODELVIEW_MATRIX: From local space to view space.
MODELVIEW_NORMAL_MATRIX: Takes normals from local space to view space.
CANVAS_MATRIX: From world space to the canvas.
SCREEN_MATRIX: From the canvas to clip space.
EXTRA_MATRIX: A further transform of the item, in Godot 3.
VIEW_MATRIX INV_CAMERA_MATRIX: From world space to view space.
INV_VIEW_MATRIX CAMERA_MATRIX: From view space to world space.
MAIN_CAM_INV_VIEW_MATRIX: From the main camera's view space to world space, even in a shadow pass.
PROJECTION_MATRIX: From view space to clip space.
INV_PROJECTION_MATRIX: From clip space to view space.
NODE_POSITION_WORLD: The node's origin, in world space.
NODE_POSITION_VIEW: The node's origin, in view space.
CAMERA_POSITION_WORLD: The camera's place, in world space.
CAMERA_DIRECTION_WORLD: The camera's z axis, in world space.
CAMERA_VISIBLE_LAYERS: One bit for each layer that the camera draws.
EYE_OFFSET: In stereo, how far this eye is from the middle.
VIEW_INDEX: In stereo, which eye is being drawn.
VIEW_MONO_LEFT: The `VIEW_INDEX` of the left eye, or of the only one.
VIEW_RIGHT: The `VIEW_INDEX` of the right eye.
CLIP_SPACE_FAR: The z of the far plane in clip space.
Z_CLIP_SCALE: Draws the vertex nearer to the camera, so that walls do not cut it.
EXPOSURE: The camera's exposure, which scales emitted light.
VIEW: The direction from this pixel to the camera, in view space.
NORMAL: The direction that the surface faces.
TANGENT: The direction along the surface in which `UV.x` grows.
BINORMAL: The direction along the surface at right angles to `TANGENT`.
NORMAL_MAP NORMALMAP: A colour from a normal map, to bend `NORMAL` by.
NORMAL_MAP_DEPTH NORMALMAP_DEPTH: How strongly `NORMAL_MAP` bends the normal.
BENT_NORMAL_MAP: A colour from a map of the directions that are least hidden.
LIGHT_VERTEX: The place that lighting takes this pixel to be at.
SHADOW_VERTEX: The place that shadows take this pixel to be at.
FRONT_FACING: Whether the front of the surface is seen.
BONE_INDICES: The four bones that move this vertex.
BONE_WEIGHTS: How much each of the four bones moves this vertex.
INSTANCE_ID: The number of this instance.
INSTANCE_CUSTOM: This instance's own data. For a particle: its rotation, age, frame and lifetime.
VERTEX_ID: The number of this vertex.
CUSTOM0 CUSTOM1 CUSTOM2 CUSTOM3: Extra data that the mesh has for this vertex.
ALBEDO: The surface's colour, in linear light.
ALPHA: The surface's opacity. Using it makes the material transparent.
ALPHA_SCISSOR_THRESHOLD ALPHA_SCISSOR: A pixel with less `ALPHA` than this is discarded.
ALPHA_HASH_SCALE: The size of the noise that dithers transparency.
ALPHA_ANTIALIASING_EDGE: The `ALPHA` below which edges are smoothed by coverage.
ALPHA_TEXTURE_COORDINATE: The place in texels that smoothing by coverage goes by.
PREMUL_ALPHA_FACTOR: Multiplies the lit colour, for premultiplied blending.
EMISSION: The light that the surface gives off.
DEPTH: If written, the pixel's depth.
METALLIC: From 0 for a dielectric to 1 for a metal.
ROUGHNESS: From 0 for a mirror to 1 for a matt surface.
SPECULAR: How strongly a dielectric reflects.
RIM: How strongly edges are lit from behind.
RIM_TINT: How much that light takes the surface's colour.
CLEARCOAT: The strength of a second, clear layer.
CLEARCOAT_ROUGHNESS CLEARCOAT_GLOSS: How rough, or in Godot 3 how glossy, the clear layer is.
ANISOTROPY: How far highlights are stretched.
ANISOTROPY_FLOW: The direction in which highlights are stretched.
AO: How much ambient light reaches this pixel.
AO_LIGHT_AFFECT: How much `AO` darkens direct light too.
BACKLIGHT TRANSMISSION: The colour of light that passes through from behind.
SSS_STRENGTH: How far light scatters under the surface.
SSS_TRANSMITTANCE_COLOR: The colour of light that scatters right through.
SSS_TRANSMITTANCE_DEPTH: How deep that light gets.
SSS_TRANSMITTANCE_BOOST: Makes that light stronger.
FOG: If written, the fog's colour, with its amount in alpha.
RADIANCE: If written, blends into the reflected environment by its alpha.
IRRADIANCE: If written, blends into the ambient light by its alpha.
LIGHT: In `light()`, the direction to the light, or for a `canvas_item` the colour that it adds.
LIGHT_COLOR: In `light()`, the light's colour.
LIGHT_ENERGY: In `light()`, the light's strength.
LIGHT_POSITION: In `light()`, the light's place on the screen.
LIGHT_DIRECTION: In `light()`, the direction to the light.
LIGHT_IS_DIRECTIONAL: In `light()`, whether the light is infinitely far away.
SHADOW_MODULATE: In `light()`, multiplies the colour of shadows.
ATTENUATION: In `light()`, how much of the light is left after distance and shadow.
SPECULAR_AMOUNT: In `light()`, how strong this light's highlights are.
DIFFUSE_LIGHT: In `light()`, the sum of scattered light, to add to.
SPECULAR_LIGHT: In `light()`, the sum of highlights, to add to.
texture_sdf: The distance to the nearest occluder. firebox has none, so it is always far.
texture_sdf_normal: The direction away from the nearest occluder.
screen_uv_to_sdf: A place on the screen, in the units of the distance field.
sdf_to_screen_uv: A place in the distance field, as one on the screen.";

/// firebox does not run `light()`, so these are only for editors.
const OF_CANVAS_LIGHT: &str = "vec4 LIGHT, vec4 LIGHT_COLOR, float LIGHT_ENERGY, vec3 LIGHT_POSITION, vec3 LIGHT_DIRECTION, bool LIGHT_IS_DIRECTIONAL, vec4 SHADOW_MODULATE";
const OF_SPATIAL_LIGHT: &str = "vec3 LIGHT, vec3 LIGHT_COLOR, bool LIGHT_IS_DIRECTIONAL, float ATTENUATION, float SPECULAR_AMOUNT, vec3 DIFFUSE_LIGHT, vec3 SPECULAR_LIGHT";

/// Lists the names of every stage, each with its help.
pub(super) fn host_names(space: Space) -> Vec<HostName> {
    let variables = [Stage::Fragment, Stage::Vertex]
        .into_iter()
        .flat_map(|stage| builtins::variables(space, stage));
    let mut declarations = vec!["uniform float TIME".to_owned()];
    declarations
        .extend(variables.map(|variable| format!("{} {}", variable.type_name, variable.name)));
    declarations.extend(CONSTANTS.map(|(name, value)| format!("const float {name} = {value}")));
    declarations.extend(SAMPLERS.map(|(name, _)| format!("uniform sampler2D {name}")));
    let of_light = match space {
        Space::Canvas => OF_CANVAS_LIGHT,
        Space::Spatial => OF_SPATIAL_LIGHT,
    };
    declarations.extend(of_light.split(", ").map(str::to_owned));
    let headings = FUNCTIONS.iter().filter_map(|code| code.split(" {").next());
    declarations.extend(headings.filter(|it| it.contains("sdf")).map(str::to_owned));

    let mut names: Vec<HostName> = Vec::new();
    for declaration in declarations {
        let name = declared_name(&declaration).to_owned();
        if names.iter().all(|earlier| earlier.name != name) {
            names.push(HostName {
                help: help(&name).unwrap_or_default(),
                name,
                declaration,
            });
        }
    }
    names
}

fn help(name: &str) -> Option<&'static str> {
    let mut lines = HELP.lines().filter_map(|line| line.split_once(": "));
    lines
        .find(|(names, _)| names.split(' ').any(|each| each == name))
        .map(|(_, text)| text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_has_help() {
        let spaces = [Space::Canvas, Space::Spatial];
        for name in spaces.into_iter().flat_map(host_names) {
            assert!(!name.help.is_empty(), "{}", name.name);
        }
    }
}
