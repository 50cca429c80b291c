//! The words that HLSL and the engines keep for themselves.

use std::collections::HashSet;

use super::{HlslHome, flow};
use crate::lower::{Naming, settle_names};
use crate::module::Module;

const KEYWORDS: &str = "AppendStructuredBuffer BlendState Buffer ByteAddressBuffer CompileShader ComputeShader \
    ConstantBuffer ConsumeStructuredBuffer DepthStencilState DepthStencilView DomainShader GeometryShader HullShader \
    InputPatch LineStream NULL OutputPatch PixelShader PointStream RasterizerState RayDesc RayQuery RenderTargetView \
    SamplerComparisonState SamplerState StructuredBuffer Texture TriangleStream VertexShader alignas alignof asm \
    asm_fragment auto break case catch cbuffer centroid char class column_major compile compile_fragment const \
    const_cast constexpr continue decltype default delete discard do dynamic_cast else enum explicit export extern false \
    for friend fxgroup globallycoherent goto groupshared if in indices inline inout interface line lineadj linear \
    long matrix mutable namespace new nointerpolation noperspective nullptr operator out packoffset payload pixelfragment \
    point precise primitives private protected public register reinterpret_cast return row_major sample sampler \
    sampler_state shared short signed sizeof snorm stateblock stateblock_state static static_cast string struct switch \
    tbuffer technique10 technique11 template texture this throw triangle triangleadj true try typedef typeid \
    typename typeof uniform union unorm unsigned using vector vertexfragment vertices virtual void volatile while";

/// FXC takes these for keywords in any case.
const KEYWORDS_IN_ANY_CASE: &str = "asm decl pass pixelshader technique vertexshader";

const FUNCTIONS: &str = "abort abs acos all and any asdouble asfloat asin asint asuint atan atan2 ceil clamp clip cos cosh \
    countbits cross ddx ddx_coarse ddx_fine ddy ddy_coarse ddy_fine degrees determinant distance dot dst errorf exp \
    exp2 f16tof32 f32tof16 faceforward firstbithigh firstbitlow floor fma fmod frac frexp fwidth isfinite isinf isnan \
    ldexp length lerp lit log log10 log2 mad max min modf msad4 mul noise normalize or pow printf radians rcp reflect \
    refract reversebits round rsqrt saturate select sign sin sincos sinh smoothstep sqrt step tan tanh transpose trunc";

/// Each of these is also a type with a size after it, such as `half3` or `half3x3`.
const SCALARS: &str = "bool double dword fixed float float16_t float32_t float64_t half int int16_t int32_t int64_t \
    min10float min12int min16float min16int min16uint real uint uint16_t uint32_t uint64_t MaterialFloat";

/// Types and functions for textures start with these.
const TEXTURE_STARTS: &str = "RWTexture Texture1D Texture2D Texture3D TextureCube sampler1D sampler2D sampler3D \
    samplerCUBE samplerRECT tex1D tex2D tex3D texCUBE texRECT texture1D texture2D texture3D textureCube";

/// The engines' macros and globals start with these.
const ENGINE_STARTS: &str = "CBUFFER_ COMPILER_ FLT_ HALF_M MATERIAL_ REAL_ SAMPLE_DEPTH SAMPLE_TEXTURE SHADER_ SV_ \
    TEXTURE2D TEXTURE3D TEXTURECUBE UNITY_ Unity unity_";

/// These are macros of Unity's render pipelines, and the result of the function for Shader Graph.
const INCLUDE_WORDS: &str = "DEFAULT_SPECULAR_VALUE FOUR_PI HALF_EPS HALF_PI INT_MAX INV_FOUR_PI INV_HALF_PI INV_PI INV_SQRT2 INV_TWO_PI \
    LOG2_E Out PI PI_DIV_FOUR SAMPLER TWO_PI UINT_MAX";

/// `UnityCG.cginc` declares these, or the code round the shader's own does.
const UNITY_WORDS: &str = "Attributes COLOR COLOR0 COLOR1 COLOR2 COLOR3 COLOR4 COLOR5 COLOR6 COLOR7 ComputeScreenPos \
    DecodeFloatRG DecodeFloatRGBA DecodeHDR EncodeFloatRG EncodeFloatRGBA FOGC GammaToLinearSpace \
    GammaToLinearSpaceExact IN IsGammaSpace Linear01Depth LinearEyeDepth LinearRgbToLuminance LinearToGammaSpace \
    LinearToGammaSpaceExact Luminance OUT ParallaxOffset UnpackNormal VFACE VPOS Varyings WPOS frag vert";

/// Unreal's materials declare these, or the code round the shader's own does.
const UNREAL_WORDS: &str = "BRANCH FLATTEN Functions HALF_PI ISOLATE LOOP Material Out PI POW_CLAMP Parameters Primitive \
    ResolvedView UNROLL View functions";

/// Gives everything in `module` a name that means nothing else in `home`.
pub fn settle(module: &mut Module, home: HlslHome) {
    let own = match home {
        HlslHome::Include => INCLUDE_WORDS,
        HlslHome::Unity => UNITY_WORDS,
        HlslHome::Unreal => UNREAL_WORDS,
    };
    let words: HashSet<&str> = [KEYWORDS, FUNCTIONS, own]
        .into_iter()
        .flat_map(str::split_whitespace)
        .collect();
    let starts: Vec<&str> = [TEXTURE_STARTS, ENGINE_STARTS]
        .into_iter()
        .flat_map(str::split_whitespace)
        .collect();
    let is_reserved = |word: &str| {
        let is_marked = word
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .ends_with('_');
        words.contains(word)
            || is_numeric_type(word)
            || word.ends_with("Sampler")
            || KEYWORDS_IN_ANY_CASE
                .split(' ')
                .any(|each| each.eq_ignore_ascii_case(word))
            || (!is_marked && starts.iter().any(|start| word.starts_with(start)))
    };
    settle_names(
        module,
        &Naming {
            is_reserved: &is_reserved,
            may_hide_globals: true,
        },
    );
    flow::scope_counters(module);
}

fn is_numeric_type(word: &str) -> bool {
    let mut sizes = SCALARS
        .split(' ')
        .filter_map(|scalar| word.strip_prefix(scalar));
    sizes.any(|size| {
        matches!(
            size.as_bytes(),
            [] | [b'1'..=b'4'] | [b'1'..=b'4', b'x', b'1'..=b'4']
        )
    })
}
