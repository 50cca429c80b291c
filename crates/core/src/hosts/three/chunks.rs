//! The chunks that a `ShaderMaterial` includes, as they act with the renderer's default settings.

use firebox_glsl::{Grammar, Tree, generated};

use crate::hosts::common::Supplied;

const COMMON: &str = "\
#define PI 3.141592653589793
#define PI2 6.283185307179586
#define PI_HALF 1.5707963267948966
#define RECIPROCAL_PI 0.3183098861837907
#define RECIPROCAL_PI2 0.15915494309189535
#define EPSILON 1e-6
#ifndef saturate
#define saturate(x) clamp(x, 0.0, 1.0)
#endif
#define whiteComplement(x) (1.0 - saturate(x))

float pow2(float x) { return x * x; }
vec3 pow2(vec3 x) { return x * x; }
float pow3(float x) { return x * pow2(x); }
float pow4(float x) { return pow2(pow2(x)); }
float max3(vec3 v) { return max(v.x, max(v.y, v.z)); }
float average(vec3 v) { return (v.x + v.y + v.z) / 3.0; }
float precisionSafeLength(vec3 v) { return length(v); }
bool isPerspectiveMatrix(mat4 projection) { return projection[2][3] == -1.0; }

// A hash from 0 to 1.
float rand(vec2 at) { return fract(43758.5453 * sin(mod(dot(at, vec2(12.9898, 78.233)), PI))); }

vec3 transformDirection(vec3 direction, mat4 by) { return normalize(mat3(by) * direction); }
vec3 inverseTransformDirection(vec3 direction, mat4 by) { return normalize(direction * mat3(by)); }

// The longitude and the latitude of a unit direction, each from 0 to 1.
vec2 equirectUv(vec3 direction) {
    return 0.5 + vec2(atan(direction.z, direction.x) / PI2, asin(clamp(direction.y, -1.0, 1.0)) / PI);
}

mat3 transposeMat3(mat3 m) { return mat3(vec3(1, 0, 0) * m, vec3(0, 1, 0) * m, vec3(0, 0, 1) * m); }

struct IncidentLight { vec3 color; vec3 direction; bool visible; };
struct ReflectedLight { vec3 directDiffuse; vec3 directSpecular; vec3 indirectDiffuse; vec3 indirectSpecular; };

vec3 BRDF_Lambert(vec3 albedo) { return albedo / PI; }

// Schlick's reflectance, with a spherical Gaussian in place of the fifth power.
vec3 F_Schlick(vec3 facing, float grazing, float cosine) {
    return mix(facing, vec3(grazing), exp2(-cosine * (6.98316 + 5.55473 * cosine)));
}
float F_Schlick(float facing, float grazing, float cosine) { return F_Schlick(vec3(facing), grazing, cosine).x; }
";

/// A depth is packed as digits in base 256, the highest in red. The last channel has what is left.
const PACKING: &str = "\
vec3 packNormalToRGB(vec3 normal) { return (normalize(normal) + 1.0) / 2.0; }
vec3 unpackRGBToNormal(vec3 rgb) { return rgb * 2.0 - 1.0; }

vec4 packDepthToRGBA(float depth) {
    vec3 scaled = depth * vec3(256.0, 65536.0, 16777216.0);
    return depth <= 0.0 ? vec4(0.0) : depth >= 1.0 ? vec4(1.0) : vec4(mod(floor(scaled), 256.0) / 255.0, fract(scaled.z));
}
vec3 packDepthToRGB(float depth) {
    return vec3(packDepthToRGBA(depth).rg, depth >= 1.0 ? 1.0 : fract(max(depth, 0.0) * 65536.0));
}
vec2 packDepthToRG(float depth) {
    return vec2(packDepthToRGBA(depth).r, depth >= 1.0 ? 1.0 : fract(max(depth, 0.0) * 256.0));
}
float unpackRGBAToDepth(vec4 p) { return (255.0 * p.r + (255.0 * p.g + (255.0 * p.b + p.a) / 256.0) / 256.0) / 256.0; }
float unpackRGBToDepth(vec3 p) { return (255.0 * p.r + (255.0 * p.g + p.b) / 256.0) / 256.0; }
float unpackRGToDepth(vec2 p) { return (255.0 * p.r + p.g) / 256.0; }

