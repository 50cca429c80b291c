//! The effects of the `postprocessing` library, which work on a picture of the scene.

use firebox_glsl::syntax::Function;
use firebox_glsl::{Lexed, Shape, Token, Tree, generated, generated_at};

use crate::hosts::common::Supplied;
use crate::rewrite::{Edits, main_after};
use crate::sketch::Builtin;

/// This sampler holds the picture that an effect works on.
pub(super) const INPUT: &str = "inputBuffer";

const NAMES: [(&str, &str, &str); 12] = [
    (
        INPUT,
        "The picture that an effect works on.",
        "uniform sampler2D inputBuffer;",
    ),
    (
        "depthBuffer",
        "The scene's depth in its red, from 0 at the near plane to 1 at the far one.",
        "uniform sampler2D depthBuffer;",
    ),
    (
        "cameraNear",
        "The distance to the camera's near plane.",
        "const float cameraNear = 0.3;",
    ),
    (
        "cameraFar",
        "The distance to the camera's far plane.",
        "const float cameraFar = 1000.0;",
    ),
    (
        "readDepth",
        "The scene's depth at a place from 0 to 1.",
        "float readDepth(vec2 place) { return texture2D(depthBuffer, place).r; }",
    ),
    (
        "getViewZ",
        "The z in view space of a depth. It is negative in front of the camera.",
        "float getViewZ(float depth) { return -1.0 / mix(1.0 / cameraNear, 1.0 / cameraFar, depth); }",
    ),
    (
        "packFloatToRGBA",
        "Spreads a number from 0 to 1 over four bytes.",
        "vec4 packFloatToRGBA(float number) { return packDepthToRGBA(number); }",
    ),
    (
        "unpackRGBAToFloat",
        "The number that `packFloatToRGBA` spread over four bytes.",
        "float unpackRGBAToFloat(vec4 bytes) { return unpackRGBAToDepth(bytes); }",
    ),
    (
        "RGBToHCV",
        "The hue, the chroma and the value of a colour.",
        "vec3 RGBToHCV(vec3 rgb) {
            float value = max(rgb.r, max(rgb.g, rgb.b));
            float chroma = value - min(rgb.r, min(rgb.g, rgb.b));
            vec3 sixths = vec3(0.0, 2.0, 4.0) + (rgb.gbr - rgb.brg) / max(chroma, 1e-6);
            float hue = value == rgb.r ? sixths.r : value == rgb.g ? sixths.g : sixths.b;
            return vec3(fract(hue / 6.0), chroma, value);
        }",
    ),
    (
        "RGBToHSL",
        "The hue, the saturation and the lightness of a colour.",
        "vec3 RGBToHSL(vec3 rgb) {
            vec3 hcv = RGBToHCV(rgb);
            float lightness = hcv.z - hcv.y / 2.0;
            return vec3(hcv.x, hcv.y / (2.0 * min(lightness, 1.0 - lightness) + 1e-6), lightness);
        }",
    ),
    (
        "HueToRGB",
        "The pure colour of a hue from 0 to 1.",
        "vec3 HueToRGB(float hue) {
            vec3 away = abs(6.0 * hue - vec3(3.0, 2.0, 4.0));
            return clamp(vec3(away.r - 1.0, 2.0 - away.gb), 0.0, 1.0);
        }",
    ),
    (
        "HSLToRGB",
        "The colour of a hue, a saturation and a lightness.",
        "vec3 HSLToRGB(vec3 hsl) { return hsl.z + hsl.y * min(hsl.z, 1.0 - hsl.z) * (2.0 * HueToRGB(hsl.x) - 1.0); }",
    ),
];

/// Tells whether a file is worth parsing for `is_effect`. This spares Shadertoy's files a parse at each save.
pub(super) fn may_be_effect(lexed: &Lexed) -> bool {
    let takes_input = |run: &[Token]| run[0].is("mainImage") && !run[2].is("out");
    lexed.has_any(&["mainUv"]) || lexed.tokens.windows(3).any(takes_input)
}

/// Tells whether a shader is an effect, whose `mainImage` takes a colour where Shadertoy's has its output.
pub(super) fn is_effect(tree: &Tree) -> bool {
    let takes_input = |function: &Function| match function.parameters[..] {
        [first, _, .., last] => {
            !tree.has_qualifier(&tree[first], "out") && tree.has_qualifier(&tree[last], "out")
        }
        _ => false,
    };
    tree.definition("main").is_none()
        && match tree.definition("mainImage") {
            Some(function) => takes_input(function),
            None => tree.definition("mainUv").is_some(),
        }
}

/// Lists what the library declares before an effect, besides three.js's chunks.
pub(super) fn supplied() -> Vec<Supplied> {
    let mut supplied = vec![
        Supplied::builtin("texelSize", Shape::floats(2), Builtin::PixelSize),
        Supplied::builtin("aspect", Shape::floats(1), Builtin::SurfaceSize),
    ];
    supplied.extend(Supplied::table(&NAMES));
    supplied
}

/// Writes the `main` that the library would.
pub(super) fn complete(tree: Tree) -> Tree {
    let call = |function: &Function, arguments: &str| {
        let name = tree.token(function.name);
        generated_at(&format!("{}({arguments});", name.text), name.span)
    };
    let mut body = generated("vec2 firebox_uv = gl_FragCoord.xy / firebox_size;");
    if let Some(function) = tree.definition("mainUv") {
        body.extend(call(function, "firebox_uv"));
    }
    let read = "vec4 firebox_color = texture2D(inputBuffer, firebox_uv);";
    body.extend(generated(read));
    if let Some(function) = tree.definition("mainImage") {
        let depth = match function.parameters.len() {
            4 => "texture2D(depthBuffer, firebox_uv).r,",
            _ => "",
        };
        let arguments = format!("firebox_color, firebox_uv, {depth} firebox_color");
        body.extend(call(function, &arguments));
    }
    let write = "gl_FragColor = linearToOutputTexel(firebox_color);";
    body.extend(generated(write));
    let mut edits = Edits::default();
    edits.append(&tree, main_after(&tree, body));
    edits.apply(tree)
}
