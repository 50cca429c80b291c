//! The parser's place among the tokens, and the steps that every rule is made of.
//!
//! No rule fails. One that misses a token notes an error and goes on as if it were there, so
//! half-typed code keeps its declarations and scopes.

use super::nodes::{Expected, Syntax, SyntaxError};
use crate::grammar::Grammar;
use crate::limits;
use crate::token::Token;

/// Rules may call each other this deep. `if (a) {` takes two levels for one bracket.
const DEEPEST: usize = 2 * limits::NESTING_DEPTH + 8;

/// These words are never names. Other keywords are names in some version of some language, and
/// are told by where they stand.
const RESERVED: [&str; 21] = [
    "if", "else", "for", "while", "do", "switch", "default", "return", "break", "continue",
    "discard", "struct", "const", "uniform", "varying", "in", "out", "inout", "highp", "mediump",
    "lowp",
];

/// A `Parser` reads tokens from first to last, and gathers nodes.
pub(super) struct Parser<'a> {
    pub tokens: &'a [Token],
    pub grammar: Grammar,
    /// This is the index of the next token.
    pub at: usize,
    /// This counts the `switch` statements that are open.
    pub switches: usize,
    /// These are the nodes so far. The tokens join them at the end.
    pub nodes: Syntax,
    depth: usize,
    /// Each `(` and `[` that is closed has the index after its closing bracket. Other tokens have 0.
    bracket_ends: Vec<u32>,
}

impl<'a> Parser<'a> {
    /// Starts at the first of `tokens`.
    pub fn new(tokens: &'a [Token], grammar: Grammar) -> Self {
        Self {
            tokens,
            grammar,
            at: 0,
            switches: 0,
            nodes: Syntax::default(),
            depth: 0,
            bracket_ends: bracket_ends(tokens),
        }
    }

    /// Gives the text of token `index`, which is empty past the end.
    pub fn text(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| &token.text)
    }

    /// Gives the text of the next token.
    pub fn peek(&self) -> &'a str {
        self.text(self.at)
    }

    /// Says whether every token has been read.
    pub fn is_at_end(&self) -> bool {
        self.at >= self.tokens.len()
    }

    /// Says whether the token at `index` is a name or a keyword.
    pub fn is_word(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(Token::is_word)
    }

    /// Says whether the token at `index` is a word that can be a name.
    pub fn is_name(&self, index: usize) -> bool {
        self.is_word(index) && !RESERVED.contains(&self.text(index))
    }

    /// Gives the index after the bracket that closes the one at `open`.
    pub fn bracket_end(&self, open: usize) -> Option<usize> {
        let end = *self.bracket_ends.get(open)? as usize;
        (end > 0).then_some(end)
    }

    /// Gives the index after any run of `[...]` that starts at `index`.
    pub fn after_lengths(&self, mut index: usize) -> usize {
        while self.text(index) == "["
            && let Some(end) = self.bracket_end(index)
        {
            index = end;
        }
        index
    }

    /// Steps over the next token if it is `text`.
    pub fn take(&mut self, text: &str) -> bool {
        let is_there = self.peek() == text;
        if is_there {
            self.at += 1;
        }
        is_there
    }

    /// Steps over `text`, or notes that it is missing.
    pub fn expect(&mut self, text: &'static str) {
        if !self.take(text) {
            self.error(Expected::Token(text));
        }
    }

    /// Steps over a name, and gives its index.
    pub fn name(&mut self) -> Option<usize> {
        if !self.is_name(self.at) {
            self.error(Expected::Name);
            return None;
        }
        self.at += 1;
        Some(self.at - 1)
    }

    /// Reads what follows a `(`: nothing, `void`, or what `rule` takes with commas between, and then the `)`.
    pub fn list_to_bracket<T>(&mut self, rule: fn(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        if self.peek() == "void" && self.text(self.at + 1) == ")" {
            self.at += 1;
        }
        if self.peek() != ")" {
            items.push(rule(self));
            while self.take(",") {
                items.push(rule(self));
            }
        }
        self.expect(")");
        items
    }

    /// Notes that the next token is not what was `expected`. One error to a token is enough.
    pub fn error(&mut self, expected: Expected) {
        let token = self.at;
        let errors = &mut self.nodes.errors;
        if errors.last().is_none_or(|last| last.token != token) {
            errors.push(SyntaxError { token, expected });
        }
    }

    /// Runs `rule` one level deeper. Where that would risk the stack, it skips the tokens instead.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= DEEPEST {
            self.error(Expected::LessNesting);
            self.skip_rest_of_statement();
            return None;
        }
        self.depth += 1;
        let node = rule(self);
        self.depth -= 1;
        Some(node)
    }

    /// Goes up to the next `;`, or the bracket that closes what is open.
    fn skip_rest_of_statement(&mut self) {
        let mut depth = 0;
        while let Some(token) = self.tokens.get(self.at) {
            depth += token.nesting();
            if depth < 0 || (depth == 0 && token.is(";")) {
                return;
            }
            self.at += 1;
        }
    }
}

fn bracket_ends(tokens: &[Token]) -> Vec<u32> {
    let mut ends = vec![0; tokens.len()];
    let (mut round, mut square) = (Vec::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        let mut close = |open: Option<usize>| {
            if let Some(open) = open {
                ends[open] = index as u32 + 1;
            }
        };
        match token.text.as_bytes() {
            b"(" => round.push(index),
            b"[" => square.push(index),
            b")" => close(round.pop()),
            b"]" => close(square.pop()),
            // No index reaches past the end of a statement.
            b";" => square.clear(),
            _ => {}
        }
    }
    ends
}
