//! What each built-in function and variable does, for an editor to show.

use super::functions::FUNCTIONS;

/// A line is `names (parameters) what they do`.
const FUNCTION_HELP: &str = "\
radians (degrees) An angle in degrees, as radians.
degrees (radians) An angle in radians, as degrees.
sin (angle) The sine of an angle in radians: a wave from -1 to 1 that starts at 0.
cos (angle) The cosine of an angle in radians: a wave from -1 to 1 that starts at 1.
tan (angle) The tangent of an angle in radians.
asin (x) The angle from -π/2 to π/2 whose sine is `x`. Undefined outside -1 to 1.
acos (x) The angle from 0 to π whose cosine is `x`. Undefined outside -1 to 1.
atan (y x) The angle of the point (`x`, `y`), from -π to π. With one argument, the angle of that slope. Undefined at the origin.
sinh (x) The hyperbolic sine.
cosh (x) The hyperbolic cosine.
tanh (x) The hyperbolic tangent: an S from -1 to 1. Some GPUs overflow past 44.
asinh (x) The inverse of `sinh`.
acosh (x) The inverse of `cosh`. Undefined below 1.
atanh (x) The inverse of `tanh`. Undefined unless `x` is between -1 and 1.
pow (x y) `x` to the power `y`. Undefined for a negative `x`, whatever the power.
exp (x) e to the power `x`.
exp2 (x) 2 to the power `x`.
log (x) The natural logarithm. Undefined unless `x` is above 0.
log2 (x) The logarithm to base 2. Undefined unless `x` is above 0.
sqrt (x) The square root. Undefined below 0.
inversesqrt (x) One over the square root. Undefined unless `x` is above 0.
abs (x) `x` without its sign.
sign (x) -1, 0 or 1, by the sign of `x`.
floor (x) The nearest whole number that is not above `x`.
ceil (x) The nearest whole number that is not below `x`.
trunc (x) `x` without its fraction, so rounded towards 0.
round (x) The nearest whole number. GPUs differ in which way a half goes.
roundEven (x) The nearest whole number. A half goes to the even one.
fract (x) `x - floor(x)`: a ramp from 0 to 1 that repeats.
mod (x y) `x - y * floor(x / y)`, which has the sign of `y`. Undefined if `y` is 0.
modf (x whole) The fraction of `x`. Its whole part is written to `whole`. Both have the sign of `x`.
min (x y) The lesser of the two.
max (x y) The greater of the two.
clamp (x low high) `x`, kept between `low` and `high`. Undefined if `low` is above `high`.
mix (from to amount) A blend that is `from` at 0 and `to` at 1, and goes on past both. Bools choose without blending.
step (edge x) 0 where `x` is below `edge`, and otherwise 1.
smoothstep (low high x) 0 up to `low`, 1 from `high`, and a smooth S between them. Undefined if the edges are equal.
isnan (x) Whether `x` is not a number. Some drivers always say no.
isinf (x) Whether `x` is infinite.
fma (a b c) `a * b + c`, perhaps rounded only once.
frexp (x exponent) Splits `x` into a fraction from 0.5 to 1, and a power of two that is written to `exponent`.
ldexp (x exponent) `x` times 2 to the power `exponent`.
floatBitsToInt floatBitsToUint (x) The bits of a float, as an integer.
intBitsToFloat uintBitsToFloat (bits) The float that has these bits.
packUnorm2x16 packUnorm4x8 (v) Packs components from 0 to 1 into one integer, with the first in the lowest bits.
packSnorm2x16 packSnorm4x8 (v) Packs components from -1 to 1 into one integer, with the first in the lowest bits.
packHalf2x16 (v) Packs two floats of 16 bits into one integer, with the first in the lowest bits.
packDouble2x32 (v) The double that has these bits, with the low ones first.
unpackUnorm2x16 unpackUnorm4x8 (bits) Unpacks components from 0 to 1, the first from the lowest bits.
unpackSnorm2x16 unpackSnorm4x8 (bits) Unpacks components from -1 to 1, the first from the lowest bits.
unpackHalf2x16 (bits) Unpacks two floats of 16 bits, the first from the lowest bits.
unpackDouble2x32 (x) The bits of a double, with the low ones first.
length (v) How long a vector is.
distance (a b) How far apart two points are.
dot (a b) The sum of the components' products. For unit vectors, that is the cosine of the angle between them.
cross (a b) A vector at right angles to both, as long as the area that they span.
normalize (v) The vector of length 1 that points the same way. Undefined for one of no length.
faceforward (normal incident reference) `normal` if `incident` points against `reference`, and otherwise `-normal`.
reflect (incident normal) The direction after a bounce off a surface. `normal` must have length 1.
refract (incident normal ratio) The direction after passing through a surface, for a ratio of refractive indices. It is zero if the ray is reflected.
matrixCompMult (a b) Multiplies two matrices element by element, which `*` does not.
outerProduct (column row) The matrix whose columns are `column` times each component of `row`.
transpose (m) The matrix with its rows as columns. For a rotation, that is its inverse.
determinant (m) The factor by which a matrix scales areas or volumes.
inverse (m) The matrix that undoes `m`. Undefined if there is none.
lessThan (a b) `a < b`, for each component.
lessThanEqual (a b) `a <= b`, for each component.
greaterThan (a b) `a > b`, for each component.
greaterThanEqual (a b) `a >= b`, for each component.
equal (a b) `a == b`, for each component.
notEqual (a b) `a != b`, for each component.
any (v) Whether any component is true.
all (v) Whether every component is true.
not (v) The opposite of each component.
uaddCarry (a b carry) `a + b`. `carry` is set to 1 if that overflows.
usubBorrow (a b borrow) `a - b`. `borrow` is set to 1 if that goes below 0.
umulExtended imulExtended (a b high low) Writes the high and the low 32 bits of `a * b`.
bitfieldExtract (value offset bits) So many `bits` of `value`, from `offset` upwards.
bitfieldInsert (base insert offset bits) `base`, with so many `bits` of `insert` put in at `offset`.
bitfieldReverse (value) The bits in the opposite order.
bitCount (value) How many bits are 1.
findLSB (value) The position of the lowest bit that is 1, or -1 if there is none.
findMSB (value) The position of the highest bit that differs from the sign, or -1 if there is none.
noise1 noise2 noise3 noise4 (p) Noise of old desktop GLSL. Most drivers give 0, so write your own.
dFdx dFdxFine dFdxCoarse (x) How much `x` changes from this pixel to the next across.
dFdy dFdyFine dFdyCoarse (x) How much `x` changes from this pixel to the next up.
fwidth fwidthFine fwidthCoarse (x) `abs(dFdx(x)) + abs(dFdy(x))`: about how much `x` changes in one pixel, for soft edges.
interpolateAtCentroid (input) An input's value in the middle of the covered part of the pixel.
interpolateAtSample (input sample) An input's value at one sample of the pixel.
interpolateAtOffset (input offset) An input's value at an offset from the pixel's centre.
textureSize (sampler level) The size of a level of a texture, in texels.
textureQueryLod (sampler at) The mipmap level that a lookup would use, and the level of detail before clamping.
textureQueryLevels (sampler) How many mipmap levels a texture has.
texture texture1D texture2D texture2DRect texture3D textureCube (sampler at bias) The filtered colour of a texture at a coordinate, or of a cube map in a direction.
textureProj texture2DProj (sampler at bias) As `texture`, after dividing the coordinate by its last component.
textureLod texture2DLod texture2DLodEXT texture3DLod textureCubeLod textureCubeLodEXT (sampler at level) As `texture`, from a given mipmap level. It is safe in loops and branches.
textureProjLod texture2DProjLod texture2DProjLodEXT (sampler at level) As `textureProj`, from a given mipmap level.
textureOffset (sampler at offset bias) As `texture`, moved by a constant number of texels.
textureProjOffset (sampler at offset bias) As `textureProj`, moved by a constant number of texels.
textureLodOffset (sampler at level offset) As `textureLod`, moved by a constant number of texels.
textureProjLodOffset (sampler at level offset) As `textureProjLod`, moved by a constant number of texels.
textureGrad texture2DGradEXT textureCubeGradEXT (sampler at across up) As `texture`, given how the coordinate changes from pixel to pixel.
textureProjGrad texture2DProjGradEXT (sampler at across up) As `textureProj`, given how the coordinate changes from pixel to pixel.
textureGradOffset (sampler at across up offset) As `textureGrad`, moved by a constant number of texels.
textureProjGradOffset (sampler at across up offset) As `textureProjGrad`, moved by a constant number of texels.
texelFetch (sampler texel level) One texel by its whole coordinates, with no filtering or wrapping.
texelFetchOffset (sampler texel level offset) As `texelFetch`, moved by a constant number of texels.
textureGather (sampler at channel) One channel of each of the four texels that filtering would blend.
textureGatherOffset (sampler at offset channel) As `textureGather`, moved by a constant number of texels.
shadow2D (sampler at bias) Compares the third coordinate with a depth texture.
imageSize (image) The size of an image, in texels.
imageLoad (image texel) Reads one texel of an image.
imageStore (image texel value) Writes one texel of an image.";

