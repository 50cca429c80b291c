//! Replacements in a shader's text.

use std::collections::BTreeMap;
use std::ops::Range;

use firebox_glsl::{Meaning, Token};

use super::parsed::{ParsedText, Role, bytes};

pub struct TextEdits<'a> {
    parsed: &'a ParsedText,
    /// By the byte at which each starts. Of two that overlap, the one that starts first wins.
    edits: BTreeMap<usize, Edit>,
}

struct Edit {
    end: usize,
    text: String,
}

impl<'a> TextEdits<'a> {
    pub fn new(parsed: &'a ParsedText) -> Self {
        Self {
            parsed,
            edits: BTreeMap::new(),
        }
    }

    /// Takes the place of any edit that starts at the same byte.
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        let (end, text) = (range.end, text.into());
        self.edits.insert(range.start, Edit { end, text });
    }

    /// As `replace`, but one macro call may declare several things, and each then adds its own text.
    pub fn replace_declaration(&mut self, range: Range<usize>, text: &str) {
        let earlier = self
            .edits
            .get(&range.start)
            .filter(|edit| edit.end == range.end);
        let joined = format!("{} {text}", earlier.map_or("", |edit| &edit.text));
        self.replace(range, joined.trim());
    }

    /// Respells each token for which `spelling` has another text, unless it has been edited already.
    /// `spelling` is given its role and the token after it too.
    pub fn respell(&mut self, spelling: impl Fn(&Token, Role, &str) -> Option<String>) {
        let tokens = &self.parsed.lexed.tokens;
        for (index, (token, &role)) in tokens.iter().zip(&self.parsed.roles).enumerate() {
            // Without a tree, the dot is all that tells a field.
            if role == Role::Inactive && index > 0 && tokens[index - 1].is(".") {
                continue;
            }
            let next = tokens.get(index + 1).map_or("", |next| &next.text);
            if let Some(text) = spelling(token, role, next) {
                let Range { start, end } = bytes(&tokens[index..=index]);
                self.edits.entry(start).or_insert(Edit { end, text });
            }
        }
    }

    /// Replaces `name` where it has a meaning that `picks` accepts. It is replaced in inactive text
    /// too, which covers macros of that name, and keeps code that is switched on over there working.
    pub fn rename(&mut self, name: &str, picks: impl Fn(Meaning) -> bool, replacement: &str) {
        self.respell(|token, role, next| {
            let is_meant = token.is(name)
                && match role {
                    Role::Active(meaning) => picks(meaning),
                    Role::MacroParameter => false,
                    Role::Inactive => true,
                };
            // `iResolution.xy.y` would work, but reads badly.
            let shortened = replacement.strip_suffix(".xy").filter(|_| next == ".");
            is_meant.then(|| shortened.unwrap_or(replacement).to_owned())
        });
    }

    /// Takes `range` out, and gives it with its own edits made.
    pub fn cut(&mut self, range: Range<usize>) -> String {
        // A macro can put the tokens at its two ends in the other order.
        let range = range.start..range.end.max(range.start);
        let text = self.edited(range.clone());
        self.replace(range, "");
        text
    }

    pub fn finish(&self) -> String {
        self.edited(0..self.parsed.text().len())
    }

    pub fn edited(&self, range: Range<usize>) -> String {
        let original = self.parsed.text();
        let (mut result, mut copied) = (String::new(), range.start);
        for (&start, edit) in self.edits.range(range.clone()) {
            if start >= copied {
                result.extend([&original[copied..start], &edit.text]);
                copied = edit.end;
            }
        }
        result + &original[copied.min(range.end)..range.end]
    }
}
