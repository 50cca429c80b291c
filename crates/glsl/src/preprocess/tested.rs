//! Which macros decide what code there is.

use std::collections::HashSet;

use crate::{Sources, Span, Token, TokenKind, lex};

/// The numbers in every macro whose value an `#if` or an `#elif` may read, whether it is active or not.
pub fn tested_numbers(sources: &Sources) -> Vec<Span> {
    let files: Vec<_> = sources
        .ids()
        .map(|file| lex(&sources[file].text, file))
        .collect();
    let lines = files
        .iter()
        .flat_map(|file| file.lines.iter().map(|line| &file.tokens[line.clone()]));
    let (mut waiting, mut definitions): (Vec<&Token>, Vec<(&Token, &[Token])>) = Default::default();
    for line in lines {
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
    let (mut numbers, mut seen) = (Vec::new(), HashSet::new());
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