/// These are the built-in variables that an editor explains, each with what it holds.
pub const VARIABLE_HELP: [(&str, &str); 7] = [
    (
        "gl_FragCoord",
        "The centre of this pixel, in pixels from the bottom left, in x and y.",
    ),
    (
        "gl_FragColor",
        "The pixel's colour. GLSL ES 3.00 and later declare an `out vec4` instead.",
    ),
    (
        "gl_FragData",
        "The pixel's colour for each target. firebox shows the first.",
    ),
    (
        "gl_FragDepth",
        "The pixel's depth. firebox has no depth buffer.",
    ),
    ("gl_FrontFacing", "Whether the triangle faces the viewer."),
    (
        "gl_PointCoord",
        "The place within a point sprite, from 0 to 1.",
    ),
    ("gl_Position", "A vertex's place in clip space."),
];

/// A `FunctionHelp` is what an editor shows for one built-in function.
pub struct FunctionHelp {
    /// Each form is the type of the result, and each parameter with its type.
    /// `genType` is a float or any vector of floats.
    pub forms: Vec<(String, Vec<String>)>,
    pub text: &'static str,
}

/// Gives the name of every built-in function.
pub fn function_names() -> impl Iterator<Item = &'static str> {
    help_lines().flat_map(|(names, ..)| names.split(' '))
}

