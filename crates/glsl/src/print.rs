//! Prints a tree as readable GLSL that parses to the same tree.
//!
//! Compilers get the same tokens one to a line instead: see `Listing` in firebox-core.

use std::fmt;

use super::syntax::{ExpressionKind, StatementKind, Syntax};
use super::token::{Token, TokenKind};
use super::tree::Tree;

const INDENT: &str = "    ";
/// Deeper code is indented no further, which keeps the text in proportion to the tokens.
const DEEPEST_INDENT: usize = 16;

/// A `Gap` is what goes before a token.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    None,
    Space,
    Line,
}

impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tokens = self.tokens();
        let mut depth = 0_usize;
        for (index, (token, gap)) in tokens.iter().zip(gaps(self.syntax())).enumerate() {
            if token.is("}") {
                depth = depth.saturating_sub(1);
            }
            match gap {
                _ if index == 0 => {}
                Gap::None if can_touch(&tokens[index - 1], token) => {}
                Gap::None | Gap::Space => formatter.write_str(" ")?,
                Gap::Line => write!(formatter, "\n{}", INDENT.repeat(depth.min(DEEPEST_INDENT)))?,
            }
            formatter.write_str(&token.text)?;
            if token.is("{") {
                depth += 1;
            }
        }
        Ok(())
    }
}

/// Gives a gap for each token, and one for the end.
fn gaps(syntax: &Syntax) -> Vec<Gap> {
    let tokens = &syntax.tokens;
    let mut gaps = vec![Gap::Space; tokens.len() + 1];
    for (index, token) in tokens.iter().enumerate() {
        if token.is_any(&[")", "[", "]", ",", ";", "."]) {
            gaps[index] = Gap::None;
        }
        if token.is_any(&["(", "[", "."]) {
            gaps[index + 1] = Gap::None;
        }
    }
    for expression in &syntax.expressions {
        let range = &expression.range;
        let joined = match &expression.kind {
            ExpressionKind::Prefix(..) | ExpressionKind::Call(_) => range.start + 1,
            ExpressionKind::Postfix(..) => range.end - 1,
            ExpressionKind::Length(base) => syntax[*base].range.end + 2,
            ExpressionKind::ArrayConstructor(lengths, _) => {
                lengths.last().map_or(range.end, |last| last.range.end)
            }
            _ => continue,
        };
        gaps[joined] = Gap::None;
    }
    for &id in &syntax.top_level {
        gaps[syntax[id].range.start] = Gap::Line;
    }
    for statement in &syntax.statements {
        match &statement.kind {
            StatementKind::Function(function) => gaps[function.name + 1] = Gap::None,
            StatementKind::Block(inner) => {
                for &id in inner {
                    gaps[syntax[id].range.start] = Gap::Line;
                    gaps[syntax[id].range.end] = Gap::Line;
                }
            }
            _ => {}
        }
    }
    gaps
}

/// Says whether two tokens stay two when nothing stands between them: `- -x` and `1. .x` do not.
fn can_touch(left: &Token, right: &Token) -> bool {
    let is_separator = |token: &Token| token.nesting() != 0 || token.is_any(&[",", ";"]);
    match (left.kind, right.kind) {
        _ if is_separator(left) || is_separator(right) => true,
        (TokenKind::Punctuation, TokenKind::Number) => !left.is("."),
        (TokenKind::Word, TokenKind::Punctuation) | (TokenKind::Punctuation, TokenKind::Word) => {
            true
        }
        _ => false,
    }
}
