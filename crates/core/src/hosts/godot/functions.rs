//! Functions that Godot has and GLSL ES 3.00 lacks. `T` stands for each float type.

/// Each entry defines all the overloads of one function.
pub const FUNCTIONS: [&str; 29] = [
    "T fma(T a, T b, T c) { return a * b + c; }",
    "T dFdxCoarse(T x) { return dFdx(x); }",
    "T dFdxFine(T x) { return dFdx(x); }",
    "T dFdyCoarse(T x) { return dFdy(x); }",
    "T dFdyFine(T x) { return dFdy(x); }",
    "T fwidthCoarse(T x) { return fwidth(x); }",
    "T fwidthFine(T x) { return fwidth(x); }",
    "uint packUnorm4x8(vec4 v) { uvec4 b = uvec4(round(clamp(v, 0.0, 1.0) * 255.0)) << uvec4(0, 8, 16, 24); return b.x | b.y | b.z | b.w; }",
    "vec4 unpackUnorm4x8(uint p) { return vec4(uvec4(p) >> uvec4(0, 8, 16, 24) & 255u) / 255.0; }",
    "uint packSnorm4x8(vec4 v) { uvec4 b = (uvec4(ivec4(round(clamp(v, -1.0, 1.0) * 127.0))) & 255u) << uvec4(0, 8, 16, 24); return b.x | b.y | b.z | b.w; }",
    "vec4 unpackSnorm4x8(uint p) { return max(vec4(ivec4(p) << ivec4(24, 16, 8, 0) >> 24) / 127.0, -1.0); }",
    "int bitCount(uint x) { int n = 0; for (; x != 0u; x &= x - 1u) n++; return n; } int bitCount(int x) { return bitCount(uint(x)); }",
    "int findLSB(uint x) { for (int n = 0; n < 32; n++) if ((x >> n & 1u) != 0u) return n; return -1; } int findLSB(int x) { return findLSB(uint(x)); }",
    "int findMSB(uint x) { int n = -1; for (; x != 0u; x >>= 1) n++; return n; } int findMSB(int x) { return findMSB(uint(x < 0 ? ~x : x)); }",
    "uint bitfieldReverse(uint x) { uint r = 0u; for (int n = 0; n < 32; n++) r = r << 1 | x >> n & 1u; return r; } int bitfieldReverse(int x) { return int(bitfieldReverse(uint(x))); }",
    "uint bitfieldExtract(uint x, int at, int bits) { return bits == 0 ? 0u : x << (32 - at - bits) >> (32 - bits); }
        int bitfieldExtract(int x, int at, int bits) { return bits == 0 ? 0 : x << (32 - at - bits) >> (32 - bits); }",
    "uint bitfieldInsert(uint x, uint part, int at, int bits) { uint mask = bits == 0 ? 0u : ~0u >> (32 - bits) << at; return x & ~mask | part << at & mask; }
        int bitfieldInsert(int x, int part, int at, int bits) { return int(bitfieldInsert(uint(x), uint(part), at, bits)); }",
    "uint uaddCarry(uint a, uint b, out uint carry) { carry = uint(a + b < a); return a + b; }",
    "uint usubBorrow(uint a, uint b, out uint borrow) { borrow = uint(a < b); return a - b; }",
    "void umulExtended(uint a, uint b, out uint high, out uint low) {
            uvec4 p = uvec4(a & 65535u, a >> 16, a & 65535u, a >> 16) * uvec4(uvec2(b & 65535u), uvec2(b >> 16));
            high = p.w + (p.y >> 16) + (p.z >> 16) + ((p.x >> 16) + (p.y & 65535u) + (p.z & 65535u) >> 16); low = a * b; }",
    "float ldexp(float x, int power) { return x * exp2(float(power)); }",
    "float frexp(float x, out int power) { power = x == 0.0 ? 0 : (floatBitsToInt(x) >> 23 & 255) - 126; return x * exp2(float(-power)); }",
    "vec4 textureGather(sampler2D image, vec2 uv, int channel) {
            vec2 size = vec2(textureSize(image, 0));
            vec4 at = (floor(uv * size - 0.5).xyxy + vec4(0.5, 0.5, 1.5, 1.5)) / size.xyxy;
            return vec4(textureLod(image, at.xw, 0.0)[channel], textureLod(image, at.zw, 0.0)[channel], textureLod(image, at.zy, 0.0)[channel], textureLod(image, at.xy, 0.0)[channel]); }
        vec4 textureGather(sampler2D image, vec2 uv) { return textureGather(image, uv, 0); }",
    "int textureQueryLevels(sampler2D image) { ivec2 size = textureSize(image, 0); return 1 + int(log2(float(max(size.x, size.y)))); }",
    // With no occluders, every point is as far from one as the field can say.
    "float texture_sdf(vec2 at) { return 16384.0; }",
    "vec2 texture_sdf_normal(vec2 at) { return vec2(0.0, 1.0); }",
    "vec2 screen_uv_to_sdf(vec2 uv) { return uv * firebox_size; }",
    "vec2 sdf_to_screen_uv(vec2 at) { return at / firebox_size; }",
    // In Godot 4 the screen's y runs down.
    "T firebox_dFdy(T x) { return -dFdy(x); }",
];

/// Gives the name that a definition or a declaration in GLSL declares.
pub fn declared_name(code: &str) -> &str {
    let heading = code.split(['(', '=']).next().unwrap_or_default();
    heading.split_whitespace().next_back().unwrap_or_default()
}