fn help_lines() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    FUNCTION_HELP.lines().filter_map(|line| {
        let (names, rest) = line.split_once(" (")?;
        rest.split_once(") ")
            .map(|(parameters, text)| (names, parameters, text))
    })
}

/// Gives the help for the built-in function called `name`.
pub fn function_help(name: &str) -> Option<FunctionHelp> {
    let has_name = |names: &str| names.split(' ').any(|each| each == name);
    let (_, parameters, text) = help_lines().find(|(names, ..)| has_name(names))?;
    // The first row has the forms that are most used.
    let (_, scalars, patterns) = FUNCTIONS.iter().find(|(names, ..)| has_name(names))?;
    let form = |pattern: &str| {
        let mut types = pattern
            .split_whitespace()
            .map(|word| type_name(word.trim_end_matches('?'), scalars));
        let result = types.next().unwrap_or_default();
        let declared = types
            .zip(parameters.split(' '))
            .map(|(type_name, name)| format!("{type_name} {name}"));
        (result, declared.collect())
    };
    Some(FunctionHelp {
        forms: patterns.split('|').map(form).collect(),
        text,
    })
}

/// Spells a word of the table of functions as GLSL's specification would, for the first of `scalars`.
fn type_name(word: &str, scalars: &str) -> String {
    let (generic, scalar, vector) = match scalars.as_bytes()[0] {
        b'i' => ("genIType", "int", "ivec"),
        b'u' => ("genUType", "uint", "uvec"),
        b'b' => ("genBType", "bool", "bvec"),
        _ => ("genType", "float", "vec"),
    };
    let name = match word {
        "T" => generic,
        "S" => scalar,
        "V" | "C" | "R" => vector,
        "F" => "genType",
        "I" => "genIType",
        "U" => "genUType",
        "B" => "genBType",
        "M" | "W" | "Q" => "mat",
        name => name.strip_prefix('g').unwrap_or(name),
    };
    name.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_function_has_help_that_names_each_parameter() {
        for (names, _, patterns) in FUNCTIONS {
            for name in names.split(' ') {
                let help = function_help(name).unwrap_or_else(|| panic!("`{name}` has no help"));
                let named = help.forms.iter().map(|(_, parameters)| parameters.len());
                let counts = patterns
                    .split('|')
                    .map(|each| each.split_whitespace().count() - 1);
                assert!(named.max() >= counts.max(), "{name}");
            }
        }
    }
}
