//! The chunks that a `ShaderMaterial` includes, as they act with the renderer's default settings.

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
";

const TO_SRGB: &str = "gl_FragColor = linearToOutputTexel(gl_FragColor);";

/// The empty ones do nothing until JavaScript turns their feature on.
pub(super) const CHUNKS: [(&str, &str); 20] = [
    ("common", COMMON),
    ("colorspace_fragment", TO_SRGB),
    ("encodings_fragment", TO_SRGB),
    ("colorspace_pars_fragment", ""),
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
];
