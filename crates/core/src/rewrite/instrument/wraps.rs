//! Code to put round a tree's nodes, and in place of its tokens.

use std::collections::HashMap;
use std::ops::Range;

use firebox_glsl::{Token, Tree, generated_at};

#[derive(Default)]
pub(super) struct Wraps(HashMap<usize, Around>);

#[derive(Default)]
struct Around {
    /// The innermost first.
    before: Vec<String>,
    replacement: Option<String>,
    after: String,
}

impl Wraps {
    /// A node must be wrapped after its parts are.
    pub fn wrap(&mut self, range: Range<usize>, before: impl Into<String>, after: &str) {
        if range.is_empty() {
            return;
        }
        self.0
            .entry(range.start)
            .or_default()
            .before
            .push(before.into());
        let last = self.0.entry(range.end - 1).or_default();
        last.after.extend([" ", after]);
    }

    pub fn replace(&mut self, token: usize, code: impl Into<String>) {
        self.0.entry(token).or_default().replacement = Some(code.into());
    }

    pub fn tokens(&self, tree: &Tree) -> Vec<Token> {
        let mut tokens = Vec::with_capacity(2 * tree.tokens().len());
        for (index, token) in tree.tokens().iter().enumerate() {
            let Some(around) = self.0.get(&index) else {
                tokens.push(token.clone());
                continue;
            };
            for code in around.before.iter().rev() {
                tokens.extend(generated_at(code, token.span));
            }
            match &around.replacement {
                Some(code) => tokens.extend(generated_at(code, token.span)),
                None => tokens.push(token.clone()),
            }
            tokens.extend(generated_at(&around.after, token.span));
        }
        tokens
    }
}
