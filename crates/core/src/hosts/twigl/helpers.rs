//! The functions of twigl's geekest mode.
//!
//! The noise is the simplex noise of McEwan, Sheets, Gustavson and Richardson, "Efficient
//! computational noise in GLSL" (2012), with the constants that twigl uses. Each corner of a simplex
//! is hashed by a permutation polynomial to a gradient on a cross-polytope, and fades with distance.

/// Each row is a name, its help and its code. The code uses only names that a shader cannot redefine.
pub(super) const HELPERS: [(&str, &str, &str); 19] = [
    ("PI", "Half a turn, in radians.", "const float PI = 3.141592653589793;"),
    ("PI2", "A whole turn, in radians.", "const float PI2 = 6.283185307179586;"),
    ("F4", "How far simplex noise skews four dimensions.", "const float F4 = 0.30901699437494745;"),
    ("rotate2D", "Turns a vector anticlockwise, as `matrix * vector`.", "mat2 rotate2D(float angle) { vec2 x = vec2(cos(angle), sin(angle)); return mat2(x, -x.y, x.x); }"),
    ("rotate3D", "Turns a vector about an axis, by the right-hand rule.",
        "mat3 rotate3D(float angle, vec3 axis) {
            vec3 n = normalize(axis), turned = sin(angle) * n, kept = (1.0 - cos(angle)) * n;
            mat3 across = mat3(0.0, turned.z, -turned.y, -turned.z, 0.0, turned.x, turned.y, -turned.x, 0.0);
            return mat3(cos(angle)) + across + mat3(kept * n.x, kept * n.y, kept * n.z);
        }"),
    ("hsv", "The colour of a hue, a saturation and a value, each from 0 to 1.",
        "vec3 hsv(float hue, float saturation, float value) {
            vec3 pure = clamp(abs(6.0 * fract(hue + vec3(3.0, 2.0, 1.0) / 3.0) - 3.0) - 1.0, 0.0, 1.0);
            return value * (1.0 - saturation + saturation * pure);
        }"),
    ("fsnoise", "A hash from 0 to 1.", "float fsnoise(vec2 at) { return fract(43758.5453 * sin(dot(at, vec2(12.9898, 78.233)))); }"),
    ("fsnoiseDigits", "A hash from 0 to 1 that needs less precision.", "float fsnoiseDigits(vec2 at) { return fract(437.585453 * sin(dot(at, vec2(0.129898, 0.78233)))); }"),
    ("firebox_wrap", "", "vec4 firebox_wrap(vec4 x) { return x - 289.0 * floor(x * (1.0 / 289.0)); }"),
    ("firebox_hash", "", "float firebox_hash(float x) { return firebox_wrap(vec4((34.0 * x + 1.0) * x)).x; }"),
    ("firebox_share", "",
        "float firebox_share(vec4 gradient, vec4 offset, float reach) {
            float fade = max(reach - dot(offset, offset), 0.0);
            fade *= fade;
            return fade * fade * dot(gradient, offset) * (1.79284291400159 - 0.85373472095314 * dot(gradient, gradient));
        }"),
    ("firebox_gradient", "",
        "vec4 firebox_gradient(float hash, vec4 scales) {
            vec3 face = floor(7.0 * fract(hash * scales.xyz)) * scales.z - 1.0;
            float height = 1.5 - dot(abs(face), vec3(1.0));
            return vec4(height < 0.0 ? face + 1.0 - 2.0 * step(0.0, face) : face, height);
        }"),
    ("snoise2D", "Simplex noise, from about -1 to 1.",
        "float snoise2D(vec2 at) {
            const float unskew = 0.211324865405187;
            vec2 cell = floor(at + dot(at, vec2(0.366025403784439))), inside = at - cell + dot(cell, vec2(unskew));
            vec2 rank = inside.x > inside.y ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
            cell = firebox_wrap(cell.xyxy).xy;
            float sum = 0.0;
            for (float k = 0.0; k < 3.0; k++) {
                vec2 corner = step(2.0 - k, rank), index = cell + corner;
                float along = 2.0 * fract(firebox_hash(firebox_hash(index.y) + index.x) * 0.024390243902439) - 1.0;
                vec4 gradient = vec4(along - floor(along + 0.5), abs(along) - 0.5, 0.0, 0.0);
                sum += firebox_share(gradient, vec4(inside - corner + k * unskew, 0.0, 0.0), 0.5);
            }
            return 130.0 * sum;
        }"),
    ("snoise3D", "Simplex noise, from about -1 to 1.",
        "float snoise3D(vec3 at) {
            vec3 cell = floor(at + dot(at, vec3(1.0 / 3.0))), inside = at - cell + dot(cell, vec3(1.0 / 6.0));
            vec3 leads = step(inside.yzx, inside), rank = leads + 1.0 - leads.zxy;
            cell = firebox_wrap(cell.xyzz).xyz;
            float sum = 0.0;
            for (float k = 0.0; k < 4.0; k++) {
                vec3 corner = step(3.0 - k, rank), index = cell + corner;
                float hash = firebox_hash(firebox_hash(firebox_hash(index.z) + index.y) + index.x);
                vec2 square = floor(mod(vec2((hash + 0.5) / 7.0, hash + 0.5), 7.0));
                vec2 face = square * 0.285714285714 + (0.5 * 0.142857142857 - 1.0);
                float height = 1.0 - abs(face.x) - abs(face.y);
                // On the equator the height is zero but for rounding, which folds one side.
                if (height < (square.x > 3.0 ? 0.01 : -0.01)) face -= 2.0 * floor(face) + 1.0;
                sum += firebox_share(vec4(face, height, 0.0), vec4(inside - corner + k / 6.0, 0.0), 0.6);
            }
            return 42.0 * sum;
        }"),
    ("snoise4D", "Simplex noise, from about -1 to 1.",
        "float snoise4D(vec4 at) {
            const float unskew = 0.138196601125011;
            vec4 cell = floor(at + dot(at, vec4(0.30901699437494745))), inside = at - cell + dot(cell, vec4(unskew));
            vec4 rank = vec4(0.0);
            for (int a = 0; a < 4; a++) for (int b = 0; b < 4; b++) {
                if (a < b ? inside[a] >= inside[b] : inside[a] > inside[b]) rank[a] += 1.0;
            }
            cell = firebox_wrap(cell);
            float sum = 0.0;
            for (float k = 0.0; k < 5.0; k++) {
                vec4 corner = step(4.0 - k, rank), index = cell + corner;
                float hash = firebox_hash(firebox_hash(firebox_hash(firebox_hash(index.w) + index.z) + index.y) + index.x);
                sum += firebox_share(firebox_gradient(hash, 1.0 / vec4(294.0, 49.0, 7.0, 1.0)), inside - corner + k * unskew, 0.6);
            }
            return 49.0 * sum;
        }"),
    ("mod289", "The remainder of a division by 289.",
        "float mod289(float x) { return firebox_wrap(vec4(x)).x; } vec2 mod289(vec2 x) { return firebox_wrap(x.xyxy).xy; }
        vec3 mod289(vec3 x) { return firebox_wrap(x.xyzz).xyz; } vec4 mod289(vec4 x) { return firebox_wrap(x); }"),
    ("permute", "Shuffles the whole numbers below 289.",
        "float permute(float x) { return firebox_hash(x); } vec4 permute(vec4 x) { return firebox_wrap((34.0 * x + 1.0) * x); }
        vec3 permute(vec3 x) { return permute(x.xyzz).xyz; }"),
    ("taylorInvSqrt", "A straight line that is close to `inversesqrt` near 0.7.",
        "vec4 taylorInvSqrt(vec4 x) { return 1.79284291400159 - 0.85373472095314 * x; } float taylorInvSqrt(float x) { return taylorInvSqrt(vec4(x)).x; }"),
    ("grad4", "The gradient of four-dimensional noise for a hash.", "vec4 grad4(float hash, vec4 scales) { return firebox_gradient(hash, scales); }"),
];
