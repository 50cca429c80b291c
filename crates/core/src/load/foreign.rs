//! Names the language of a shader that did not load because it is not GLSL.

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::{FileId, Token};

use crate::files::Reader;

const PORT: &str = "firebox runs GLSL and Godot's language, so port it first";

/// Each row says what a file is and what to do about it, and has runs of tokens that only such a file has.
const LANGUAGES: [(&str, &str, &[&str]); 5] = [
    (
        "needs glslify, which firebox does not run",
        "write `#include \"FILE\"` in its place, or open what glslify makes of the file",
        &["glslify : * = require"],
    ),
    (
        "is WGSL",
        PORT,
        &[
            "@ fragment",
            "@ vertex",
            "@ compute",
            "@ group (",
            "vec4 < f32 >",
            "- > vec4f",
        ],
    ),
    (
        "is in Metal's shading language",
        PORT,
        &["metal_stdlib", "using namespace metal", "[ [ stage_in"],
    ),
    (
        "is Unity's ShaderLab, with HLSL inside",
        PORT,
        &["CGPROGRAM", "HLSLPROGRAM", "SubShader {"],
    ),
    (
        "is HLSL",
        PORT,
        &[
            ": SV_Target",
            ": SV_TARGET",
            ": SV_Target0",
            ": SV_Position",
            ": SV_POSITION",
            ": TEXCOORD0",
            ": TEXCOORD",
            "cbuffer * {",
            ": register (",
            "float4 main (",
        ],
    ),
];

/// Gives an error to show in place of the compiler's, which would be about some small part of the syntax.
pub(super) fn explain(reader: &mut Reader, file: FileId) -> Option<Diagnostic> {
    let lexed = reader.lexed(file);
    // Code that serves several languages keeps the others under conditionals.
    let lines = lexed.lines_and_conditions();
    let always = lines.filter(|(_, is_conditional)| !is_conditional);
    let tokens: Vec<&Token> = always.flat_map(|(line, _)| line).collect();
    let find = |sign: &&str| {
        let words: Vec<&str> = sign.split(' ').collect();
        let fits = |(token, word): (&&Token, &&str)| *word == "*" || token.is(word);
        let is_sign = |run: &&[&Token]| run.iter().zip(&words).all(fits);
        tokens.windows(words.len()).find(is_sign)?[0].span
    };
    LANGUAGES.iter().find_map(|(what, hint, signs)| {
        let span = signs.iter().find_map(find)?;
        let message = format!("this shader {what}");
        let error = reader.error(Code::OtherLanguage, Some(span), message);
        Some(error.hint(*hint))
    })
}
