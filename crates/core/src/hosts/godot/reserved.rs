//! The words that Godot 4 keeps for itself.
//!
//! Godot puts a prefix on every name that it hands to the driver, so GLSL's other keywords are free.

use super::builtins::{self, CONSTANTS, SAMPLERS};
use super::header::Space;
use crate::validate::Stage;

const KEYWORDS: &str = "true false void bool bvec2 bvec3 bvec4 int ivec2 ivec3 ivec4 uint uvec2 uvec3 uvec4 \
    float vec2 vec3 vec4 mat2 mat3 mat4 sampler2D isampler2D usampler2D sampler2DArray isampler2DArray \
    usampler2DArray sampler3D isampler3D usampler3D samplerCube samplerCubeArray samplerExternalOES \
    flat smooth lowp mediump highp uniform group_uniforms varying const struct shader_type render_mode \
    stencil_mode instance global if else for while do switch case default break continue return discard \
    in out inout";

/// These may follow a uniform's colon.
pub(super) const HINTS: &str = "source_color color_conversion_disabled hint_range hint_enum instance_index hint_normal \
    hint_default_white hint_default_black hint_default_transparent hint_anisotropy hint_roughness_r \
    hint_roughness_g hint_roughness_b hint_roughness_a hint_roughness_normal hint_roughness_gray \
    hint_screen_texture hint_normal_roughness_texture hint_depth_texture filter_nearest filter_linear \
    filter_nearest_mipmap filter_linear_mipmap filter_nearest_mipmap_anisotropic \
    filter_linear_mipmap_anisotropic repeat_enable repeat_disable";

const FUNCTIONS: &str = "radians degrees sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh pow exp log \
    exp2 log2 sqrt inversesqrt abs sign floor trunc round roundEven ceil fract mod modf min max clamp mix step \
    smoothstep isnan isinf floatBitsToInt floatBitsToUint intBitsToFloat uintBitsToFloat length distance dot \
    cross normalize reflect refract faceforward matrixCompMult outerProduct transpose determinant inverse \
    lessThan greaterThan lessThanEqual greaterThanEqual equal notEqual any all not textureSize texture \
    textureProj textureLod texelFetch textureProjLod textureGrad textureProjGrad textureGather textureQueryLod \
    textureQueryLevels dFdx dFdxCoarse dFdxFine dFdy dFdyCoarse dFdyFine fwidth fwidthCoarse fwidthFine fma \
    packHalf2x16 packUnorm2x16 packSnorm2x16 packUnorm4x8 packSnorm4x8 unpackHalf2x16 unpackUnorm2x16 \
    unpackSnorm2x16 unpackUnorm4x8 unpackSnorm4x8 bitfieldExtract bitfieldInsert bitfieldReverse bitCount \
    findLSB findMSB umulExtended imulExtended uaddCarry usubBorrow ldexp frexp \
    texture_sdf texture_sdf_normal sdf_to_screen_uv screen_uv_to_sdf";

/// These are the stages, and the built-ins that `builtins::variables` does not list.
const OTHER_NAMES: &str = "vertex fragment light TIME LIGHT LIGHT_COLOR LIGHT_POSITION LIGHT_DIRECTION \
    LIGHT_ENERGY LIGHT_IS_DIRECTIONAL SHADOW_MODULATE ATTENUATION SPECULAR_AMOUNT DIFFUSE_LIGHT SPECULAR_LIGHT";

fn lists(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Says whether `word` is a keyword, a type or a hint, which can never be a name.
pub(super) fn is_keyword(word: &str) -> bool {
    lists(KEYWORDS, word) || is_hint(word)
}

/// Says whether `word` may follow a uniform's colon.
pub(super) fn is_hint(word: &str) -> bool {
    lists(HINTS, word)
}

/// Says whether Godot has a function called `word`.
pub fn is_function_in_godot(word: &str) -> bool {
    lists(FUNCTIONS, word)
}

/// Says whether `word` means something to Godot in any stage of a `canvas_item` or a `spatial` shader.
pub fn is_reserved_in_godot(word: &str) -> bool {
    is_keyword(word) || is_function_in_godot(word) || lists(OTHER_NAMES, word) || is_variable(word)
}

fn is_variable(word: &str) -> bool {
    let is_in = |space, stage| builtins::variables(space, stage).any(|each| each.name == word);
    let is_in_space = |space| is_in(space, Stage::Vertex) || is_in(space, Stage::Fragment);
    let mut everywhere = CONSTANTS.iter().chain(&SAMPLERS);
    !word.contains(char::is_lowercase)
        && (everywhere.any(|&(name, _)| name == word)
            || is_in_space(Space::Canvas)
            || is_in_space(Space::Spatial))
}
