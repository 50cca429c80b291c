//! Which macros decide what code there is.

use std::collections::HashSet;

use crate::{Lexed, Sources, Span, Token, TokenKind, lex};

/// Gives the numbers in every macro whose value an `#if` or an `#elif` may read, active or not.
pub fn tested_numbers(sources: &Sources) -> Vec<Span> {
    let lexed = |file| lex(&sources[file].text, file);
    let files: Vec<Lexed> = sources.ids().map(lexed).collect();
    let mut waiting: Vec<&Token> = Vec::new();
    let mut definitions: Vec<(&Token, &[Token])> = Vec::new();
    for line in files.iter().flat_map(Lexed::token_lines) {
        match line {
            [hash, kind, condition @ ..] if hash.is("#") && kind.is_any(&["if", "elif"]) => {
                waiting.extend(condition)
            }
            [hash, kind, name, body @ ..] if hash.is("#") && kind.is("define") => {
                definitions.push((name, body))
            }
            _ => {}
        }
    }
    let mut numbers = Vec::new();
    let mut seen = HashSet::new();
    while let Some(token) = waiting.pop() {
        if token.kind == TokenKind::Number {
            numbers.extend(token.span);
        } else if seen.insert(&token.text) {
            let named = definitions
                .iter()
                .filter(|(name, _)| name.text == token.text);
            waiting.extend(named.flat_map(|(_, body)| *body));
        }
    }
    numbers
}
