//! Replacements in a shader's text, found by its tokens.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::base::FileId;
use crate::glsl::{Lexed, Token, lex};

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
    spans().map(|span| span.range().start).min().unwrap_or(0)
        ..spans().map(|span| span.range().end).max().unwrap_or(0)
}

impl Edits {
    pub fn new(text: String) -> Self {
        Self {
            lexed: lex(&text, FileId::default()),
            text,
            edits: BTreeMap::new(),
        }
    }

    pub fn replace(&mut self, range: Range<usize>, replacement: impl Into<String>) {
        self.edits
            .entry(range.start)
            .or_insert((range.end, replacement.into()));
    }

    /// Replaces each token for which `respell` has another spelling. It is given the token after too.
    pub fn respell(&mut self, respell: impl Fn(&Token, &str) -> Option<String>) {
        let tokens = &self.lexed.tokens;
        for (index, token) in tokens.iter().enumerate() {
            if let Some((span, spelling)) = token.span.zip(respell(
                token,
                tokens.get(index + 1).map_or("", |next| &next.text),
            )) {
                self.edits
                    .entry(span.range().start)
                    .or_insert((span.range().end, spelling));
            }
        }
    }

    pub fn rename(&mut self, name: &str, replacement: &str) {
        let is_swizzle = ["xyzw", "rgba", "stpq"]
            .iter()
            .any(|set| name.chars().all(|c| set.contains(c)));
        let tokens = &self.lexed.tokens;
        for (index, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| token.is(name))
        {
            let is_selected = index > 0 && tokens[index - 1].is(".");
            let Some(span) = token.span.filter(|_| !(is_selected && is_swizzle)) else {
                continue;
            };
            // `iResolution.xy.y` would work, but reads badly.
            let selects = tokens.get(index + 1).is_some_and(|next| next.is("."));
            let spelling = replacement
                .strip_suffix(".xy")
                .filter(|_| selects)
                .unwrap_or(replacement);
            self.edits
                .entry(span.range().start)
                .or_insert((span.range().end, spelling.to_owned()));
        }
    }

    /// Takes `range` out, and gives it with its own edits made.
    pub fn cut(&mut self, range: Range<usize>) -> String {
        // A macro can put the tokens at its two ends in the other order.
        let range = range.start..range.end.max(range.start);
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
