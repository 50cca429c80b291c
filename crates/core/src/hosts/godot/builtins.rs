//! The names that Godot gives a shader, each with the value that it has on a quad that fills the pane.
//!
//! A line reads `type names = value`. Where there are several names, the others are Godot 3's or
//! simply start the same. Lines are worked out in order.

use firebox_glsl::Shape;

use super::header::Space;
use crate::sketch::{Builtin, Feed};
use crate::validate::Stage;

/// These are Godot's constants, each with its value.
pub const CONSTANTS: [(&str, &str); 3] = [
    ("PI", "3.14159265358979"),
    ("TAU", "6.28318530717959"),
    ("E", "2.71828182845905"),
];

/// This code declares `firebox_linear`, which decodes a colour from sRGB.
pub const TO_LINEAR: &str = "
    vec3 firebox_linear(vec3 c) { return mix(c / 12.92, pow((max(c, 0.0) + 0.055) / 1.055, vec3(2.4)), step(0.04045, c)); }
    vec4 firebox_linear(vec4 c) { return vec4(firebox_linear(c.rgb), c.a); }";

const EVERYWHERE: &str = "
vec2 VIEWPORT_SIZE = firebox_size
vec2 SCREEN_PIXEL_SIZE = 1.0 / firebox_size
bool OUTPUT_IS_SRGB AT_LIGHT_PASS IN_SHADOW_PASS = false";

/// One unit is one pixel, from the top left.
const CANVAS: &str = "
vec2 TEXTURE_PIXEL_SIZE = textureSize(TEXTURE, 0) == ivec2(1) ? SCREEN_PIXEL_SIZE : 1.0 / vec2(textureSize(TEXTURE, 0))
vec4 MODULATE = vec4(1.0)";

const CANVAS_VERTEX: &str = "
vec2 UV = corner * vec2(0.5, -0.5) + 0.5
vec2 VERTEX = UV * firebox_size
mat4 MODEL_MATRIX CANVAS_MATRIX WORLD_MATRIX EXTRA_MATRIX = mat4(1.0)
mat4 SCREEN_MATRIX PROJECTION_MATRIX = mat4(2.0 / firebox_size.x, 0, 0, 0, 0, 2.0 / firebox_size.y, 0, 0, 0, 0, 1, 0, -1, -1, 0, 1)";

const CANVAS_FRAGMENT: &str = "
vec2 VERTEX SHADOW_VERTEX = firebox_VERTEX
vec3 LIGHT_VERTEX = vec3(VERTEX, 0.0)
vec3 NORMAL = vec3(0.0, 0.0, 1.0)
vec4 REGION_RECT = vec4(0.0, 0.0, 1.0, 1.0)
vec4 SPECULAR_SHININESS = vec4(1.0)";

/// The quad is two units square, at the origin. An orthographic camera looks at it from two units along z.
const SPATIAL: &str = "
mat4 MODEL_MATRIX WORLD_MATRIX = mat4(1.0)
mat3 MODEL_NORMAL_MATRIX MODELVIEW_NORMAL_MATRIX = mat3(1.0)
mat4 VIEW_MATRIX INV_CAMERA_MATRIX MODELVIEW_MATRIX = mat4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -2, 1)
mat4 INV_VIEW_MATRIX CAMERA_MATRIX MAIN_CAM_INV_VIEW_MATRIX = mat4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 2, 1)
mat4 PROJECTION_MATRIX = mat4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -0.02, 0, 0, 0, -1, 1)
mat4 INV_PROJECTION_MATRIX = mat4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -50, 0, 0, 0, -50, 1)
vec3 NODE_POSITION_WORLD EYE_OFFSET = vec3(0.0)
vec3 NODE_POSITION_VIEW = vec3(0.0, 0.0, -2.0)
vec3 CAMERA_POSITION_WORLD = vec3(0.0, 0.0, 2.0)
vec3 CAMERA_DIRECTION_WORLD = vec3(0.0, 0.0, 1.0)
uint CAMERA_VISIBLE_LAYERS = 0xFFFFFu
int VIEW_INDEX VIEW_MONO_LEFT = 0
int VIEW_RIGHT = 1
float CLIP_SPACE_FAR = -1.0
float ROUGHNESS EXPOSURE = 1.0";

const SPATIAL_VERTEX: &str = "
vec2 UV UV2 = corner * vec2(0.5, -0.5) + 0.5
vec3 VERTEX = vec3(corner, 0.0)
vec3 NORMAL = vec3(0.0, 0.0, 1.0)
vec3 TANGENT = vec3(1.0, 0.0, 0.0)
vec3 BINORMAL = vec3(0.0, 1.0, 0.0)
vec4 POSITION = vec4(corner, 0.0, 1.0)
uvec4 BONE_INDICES = uvec4(0)
vec4 BONE_WEIGHTS = vec4(0.0)
float Z_CLIP_SCALE = 1.0";

