//! Advice for the compile errors that people meet most.

use std::collections::HashSet;

use firebox_glsl::diagnostic::{Code, Diagnostic, closest};
use firebox_glsl::{Sources, Span};

/// A misspelling may have been meant for one of these names, besides the shader's own.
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

/// A `ListedToken` is one line of a listing, with the place where it was written.
type ListedToken<'a> = (&'a str, Option<Span>);

/// Adds any hint and fix to `diagnostic`, which the compiler worded as `message`.
/// `back` holds the offending token, and then all before it, the nearest first.
pub fn advise(
    diagnostic: Diagnostic,
    message: &str,
    back: &[ListedToken<'_>],
    sources: &Sources,
) -> Diagnostic {
    let Some((&(token, span), earlier)) = back.split_first() else {
        return diagnostic;
    };
    match diagnostic.code {
        Code::UnknownName | Code::NoMatchingCall => about_name(diagnostic, token, earlier),
        Code::SyntaxError => match unended_line(span, earlier, sources) {
            Some((last, line)) => diagnostic
                .hint(format!("is a `;` missing at the end of line {line}?"))
                .fix("Add the `;`", last.after(), ";"),
            None => diagnostic,
        },
        Code::TypeMismatch if message.contains(" int'") && message.contains("float") => diagnostic
            .hint("GLSL ES never turns an int into a float: write `1.0` for `1`, or `float(i)`"),
        _ if message.contains("Loop index") => diagnostic
            .hint("WebGL 1 needs constant loop bounds: loop to a constant, and `break` early"),
        _ => match span.map(|span| sources.text(span)) {
            Some(written) if is_macro_for(written, token) => {
                diagnostic.hint(format!("this is in what `{written}` stands for"))
            }
            _ => diagnostic,
        },
    }
}

fn about_name(diagnostic: Diagnostic, name: &str, earlier: &[ListedToken<'_>]) -> Diagnostic {
    if let Some((_, glsl)) = FROM_HLSL.iter().find(|(hlsl, _)| *hlsl == name) {
        let hinted = diagnostic.hint(format!("`{name}` is HLSL; GLSL has `{glsl}`"));
        // Only a name can take the place of a name.
        return match glsl.contains('(') {
            true => hinted,
            false => hinted.respell(name, glsl),
        };
    }
    if name == "gl_FragColor" {
        return diagnostic.hint(
            "GLSL ES 3.00 has no `gl_FragColor`: declare `out vec4 color;` and write to that",
        );
    }
    let mut words: HashSet<&str> = WELL_KNOWN.split_whitespace().collect();
    words.extend(earlier.iter().map(|(word, _)| *word));
    if words.contains(name) && diagnostic.code == Code::NoMatchingCall {
        return diagnostic
            .hint("check the number and types of the arguments; `1` is an int, and `1.0` a float");
    }
    words.retain(|word| word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_'));
    match closest(name, words) {
        Some(likely) => diagnostic.suggest(name, likely),
        None => diagnostic,
    }
}

/// Finds the token before `span` and the number of its line, if it ends an earlier line but no statement.
fn unended_line(
    span: Option<Span>,
    earlier: &[ListedToken<'_>],
    sources: &Sources,
) -> Option<(Span, usize)> {
    let &(text, last) = earlier.first()?;
    let last = last?;
    let line = |span: Span| sources[span.file].line_number(span.range().start);
    let is_open = !matches!(text, ";" | "{" | "}" | ",");
    (is_open && line(last) < line(span?)).then_some((last, line(last)))
}

fn is_macro_for(written: &str, token: &str) -> bool {
    written.starts_with(char::is_alphabetic) && !token.ends_with(written) && !token.starts_with('#')
}
