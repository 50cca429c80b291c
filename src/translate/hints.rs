//! Advice for the compile errors that people meet most.

use std::collections::HashSet;

use crate::base::diagnostic::closest;
use crate::base::{Sources, Span};

/// Names that a misspelling may have been meant for, besides the shader's own.
const WELL_KNOWN: &str = "iTime iResolution iMouse iFrame u_time u_resolution u_mouse gl_FragColor gl_FragCoord \
    abs sign floor ceil fract mod min max clamp mix step smoothstep length distance dot cross normalize reflect refract \
    sin cos tan asin acos atan pow exp log sqrt texture texture2D";

const FROM_HLSL: [(&str, &str); 9] = [
    ("lerp", "mix"),
    ("frac", "fract"),
    ("fmod", "mod"),
    ("atan2", "atan"),
    ("saturate", "clamp(x, 0.0, 1.0)"),
    ("tex2D", "texture"),
    ("float2", "vec2"),
    ("float3", "vec3"),
    ("float4", "vec4"),
];

/// A hint for `message`. `back` holds the offending token, then all before it, nearest first.
pub fn hint(message: &str, back: &[(&str, Option<Span>)], sources: &Sources) -> Option<String> {
    let (&(token, span), earlier) = back.split_first()?;
    let says = |words: &str| message.contains(words);
    let is_unknown = says("undeclared") || says("no matching overloaded function");

    if let Some((_, glsl)) = FROM_HLSL
        .iter()
        .find(|(hlsl, _)| is_unknown && *hlsl == token)
    {
        return Some(format!("`{token}` is HLSL; GLSL has `{glsl}`"));
    }
    if is_unknown && token == "gl_FragColor" {
        return Some(
            "GLSL ES 3.00 has no `gl_FragColor`: declare `out vec4 color;` and write to that"
                .into(),
        );
    }
    if is_unknown {
        let words: HashSet<&str> = earlier
            .iter()
            .map(|(word, _)| *word)
            .chain(WELL_KNOWN.split_whitespace())
            .collect();
        if words.contains(token) && !says("undeclared") {
            return Some(
                "check the number and types of the arguments; `1` is an int, and `1.0` a float"
                    .into(),
            );
        }
        let names = words
            .into_iter()
            .filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_'));
        return closest(token, names).map(|likely| format!("did you mean `{likely}`?"));
    }
    if says("syntax error") {
        let (before, before_span) = earlier.first()?;
        let line = |span: Span| sources[span.file].line_number(span.range().start);
        let ended_line = line((*before_span)?);
        let is_open = !matches!(*before, ";" | "{" | "}" | ",");
        return (is_open && ended_line < line(span?))
            .then(|| format!("is a `;` missing at the end of line {ended_line}?"));
    }
    if (says("cannot convert") || says("wrong operand types")) && says(" int'") && says("float") {
        return Some(
            "GLSL ES never turns an int into a float: write `1.0` for `1`, or `float(i)`".into(),
        );
    }
    if says("Loop index") {
        return Some(
            "WebGL 1 needs constant loop bounds: loop to a constant, and `break` early".into(),
        );
    }
    let written = sources.text(span?);
    (written != token
        && written.starts_with(char::is_alphabetic)
        && !token.ends_with(written)
        && !token.starts_with('#'))
    .then(|| format!("this is in what `{written}` stands for"))
}
