//! Tokens, and the few operations on runs of them that every dialect needs.

use std::ops::Range;

use smol_str::SmolStr;

use super::lex;
use crate::base::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    Punctuation,
    /// In quotes, which are part of the text.
    Quoted,
    /// A character that has no place in a shader.
    Stray,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub text: SmolStr,
    /// Where it was written. A macro's body stands where the macro was used; generated code nowhere.
    pub span: Option<Span>,
    /// Whether white space came before it.
    pub spaced: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }

    pub fn is_word(&self) -> bool {
        self.kind == TokenKind::Word
    }

    /// The text between the quotes.
    pub fn unquoted(&self) -> Option<&str> {
        (self.kind == TokenKind::Quoted).then(|| &self.text[1..self.text.len() - 1])
    }

    /// 1 for an opening bracket of any shape, -1 for a closing one.
    pub fn nesting(&self) -> isize {
        match self.text.as_bytes() {
            [b'(' | b'[' | b'{'] => 1,
            [b')' | b']' | b'}'] => -1,
            _ => 0,
        }
    }
}

/// The tokens of code that firebox wrote.
pub fn generated(code: &str) -> Vec<Token> {
    generated_at(code, None)
}

/// The tokens of code that firebox wrote on behalf of `span`, where errors in it will be shown.
pub fn generated_at(code: &str, span: Option<Span>) -> Vec<Token> {
    lex(code, FileId::default())
        .tokens
        .into_iter()
        .map(|token| Token { span, ..token })
        .collect()
}

/// The index of the bracket that closes the one at `open`.
pub fn closing_bracket(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..tokens.len()).find(|&index| {
        depth += tokens[index].nesting();
        depth <= 0
    })
}

/// The parts of `range` between the commas that no bracket encloses.
pub fn split_commas(tokens: &[Token], range: Range<usize>) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut depth) = (Vec::new(), range.start, 0);
    for index in range.clone() {
        depth += tokens[index].nesting();
        if depth == 0 && tokens[index].is(",") {
            parts.push(start..index);
            start = index + 1;
        }
    }
    if start < range.end {
        parts.push(start..range.end);
    }
    parts
}

/// Whether the name at `index`, which has a token on each side, may be one that is being declared.
/// It errs towards yes.
pub fn may_declare(tokens: &[Token], index: usize) -> bool {
    let (before, after) = (&tokens[index - 1], &tokens[index + 1]);
    let follows_type = (before.is_word() && !before.is_any(&["return", "else"])) || before.is("]");
    follows_type || (before.is(",") && after.is_any(&["=", ";", ",", "["]))
}

/// `tokens` without precision statements and qualifiers, which often depend on `GL_ES`.
pub fn without_precision(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let statements = tokens.split_inclusive(|token| token.is_any(&[";", "{", "}"]));
    statements
        .filter(|statement| !statement[0].is("precision"))
        .flatten()
        .filter(|token| !token.is_any(&["highp", "mediump", "lowp"]))
}

/// Replacements in a run of tokens, gathered first so that indices stay true while it is read.
#[derive(Default)]
pub struct Splices(Vec<(Range<usize>, Vec<Token>)>);

impl Splices {
    pub fn replace(&mut self, range: Range<usize>, tokens: Vec<Token>) {
        self.0.push((range, tokens));
    }

    pub fn remove(&mut self, range: Range<usize>) {
        self.replace(range, Vec::new());
    }

    pub fn insert(&mut self, before: usize, tokens: Vec<Token>) {
        self.replace(before..before, tokens);
    }

    /// `tokens` with the replacements made. One that starts inside another is dropped.
    pub fn apply(mut self, tokens: &[Token]) -> Vec<Token> {
        self.0
            .sort_by_key(|(range, _)| (range.start, !range.is_empty()));
        let (mut result, mut copied) = (Vec::with_capacity(tokens.len()), 0);
        for (range, replacement) in self.0 {
            if range.start >= copied {
                result.extend_from_slice(&tokens[copied..range.start]);
                result.extend(replacement);
                copied = range.end;
            }
        }
        result.extend_from_slice(&tokens[copied..]);
        result
    }
}

/// How tightly a binary operator binds, from 0 for the loosest.
pub fn precedence(operator: &str) -> Option<usize> {
    const LEVELS: [&[&str]; 10] = [
        &["||"],
        &["&&"],
        &["|"],
        &["^"],
        &["&"],
        &["==", "!="],
        &["<", ">", "<=", ">="],
        &["<<", ">>"],
        &["+", "-"],
        &["*", "/", "%"],
    ];
    LEVELS.iter().position(|level| level.contains(&operator))
}
