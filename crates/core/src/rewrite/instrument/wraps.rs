//! Code to put round a tree's nodes, and in place of its tokens.

use std::ops::Range;

use firebox_glsl::{Token, Tree, generated_at};

use crate::rewrite::Edits;

/// `Wraps` become edits only at the end, since an outer node is wrapped last but must open first.
#[derive(Default)]
pub(super) struct Wraps {
    /// Each range comes with the code before it and the code after it.
    wraps: Vec<(Range<usize>, String, String)>,
    replacements: Vec<(usize, String)>,
}

impl Wraps {
    /// Puts code round `range`. A node must be wrapped after its parts are.
    pub fn wrap(&mut self, range: Range<usize>, before: impl Into<String>, after: &str) {
        if !range.is_empty() {
            self.wraps.push((range, before.into(), after.into()));
        }
    }

    /// Puts `code` in the place of one token, inside whatever wraps it.
    /// Empty code takes the token out together with any other replacement of it.
    pub fn replace(&mut self, token: usize, code: impl Into<String>) {
        self.replacements.push((token, code.into()));
    }

    /// Gives the tokens of `tree` with all that code in place.
    pub fn tokens(&self, tree: &Tree) -> Vec<Token> {
        let code_at = |code: &str, token: usize| generated_at(code, tree.token(token).span);
        let mut edits = Edits::default();
        for (range, _, after) in &self.wraps {
            edits.insert(range.end, code_at(after, range.end - 1));
        }
        for (range, before, _) in self.wraps.iter().rev() {
            edits.insert(range.start, code_at(before, range.start));
        }
        for &(token, ref code) in &self.replacements {
            match code.as_str() {
                "" => edits.replace_whole(token..token + 1, Vec::new()),
                code => edits.rewrite(tree, token..token + 1, code),
            }
        }
        edits.tokens(tree)
    }
}
