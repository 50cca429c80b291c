//! Replacements in a shader's text.

use std::ops::Range;

use firebox_glsl::{EditBuffer, Meaning, Overlap, Token};

use super::parsed::{ParsedText, Role, bytes};

/// `TextEdits` are the changes that a port makes to a shader as it is written.
pub struct TextEdits<'a> {
    parsed: &'a ParsedText,
    edits: EditBuffer<u8>,
}

impl<'a> TextEdits<'a> {
    /// Starts with no change to `parsed`.
    pub fn new(parsed: &'a ParsedText) -> Self {
        let edits = EditBuffer::default();
        Self { parsed, edits }
    }

    /// Replaces `range` together with the edits inside it, such as the renames in a declaration.
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.edits.replace_whole(range, text.into().into_bytes());
    }

    /// Replaces a declaration. One macro call may declare several things, and each then adds its own text.
    pub fn replace_declaration(&mut self, range: Range<usize>, text: &str) {
        let earlier = self.edits.replacement(range.clone()).unwrap_or_default();
        let joined = format!("{} {text}", String::from_utf8_lossy(earlier));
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
            let range = bytes(&tokens[index..=index]);
            if let Some(text) = spelling(token, role, next)
                && !self.edits.is_edited(range.clone())
            {
                self.edits.replace(range, text.into_bytes());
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

    /// Gives the whole text with the edits made.
    pub fn finish(&self) -> Result<String, Overlap> {
        let edited = self.edits.apply(self.parsed.text().as_bytes())?;
        Ok(String::from_utf8_lossy(&edited).into_owned())
    }

    /// Gives the text of `range` with its own edits made.
    pub fn edited(&self, range: Range<usize>) -> String {
        let edited = self.edits.excerpt(self.parsed.text().as_bytes(), range);
        String::from_utf8_lossy(&edited).into_owned()
    }
}
