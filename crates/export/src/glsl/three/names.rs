//! The names that three.js has a use for, as its `WebGLProgram.js` and `WebGLRenderer.js` show.

use crate::glsl::reserved::{self, is_among};
use crate::module::Module;

/// The prefix of a fragment shader declares or defines these. The last two lines are there with tone mapping.
const IN_PREFIX: &str = "vUv pc_fragColor viewMatrix cameraPosition isOrthographic luminance linearToOutputTexel \
    LinearTransferOETF sRGBTransferEOTF sRGBTransferOETF texture2DProjLodEXT texture2DProjGradEXT \
    HIGH_PRECISION MEDIUM_PRECISION LOW_PRECISION SHADER_TYPE SHADER_NAME FOG_EXP2 ALPHA_TO_COVERAGE FLAT_SHADED \
    DOUBLE_SIDED FLIP_SIDED PREMULTIPLIED_ALPHA DITHERING OPAQUE DEPTH_PACKING USE_UV1 USE_UV2 USE_UV3 \
    TONE_MAPPING saturate toneMapping toneMappingExposure RRTAndODTFit agxDefaultContrastApprox \
    LINEAR_REC2020_TO_LINEAR_SRGB LINEAR_SRGB_TO_LINEAR_REC2020";

/// It defines many macros that start so, depending on the scene.
const MACRO_STARTS: [&str; 3] = ["USE_", "ENVMAP_", "SHADOWMAP_TYPE_"];

/// The vertex shader declares these, or the renderer sets them. Only a uniform can clash with one.
const IN_PROGRAM: &str = "position normal modelMatrix modelViewMatrix \
    projectionMatrix normalMatrix instanceMatrix instanceColor receiveShadow logDepthBufFC";

/// three.js puts a number wherever the name of one of its counts stands, even within a longer word. Each starts so.
const COUNTS: [&str; 9] = [
    "NUM_SUN_LIGHT",
    "NUM_DIR_LIGHT",
    "NUM_SPOT_LIGHT",
    "NUM_RECT_AREA_LIGHTS",
    "NUM_POINT_LIGHT",
    "NUM_HEMI_LIGHTS",
    "NUM_LIGHT_PROBE_GRIDS",
    "NUM_CLIPPING_PLANES",
    "UNION_CLIPPING_PLANES",
];

/// Settles every name, avoiding those of three.js.
pub(super) fn settle(module: &mut Module) {
    let controls = module.controls.iter().map(|control| control.name);
    for name in controls.chain(module.textures.iter().map(|texture| texture.name)) {
        let text = &mut module.names[name].text;
        if is_among(IN_PROGRAM, text) {
            text.push('_');
        }
    }
    reserved::settle(module, &|word| {
        let is_macro = MACRO_STARTS.iter().any(|start| word.starts_with(start))
            && word.ends_with(|c: char| c.is_ascii_uppercase());
        is_macro || word.ends_with("ToneMapping") || is_among(IN_PREFIX, word)
    });
}

/// Respells what three.js would take for one of its counts.
pub(super) fn safe_from_counts(text: String) -> String {
    let respell = |text: String, count: &&str| text.replace(count, &count.replacen('_', "", 1));
    COUNTS.iter().fold(text, respell)
}
