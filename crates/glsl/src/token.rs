//! Tokens, each with the way back to the user's text.

use smol_str::SmolStr;

use crate::Span;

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

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    pub text: SmolStr,
    /// Where a message about it points. For a token from a macro's body, that is the macro's name
    /// where it was used. Code that firebox wrote may point nowhere.
    pub span: Option<Span>,
    /// Its own characters, which may be in a `#define`. A token that was pasted or generated has none.
    pub spelled: Option<Span>,
    /// The whole of the outermost macro call that it came out of.
    pub macro_call: Option<Span>,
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

    /// The text in the running code that gave this token: itself, or a whole macro call.
    pub fn written(&self) -> Option<Span> {
        self.macro_call.or(self.span)
    }

    /// Whether firebox wrote it, rather than the user.
    pub fn is_generated(&self) -> bool {
        self.spelled.is_none() && self.macro_call.is_none()
    }

    /// 1 for an opening bracket of any shape, -1 for a closing one.
    pub fn nesting(&self) -> isize {
        match self.text.as_bytes() {
            [b'(' | b'[' | b'{'] => 1,
            [b')' | b']' | b'}'] => -1,
            _ => 0,
        }
    }

    /// This token with another text, in the same place.
    pub fn respelled(&self, text: impl Into<SmolStr>) -> Self {
        Self {
            text: text.into(),
            ..self.clone()
        }
    }
}
