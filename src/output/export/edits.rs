//! Replacements in a shader's text, found by its tokens.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::source::{FileId, Lexed, Token, lex, may_declare};

pub struct Edits {
    text: String,
    /// The text as written, macros and inactive code included.
    pub lexed: Lexed,
    /// By the byte at which each starts. Of two that overlap, the one that starts first, or was made first, wins.
    edits: BTreeMap<usize, (usize, String)>,
}

/// The bytes from the first of `tokens` to the last.
pub fn bytes(tokens: &[Token]) -> Range<usize> {
    let spans = || tokens.iter().filter_map(|token| token.span);
    spans().map(|span| span.range().start).min().unwrap_or(0)..spans().map(|span| span.range().end).max().unwrap_or(0)
}

impl Edits {
    pub fn new(text: String) -> Self {
        Self { lexed: lex(&text, FileId::default()), text, edits: BTreeMap::new() }
    }

    pub fn replace(&mut self, range: Range<usize>, replacement: impl Into<String>) {
        self.edits.entry(range.start).or_insert((range.end, replacement.into()));
    }

    /// Replaces each token for which `respell` has another spelling. It is given the token after too.
    pub fn respell(&mut self, respell: impl Fn(&Token, &str) -> Option<String>) {
        let tokens = &self.lexed.tokens;
        for (index, token) in tokens.iter().enumerate() {
            if let Some((span, spelling)) =
                token.span.zip(respell(token, tokens.get(index + 1).map_or("", |next| &next.text)))
            {
                self.edits.entry(span.range().start).or_insert((span.range().end, spelling));
            }
        }
    }

    pub fn rename(&mut self, name: &str, replacement: &str) {
        // `iResolution.xy.y` would work, but reads badly.
        self.respell(|token, next| {
            token
                .is(name)
                .then(|| replacement.strip_suffix(".xy").filter(|_| next == ".").unwrap_or(replacement).to_owned())
        });
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.lexed.tokens.iter().any(|token| token.is(name))
    }

    /// `name`, with a number after it if the text has that name already.
    pub fn unused(&self, name: &str) -> String {
        let numbered = (2..).map(|number| format!("{name}_{number}"));
        std::iter::once(name.to_owned()).chain(numbered).find(|candidate| !self.mentions(candidate)).unwrap_or_default()
    }

    /// How many places may give `name` a meaning: declarations, parameters and fields.
    pub fn declarations_of(&self, name: &str) -> usize {
        let tokens = &self.lexed.tokens;
        (1..tokens.len().saturating_sub(1))
            .filter(|&index| tokens[index].is(name) && may_declare(tokens, index))
            .count()
    }

    /// Takes `range` out, and gives it with its own edits made.
    pub fn cut(&mut self, range: Range<usize>) -> String {
        let text = self.edited(range.clone());
        self.edits.insert(range.start, (range.end, String::new()));
        text
    }

    pub fn finish(&self) -> String {
        self.edited(0..self.text.len())
    }

    pub fn original(&self, range: Range<usize>) -> &str {
        &self.text[range]
    }

    fn edited(&self, range: Range<usize>) -> String {
        let (mut result, mut copied) = (String::new(), range.start);
        for (&start, (end, replacement)) in self.edits.range(range.clone()) {
            if start >= copied {
                result.extend([&self.text[copied..start], replacement]);
                copied = *end;
            }
        }
        result + &self.text[copied.min(range.end)..range.end]
    }
}