vec4 pack2HalfToRGBA(vec2 pair) { return vec4(floor(pair * 255.0) / 255.0, fract(pair * 255.0)).xzyw; }
vec2 unpackRGBATo2Half(vec4 p) { return p.xz + p.yw / 255.0; }

// The camera looks along -z. Depth is linear in z with no perspective, and in 1 / z with it.
float viewZToOrthographicDepth(float z, float near, float far) { return (-z - near) / (far - near); }
float orthographicDepthToViewZ(float depth, float near, float far) { return -mix(near, far, depth); }
float viewZToPerspectiveDepth(float z, float near, float far) { return (1.0 + near / z) * far / (far - near); }
float perspectiveDepthToViewZ(float depth, float near, float far) { return -near * far / mix(far, near, depth); }
";

const SATURATE: &str = "
float saturate(float x) { return clamp(x, 0.0, 1.0); }
vec2 saturate(vec2 x) { return clamp(x, 0.0, 1.0); }
vec3 saturate(vec3 x) { return clamp(x, 0.0, 1.0); }
vec4 saturate(vec4 x) { return clamp(x, 0.0, 1.0); }";

const OPAQUE: &str = "gl_FragColor = vec4(outgoingLight, 1.0);";

const TO_SRGB: &str = "gl_FragColor = linearToOutputTexel(gl_FragColor);";

/// These are the chunks by name. The empty ones do nothing until JavaScript turns their feature on.
pub(super) const CHUNKS: &[(&str, &str)] = &[
    ("common", COMMON),
    ("packing", PACKING),
    ("opaque_fragment", OPAQUE),
    ("output_fragment", OPAQUE),
    ("colorspace_fragment", TO_SRGB),
    ("encodings_fragment", TO_SRGB),
    ("colorspace_pars_fragment", ""),
    ("encodings_pars_fragment", ""),
    ("tonemapping_fragment", ""),
    ("tonemapping_pars_fragment", ""),
    ("fog_fragment", ""),
    ("fog_pars_fragment", ""),
    ("dithering_fragment", ""),
    ("dithering_pars_fragment", ""),
    ("logdepthbuf_fragment", ""),
    ("logdepthbuf_pars_fragment", ""),
    ("clipping_planes_fragment", ""),
    ("clipping_planes_pars_fragment", ""),
    ("alphatest_fragment", ""),
    ("alphatest_pars_fragment", ""),
    ("alphahash_fragment", ""),
    ("alphahash_pars_fragment", ""),
    ("premultiplied_alpha_fragment", ""),
    ("color_pars_fragment", ""),
    ("color_fragment", ""),
    ("uv_pars_fragment", ""),
];

/// Lists the constants and functions of `<common>` and `<packing>` one by one, so that a shader may
/// have its own of the same name.
pub(super) fn supplied() -> Vec<Supplied> {
    const HELP: &str = "One of the names in three.js's `<common>` and `<packing>`.";
    let mut code = String::new();
    for line in [SATURATE, COMMON, PACKING].into_iter().flat_map(str::lines) {
        match line.split(' ').collect::<Vec<_>>()[..] {
            // Every shader has this one.
            ["#define", "PI", _] => {}
            ["#define", name, value] => code += &format!("const float {name} = {value};\n"),
            _ if line.starts_with('#') => {}
            _ => code += &format!("{line}\n"),
        }
    }
    let tree = Tree::parse(generated(&code), Grammar::Es);
    let functions = tree.functions().map(|(whole, each)| (whole, each.name));
    let constants = tree
        .globals()
        .map(|each| (each.statement, each.declarator.name()));
    constants
        .chain(functions)
        .map(|(statement, name)| {
            let tokens = tree.tokens()[statement.range.clone()].iter();
            let words: Vec<&str> = tokens.map(|token| token.text.as_str()).collect();
            Supplied::code(&tree.token(name).text, &words.join(" "), HELP)
        })
        .collect()
}
