//! One complete shader, with its macros expanded and its host's names declared.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use firebox_glsl::syntax::StatementKind;
use firebox_glsl::{Grammar, Span, Token, Tree};

/// A `Language` is a version of GLSL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// This is GLSL ES 1.00, the language of WebGL 1.
    Es100,
    /// This is GLSL ES 3.00, the language of WebGL 2.
    Es300,
    /// GLSL ES 3.10 or later goes straight to the driver.
    LaterEs(u32),
    /// Desktop GLSL of any version goes straight to the driver.
    Desktop(u32),
}

impl Language {
    /// Gives the number in its `#version` line.
    pub fn version(self) -> u32 {
        match self {
            Self::Es100 => 100,
            Self::Es300 => 300,
            Self::LaterEs(version) | Self::Desktop(version) => version,
        }
    }

    /// Gives the grammar that parses it.
    pub fn grammar(self) -> Grammar {
        match self {
            Self::Es100 | Self::Es300 | Self::LaterEs(_) => Grammar::Es,
            Self::Desktop(_) => Grammar::Desktop,
        }
    }

    /// Says whether browsers have it, so that the validator can judge it.
    pub fn is_webgl(self) -> bool {
        matches!(self, Self::Es100 | Self::Es300)
    }
}

/// `ShaderCode` is one complete stage, with its macros expanded and its host's names declared.
#[derive(Clone, Debug)]
pub struct ShaderCode {
    pub language: Language,
    /// Each is a whole `#extension` line.
    pub extensions: Vec<(String, Option<Span>)>,
    pub tree: Arc<Tree>,
}

impl ShaderCode {
    /// Parses `tokens` as a shader that has no extensions.
    pub fn parse(language: Language, tokens: Vec<Token>) -> Self {
        Self {
            language,
            extensions: Vec::new(),
            tree: Arc::new(Tree::parse(tokens, language.grammar())),
        }
    }

    /// Parses other tokens, in this code's language and with its extensions.
    pub fn with_tokens(&self, tokens: Vec<Token>) -> Self {
        Self {
            extensions: self.extensions.clone(),
            ..Self::parse(self.language, tokens)
        }
    }

    /// Says whether the code has a `discard`.
    pub fn discards(&self) -> bool {
        let mut statements = self.tree.syntax().statements.iter();
        statements.any(|statement| statement.kind == StatementKind::Discard)
    }
}

/// Code hashes alike when a compiler could not tell it apart, wherever it was written.
impl Hash for ShaderCode {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.language.hash(hasher);
        for (line, _) in &self.extensions {
            line.hash(hasher);
        }
        for token in self.tree.tokens() {
            token.text.hash(hasher);
        }
    }
}