const SPATIAL_FRAGMENT: &str = "
vec2 UV2 = firebox_UV2
vec3 VERTEX LIGHT_VERTEX = firebox_VERTEX
vec3 NORMAL = normalize(firebox_NORMAL)
vec3 TANGENT = firebox_TANGENT
vec3 BINORMAL = firebox_BINORMAL
vec3 VIEW = vec3(0.0, 0.0, 1.0)
bool FRONT_FACING = true
vec3 ALBEDO = vec3(1.0)
vec3 EMISSION BACKLIGHT TRANSMISSION = vec3(0.0)
vec3 BENT_NORMAL_MAP = vec3(0.5, 0.5, 1.0)
vec2 ANISOTROPY_FLOW ALPHA_TEXTURE_COORDINATE = vec2(0.0)
vec4 FOG RADIANCE IRRADIANCE SSS_TRANSMITTANCE_COLOR = vec4(0.0)
float ALPHA AO PREMUL_ALPHA_FACTOR ALPHA_HASH_SCALE = 1.0
float SPECULAR DEPTH = 0.5
float METALLIC RIM RIM_TINT CLEARCOAT CLEARCOAT_ROUGHNESS CLEARCOAT_GLOSS ANISOTROPY AO_LIGHT_AFFECT = 0.0
float SSS_STRENGTH SSS_TRANSMITTANCE_DEPTH SSS_TRANSMITTANCE_BOOST = 0.0
float ALPHA_SCISSOR_THRESHOLD ALPHA_SCISSOR ALPHA_ANTIALIASING_EDGE = 0.0";

const VERTEX: &str = "
vec4 COLOR = vec4(1.0)
vec4 INSTANCE_CUSTOM CUSTOM0 CUSTOM1 CUSTOM2 CUSTOM3 = vec4(0.0)
int INSTANCE_ID = 0
int VERTEX_ID = corner.x < 0.0 ? int(corner.y < 0.0) : 3 - int(corner.y < 0.0)
float POINT_SIZE = 1.0";

const FRAGMENT: &str = "
vec4 FRAGCOORD = firebox_fragcoord()
vec2 SCREEN_UV = FRAGCOORD.xy / firebox_size
vec2 UV POINT_COORD = firebox_UV
vec4 COLOR = firebox_COLOR
vec3 NORMAL_MAP NORMALMAP = vec3(0.5, 0.5, 1.0)
float NORMAL_MAP_DEPTH NORMALMAP_DEPTH = 1.0";

/// These samplers need no declaration. Each has the hint that gives its default.
pub const SAMPLERS: [(&str, &str); 5] = [
    ("TEXTURE", "hint_white"),
    ("SCREEN_TEXTURE", "hint_screen_texture"),
    ("DEPTH_TEXTURE", "hint_depth_texture"),
    ("NORMAL_TEXTURE", "hint_normal"),
    ("SPECULAR_SHININESS_TEXTURE", "hint_white"),
];

/// This code declares the uniforms that every stage has.
pub const UNIFORMS: &str = "uniform float TIME; uniform vec2 firebox_size;";

/// Lists what feeds the `UNIFORMS`.
pub fn feeds() -> Vec<Feed> {
    vec![
        Feed::builtin("TIME", Shape::floats(1), Builtin::Time),
        Feed::builtin("firebox_size", Shape::floats(2), Builtin::Resolution),
    ]
}

/// A `Variable` is one of Godot's built-ins, with the GLSL that gives its first value.
pub struct Variable {
    pub type_name: &'static str,
    pub name: &'static str,
    pub value: &'static str,
}

/// Lists the built-ins of one stage, in the order that they are worked out.
pub fn variables(space: Space, stage: Stage) -> impl Iterator<Item = Variable> {
    let tables = match (space, stage) {
        (Space::Canvas, Stage::Vertex) => [EVERYWHERE, VERTEX, CANVAS, CANVAS_VERTEX],
        (Space::Canvas, Stage::Fragment) => [EVERYWHERE, FRAGMENT, CANVAS, CANVAS_FRAGMENT],
        (Space::Spatial, Stage::Vertex) => [EVERYWHERE, VERTEX, SPATIAL, SPATIAL_VERTEX],
        (Space::Spatial, Stage::Fragment) => [EVERYWHERE, FRAGMENT, SPATIAL, SPATIAL_FRAGMENT],
    };
    let lines = tables
        .into_iter()
        .flat_map(str::lines)
        .filter_map(|line| line.split_once(" = "));
    lines
        .filter_map(|(declared, value)| Some((declared.split_once(' ')?, value)))
        .flat_map(|((type_name, names), value)| {
            names.split(' ').map(move |name| Variable {
                type_name,
                name,
                value,
            })
        })
}

/// Lists the built-ins that go from the vertex stage to the fragment stage, each after its type.
pub fn varyings(space: Space) -> &'static [(&'static str, &'static str)] {
    match space {
        Space::Canvas => &[("vec2", "UV"), ("vec4", "COLOR"), ("vec2", "VERTEX")],
        Space::Spatial => &[
            ("vec2", "UV"),
            ("vec2", "UV2"),
            ("vec4", "COLOR"),
            ("vec3", "VERTEX"),
            ("vec3", "NORMAL"),
            ("vec3", "TANGENT"),
            ("vec3", "BINORMAL"),
        ],
    }
}
