//! One complete shader, with its macros expanded and its host's names declared.

use std::hash::{Hash, Hasher};

use crate::base::Span;
use crate::glsl::{Token, generated_at};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// GLSL ES 1.00, the language of WebGL 1.
    Es100,
    /// GLSL ES 3.00, the language of WebGL 2.
    Es300,
    /// GLSL ES 3.10 or later, which goes straight to the driver.
    LaterEs(u32),
    /// Desktop GLSL of this version, which goes straight to the driver.
    Desktop(u32),
}

impl Language {
    pub fn version(self) -> u32 {
        match self {
            Self::Es100 => 100,
            Self::Es300 => 300,
            Self::LaterEs(version) | Self::Desktop(version) => version,
        }
    }

    pub fn is_webgl(self) -> bool {
        matches!(self, Self::Es100 | Self::Es300)
    }
}

#[derive(Clone, Debug)]
pub struct Code {
    pub language: Language,
    /// Whole `#extension` lines.
    pub extensions: Vec<(String, Option<Span>)>,
    pub tokens: Vec<Token>,
}

impl Code {
    pub fn new(language: Language, tokens: Vec<Token>) -> Self {
        Self {
            language,
            extensions: Vec::new(),
            tokens,
        }
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.tokens.iter().any(|token| token.is(word))
    }

    /// Puts `code` wherever `word` stands.
    pub fn replace(&mut self, word: &str, code: &str) {
        let replaced = |token: Token| {
            if token.is(word) {
                generated_at(code, token.span)
            } else {
                vec![token]
            }
        };
        self.tokens = self.tokens.drain(..).flat_map(replaced).collect();
    }
}

/// Code hashes alike when a compiler could not tell it apart, wherever it was written.
impl Hash for Code {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.language.hash(hasher);
        self.extensions
            .iter()
            .for_each(|(line, _)| line.hash(hasher));
        self.tokens.iter().for_each(|token| token.text.hash(hasher));
    }
}
