//! What three.js puts before every fragment shader.

use crate::hosts::common::Supplied;

/// A shader that uses one of these without declaring it is three.js's.
pub(super) const SIGNS: [&str; 7] = [
    "cameraPosition",
    "viewMatrix",
    "isOrthographic",
    "linearToOutputTexel",
    "sRGBTransferOETF",
    "sRGBTransferEOTF",
    super::unroll::INDEX,
];

/// These are the macros of an opaque material in a scene with no lights.
pub(super) const DEFINES: [(&str, &str); 10] = [
    ("pc_fragColor", "gl_FragColor"),
    ("HIGH_PRECISION", "1"),
    ("OPAQUE", "1"),
    ("NUM_DIR_LIGHTS", "0"),
    ("NUM_POINT_LIGHTS", "0"),
    ("NUM_SPOT_LIGHTS", "0"),
    ("NUM_HEMI_LIGHTS", "0"),
    ("NUM_RECT_AREA_LIGHTS", "0"),
    ("NUM_CLIPPING_PLANES", "0"),
    ("UNION_CLIPPING_PLANES", "0"),
];

const NAMES: [(&str, &str, &str); 6] = [
    (
        "cameraPosition",
        "The camera's place in the world. Here it is two units in front of the plane.",
        "const vec3 cameraPosition = vec3(0.0, 0.0, 2.0);",
    ),
    (
        "viewMatrix",
        "From world space to view space.",
        "const mat4 viewMatrix = mat4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -2, 1);",
    ),
    (
        "isOrthographic",
        "Whether the camera has no perspective.",
        "const bool isOrthographic = false;",
    ),
    (
        "luminance",
        "The brightness of a colour in linear light.",
        "float luminance(vec3 rgb) { return dot(rgb, vec3(0.2126, 0.7152, 0.0722)); }",
    ),
    (
        "LinearTransferOETF",
        "Leaves a colour as it is.",
        "vec4 LinearTransferOETF(vec4 light) { return light; }",
    ),
    (
        "PI",
        "Half a turn, in radians.",
        "const float PI = 3.141592653589793;",
    ),
];

const ENCODE: &str = "(vec4 light) {
    vec3 curved = 1.055 * pow(max(light.rgb, 0.0), vec3(1.0 / 2.4)) - 0.055;
    return vec4(mix(curved, 12.92 * light.rgb, step(light.rgb, vec3(0.0031308))), light.a);
}";
const DECODE: &str = "(vec4 level) {
    vec3 curved = pow(max(level.rgb + 0.055, 0.0) / 1.055, vec3(2.4));
    return vec4(mix(curved, level.rgb / 12.92, step(level.rgb, vec3(0.04045))), level.a);
}";

/// Lists the names that any shader may use, with the older names of the sRGB functions.
pub(super) fn supplied() -> Vec<Supplied> {
    let function = |name: &str, rest: &str, help: &'static str| {
        Supplied::code(name, &format!("vec4 {name}{rest}"), help)
    };
    let mut supplied = Supplied::table(&NAMES);
    for name in ["linearToOutputTexel", "sRGBTransferOETF", "LinearTosRGB"] {
        supplied.push(function(name, ENCODE, "Encodes linear light as sRGB."));
    }
    for name in ["sRGBTransferEOTF", "sRGBToLinear"] {
        supplied.push(function(name, DECODE, "Decodes sRGB to linear light."));
    }
    supplied
}
