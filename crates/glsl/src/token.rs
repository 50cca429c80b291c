//! Tokens, each with the way back to the user's text.

use smol_str::SmolStr;

use crate::Span;

/// A `TokenKind` is the lexer's class of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    Punctuation,
    /// The quotes are part of the text.
    Quoted,
    /// The character has no place in a shader.
    Stray,
}

/// A `Token` is one word, number or sign, with the way back to where it was written.
#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    pub text: SmolStr,
    /// A message about it points here. For a token from a macro's body, that is the macro's name
    /// where it was used. Code that firebox wrote may point nowhere.
    pub span: Option<Span>,
    /// Its own characters are here, perhaps in a `#define`. A token that was pasted or generated has none.
    pub spelled: Option<Span>,
    /// This is the whole of the outermost macro call that it came out of.
    pub macro_call: Option<Span>,
    /// This is set if white space came before it.
    pub spaced: bool,
}

impl Token {
    /// Says whether the token reads `text`.
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    /// Says whether the token reads one of `texts`.
    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }

    /// Says whether the token is a name or a keyword.
    pub fn is_word(&self) -> bool {
        self.kind == TokenKind::Word
    }

    /// Gives the text between the quotes.
    pub fn unquoted(&self) -> Option<&str> {
        (self.kind == TokenKind::Quoted).then(|| &self.text[1..self.text.len() - 1])
    }

    /// Gives the text in the running code that gave this token: itself, or a whole macro call.
    pub fn written(&self) -> Option<Span> {
        self.macro_call.or(self.span)
    }

    /// Says whether firebox wrote it, rather than the user.
    pub fn is_generated(&self) -> bool {
        self.spelled.is_none() && self.macro_call.is_none()
    }

    /// Gives 1 for an opening bracket of any shape, -1 for a closing one, and otherwise 0.
    pub fn nesting(&self) -> isize {
        match self.text.as_bytes() {
            [b'(' | b'[' | b'{'] => 1,
            [b')' | b']' | b'}'] => -1,
            _ => 0,
        }
    }

    /// Gives this token with another text, in the same place.
    pub fn respelled(&self, text: impl Into<SmolStr>) -> Self {
        Self {
            text: text.into(),
            ..self.clone()
        }
    }
}
