//! Lets a file with no include guard be included twice.
//!
//! Some hosts include a file once, and others each time, which authors use for templates. A global
//! declaration that comes again, word for word and from the same place, is never wanted under
//! either rule. So it is dropped, and everything else stays.

use std::collections::HashSet;

use crate::token::Token;

/// Gives `tokens` with only the first copy of each global declaration.
pub(super) fn without_repeated_declarations(tokens: &[Token]) -> Vec<Token> {
    let mut kept = Vec::with_capacity(tokens.len());
    let mut seen = HashSet::new();
    let mut rest = tokens;
    while !rest.is_empty() {
        let (declaration, after) = rest.split_at(declaration_length(rest));
        let identity = declaration.iter().map(|token| (token.span, &token.text));
        if seen.insert(identity.collect::<Vec<_>>()) {
            kept.extend_from_slice(declaration);
        }
        rest = after;
    }
    kept
}

/// Counts the tokens up to the first semicolon outside brackets, or to the end of a function's body.
fn declaration_length(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let mut is_function = false;
    for (index, token) in tokens.iter().enumerate() {
        is_function |= depth == 0 && token.is("{") && index > 0 && tokens[index - 1].is(")");
        depth += token.nesting();
        if depth <= 0 && (token.is(";") || (is_function && token.is("}"))) {
            return index + 1;
        }
    }
    tokens.len()
}
