//! A function that runs off its end gives zero in Chromium, and shaders have come to rely on it.

use crate::glsl::outline::Outline;
use crate::glsl::{Splices, Token, generated};

pub fn add_missing(tokens: &[Token], outline: &Outline, splices: &mut Splices) {
    for function in &outline.functions {
        let result = &tokens[function.range.start..function.name];
        let Some([_, statements @ .., close]) = function.body.clone().map(|body| &tokens[body])
        else {
            continue;
        };
        let last = statements
            .split_inclusive(|token| token.is_any(&[";", "{", "}"]))
            .next_back();
        // After a missing semicolon, the error must stay in the shader's own text.
        let may_run_off = last
            .is_some_and(|last| !last[0].is("return") && last[last.len() - 1].is_any(&[";", "}"]));
        // One that never returns anything is an error, which the compiler should still give.
        let returns_value = statements
            .windows(2)
            .any(|pair| pair[0].is("return") && !pair[1].is(";"));

        if may_run_off
            && returns_value
            && close.is("}")
            && !result.iter().any(|word| word.is_any(&["void", "const"]))
        {
            // ANGLE starts a local at zero, whatever its type.
            let fallback = [result, &generated("firebox_zero; return firebox_zero;")].concat();
            splices.insert(function.range.end - 1, fallback);
        }
    }
}
