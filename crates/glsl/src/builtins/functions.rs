//! The table of built-in functions.
//!
//! A row has names, the scalars that it is generic over (`f`loat, `d`ouble, `i`nt, `u`int, `b`ool),
//! and signatures. A signature is the result and then the parameters, each a type's name or one of:
//!
//! | | |
//! |---|---|
//! | `T`, `S` | A scalar or vector of the row's scalar, and that scalar alone |
//! | `V` | As `T`, but only a vector |
//! | `F`, `I`, `U`, `B` | Floats, ints, uints or bools, as many as in `T` |
//! | `M`, `W`, `Q` | A matrix, its transpose, and a square matrix |
//! | `C`, `R` | A column of `M`, and a row |
//! | `gvec4`, `gsampler2D` | The type with the row's prefix: none, `i` or `u` |
//!
//! A parameter that ends in `?` may be left out, with those after it.

/// A `FunctionRow` holds names, the letters of their scalars, and their signatures.
pub(super) type FunctionRow = (&'static str, &'static str, &'static str);

/// These are the built-in functions of every version of GLSL.
#[rustfmt::skip]
pub(super) const FUNCTIONS: &[FunctionRow] = &[
    ("radians degrees sin cos tan asin acos sinh cosh tanh asinh acosh atanh exp log exp2 log2", "f", "T T"),
    ("dFdx dFdy fwidth dFdxFine dFdyFine fwidthFine dFdxCoarse dFdyCoarse fwidthCoarse", "f", "T T"),
    ("interpolateAtCentroid", "f", "T T"),
    ("interpolateAtSample", "f", "T T int"),
    ("interpolateAtOffset", "f", "T T vec2"),
    ("atan", "f", "T T T?"),
    ("pow", "f", "T T T"),
    ("sqrt inversesqrt floor trunc round roundEven ceil fract normalize", "fd", "T T"),
    ("abs sign", "fid", "T T"),
    ("mod", "fd", "T T T | T T S"),
    ("modf reflect", "fd", "T T T"),
    ("min max", "fiud", "T T T | T T S"),
    ("clamp", "fiud", "T T T T | T T S S"),
    ("mix", "fd", "T T T T | T T T S | T T T B"),
    ("mix", "iub", "T T T B"),
    ("step", "fd", "T T T | T S T"),
    ("smoothstep", "fd", "T T T T | T S S T"),
    ("isnan isinf", "fd", "B T"),
    ("fma faceforward", "fd", "T T T T"),
    ("frexp ldexp", "fd", "T T I"),
    ("floatBitsToInt", "f", "I T"),
    ("floatBitsToUint", "f", "U T"),
    ("intBitsToFloat", "i", "F T"),
    ("uintBitsToFloat", "u", "F T"),
    ("packUnorm2x16 packSnorm2x16 packHalf2x16", "f", "uint vec2"),
    ("packUnorm4x8 packSnorm4x8", "f", "uint vec4"),
    ("unpackUnorm2x16 unpackSnorm2x16 unpackHalf2x16", "f", "vec2 uint"),
    ("unpackUnorm4x8 unpackSnorm4x8", "f", "vec4 uint"),
    ("packDouble2x32", "d", "double uvec2"),
    ("unpackDouble2x32", "d", "uvec2 double"),
    ("length", "fd", "S T"),
    ("distance dot", "fd", "S T T"),
    ("cross", "fd", "gvec3 gvec3 gvec3"),
    ("refract", "fd", "T T T S"),
    ("matrixCompMult", "fd", "M M M"),
    ("outerProduct", "fd", "M C R"),
    ("transpose", "fd", "W M"),
    ("determinant", "fd", "S Q"),
    ("inverse", "fd", "Q Q"),
    ("lessThan lessThanEqual greaterThan greaterThanEqual", "fiud", "B V V"),
    ("equal notEqual", "fiubd", "B V V"),
    ("any all", "b", "S V"),
    ("not", "b", "V V"),
    ("uaddCarry usubBorrow", "u", "T T T T"),
    ("umulExtended", "u", "void T T T T"),
    ("imulExtended", "i", "void T T T T"),
    ("bitfieldExtract", "iu", "T T int int"),
    ("bitfieldInsert", "iu", "T T T int int"),
    ("bitfieldReverse", "iu", "T T"),
    ("bitCount findLSB findMSB", "iu", "I T"),
    ("noise1", "f", "float T"),
    ("noise2", "f", "vec2 T"),
    ("noise3", "f", "vec3 T"),
    ("noise4", "f", "vec4 T"),

    ("textureSize", "fiu", "int gsampler1D int | ivec2 gsampler2D int | ivec3 gsampler3D int | ivec2 gsamplerCube int \
        | ivec2 gsampler1DArray int | ivec3 gsampler2DArray int | ivec3 gsamplerCubeArray int | ivec2 gsampler2DRect \
        | int gsamplerBuffer | ivec2 gsampler2DMS | ivec3 gsampler2DMSArray"),
    ("textureSize", "f", "ivec2 sampler2DShadow int | ivec2 samplerCubeShadow int | ivec3 sampler2DArrayShadow int"),
    ("textureQueryLod", "fiu", "vec2 gsampler1D float | vec2 gsampler2D vec2 | vec2 gsampler3D vec3 \
        | vec2 gsamplerCube vec3 | vec2 gsampler2DArray vec2"),
    ("textureQueryLevels", "fiu", "int gsampler1D | int gsampler2D | int gsampler3D | int gsamplerCube | int gsampler2DArray"),
    ("texture", "fiu", "gvec4 gsampler2D vec2 float? | gvec4 gsampler3D vec3 float? | gvec4 gsamplerCube vec3 float? \
        | gvec4 gsampler2DArray vec3 float? | gvec4 gsampler1D float float? | gvec4 gsampler1DArray vec2 float? \
        | gvec4 gsamplerCubeArray vec4 float? | gvec4 gsampler2DRect vec2"),
    ("texture", "f", "float sampler2DShadow vec3 float? | float samplerCubeShadow vec4 float? \
        | float sampler2DArrayShadow vec4 | vec4 samplerExternalOES vec2"),
    ("textureProj", "fiu", "gvec4 gsampler2D vec3 float? | gvec4 gsampler2D vec4 float? | gvec4 gsampler3D vec4 float? \
        | gvec4 gsampler1D vec2 float? | gvec4 gsampler1D vec4 float?"),
    ("textureProj", "f", "float sampler2DShadow vec4 float?"),
    ("textureLod", "fiu", "gvec4 gsampler2D vec2 float | gvec4 gsampler3D vec3 float | gvec4 gsamplerCube vec3 float \
        | gvec4 gsampler2DArray vec3 float | gvec4 gsampler1D float float | gvec4 gsamplerCubeArray vec4 float"),
    ("textureLod", "f", "float sampler2DShadow vec3 float"),
    ("textureOffset", "fiu", "gvec4 gsampler2D vec2 ivec2 float? | gvec4 gsampler3D vec3 ivec3 float? \
        | gvec4 gsampler2DArray vec3 ivec2 float? | gvec4 gsampler1D float int float?"),
    ("textureOffset", "f", "float sampler2DShadow vec3 ivec2 float?"),
    ("texelFetch", "fiu", "gvec4 gsampler2D ivec2 int | gvec4 gsampler3D ivec3 int | gvec4 gsampler2DArray ivec3 int \
        | gvec4 gsampler1D int int | gvec4 gsampler2DRect ivec2 | gvec4 gsamplerBuffer int | gvec4 gsampler2DMS ivec2 int"),
    ("texelFetchOffset", "fiu", "gvec4 gsampler2D ivec2 int ivec2 | gvec4 gsampler3D ivec3 int ivec3 \
        | gvec4 gsampler2DArray ivec3 int ivec2 | gvec4 gsampler1D int int int"),
    ("textureProjOffset", "fiu", "gvec4 gsampler2D vec3 ivec2 float? | gvec4 gsampler2D vec4 ivec2 float? \
        | gvec4 gsampler3D vec4 ivec3 float?"),
    ("textureLodOffset", "fiu", "gvec4 gsampler2D vec2 float ivec2 | gvec4 gsampler3D vec3 float ivec3 \
        | gvec4 gsampler2DArray vec3 float ivec2"),
    ("textureProjLod", "fiu", "gvec4 gsampler2D vec3 float | gvec4 gsampler2D vec4 float | gvec4 gsampler3D vec4 float"),
    ("textureProjLodOffset", "fiu", "gvec4 gsampler2D vec3 float ivec2 | gvec4 gsampler2D vec4 float ivec2 \
        | gvec4 gsampler3D vec4 float ivec3"),
    ("textureGrad", "fiu", "gvec4 gsampler2D vec2 vec2 vec2 | gvec4 gsampler3D vec3 vec3 vec3 \
        | gvec4 gsamplerCube vec3 vec3 vec3 | gvec4 gsampler2DArray vec3 vec2 vec2 | gvec4 gsampler1D float float float"),
    ("textureGrad", "f", "float sampler2DShadow vec3 vec2 vec2 | float samplerCubeShadow vec4 vec3 vec3"),
    ("textureGradOffset", "fiu", "gvec4 gsampler2D vec2 vec2 vec2 ivec2 | gvec4 gsampler3D vec3 vec3 vec3 ivec3 \
        | gvec4 gsampler2DArray vec3 vec2 vec2 ivec2"),
    ("textureProjGrad", "fiu", "gvec4 gsampler2D vec3 vec2 vec2 | gvec4 gsampler2D vec4 vec2 vec2 \
        | gvec4 gsampler3D vec4 vec3 vec3"),
    ("textureProjGradOffset", "fiu", "gvec4 gsampler2D vec3 vec2 vec2 ivec2 | gvec4 gsampler2D vec4 vec2 vec2 ivec2 \
        | gvec4 gsampler3D vec4 vec3 vec3 ivec3"),
    ("textureGather", "fiu", "gvec4 gsampler2D vec2 int? | gvec4 gsampler2DArray vec3 int? | gvec4 gsamplerCube vec3 int?"),
    ("textureGatherOffset", "fiu", "gvec4 gsampler2D vec2 ivec2 int? | gvec4 gsampler2DArray vec3 ivec2 int?"),
    ("imageSize", "fiu", "ivec2 gimage2D | ivec3 gimage3D"),
    ("imageLoad", "fiu", "gvec4 gimage2D ivec2 | gvec4 gimage3D ivec3"),
    ("imageStore", "fiu", "void gimage2D ivec2 gvec4 | void gimage3D ivec3 gvec4"),

    ("texture1D", "f", "vec4 sampler1D float float?"),
    ("texture2D", "f", "vec4 sampler2D vec2 float?"),
    ("texture2DRect", "f", "vec4 sampler2DRect vec2"),
    ("texture3D", "f", "vec4 sampler3D vec3 float?"),
    ("textureCube", "f", "vec4 samplerCube vec3 float?"),
    ("texture2DProj", "f", "vec4 sampler2D vec3 float? | vec4 sampler2D vec4 float?"),
    ("texture2DLod texture2DLodEXT", "f", "vec4 sampler2D vec2 float"),
    ("texture3DLod", "f", "vec4 sampler3D vec3 float"),
    ("textureCubeLod textureCubeLodEXT", "f", "vec4 samplerCube vec3 float"),
    ("texture2DProjLod texture2DProjLodEXT", "f", "vec4 sampler2D vec3 float | vec4 sampler2D vec4 float"),
    ("texture2DGradEXT", "f", "vec4 sampler2D vec2 vec2 vec2"),
    ("textureCubeGradEXT", "f", "vec4 samplerCube vec3 vec3 vec3"),
    ("texture2DProjGradEXT", "f", "vec4 sampler2D vec3 vec2 vec2 | vec4 sampler2D vec4 vec2 vec2"),
    ("shadow2D", "f", "vec4 sampler2DShadow vec3 float?"),
];
