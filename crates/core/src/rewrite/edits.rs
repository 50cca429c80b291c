//! Changes to a tree's tokens, gathered first so that indices stay true while the tree is read.

use std::ops::Range;

use firebox_glsl::{Token, Tree, generated_at};

#[derive(Default)]
pub struct Edits(Vec<(Range<usize>, Vec<Token>)>);

impl Edits {
    pub fn replace(&mut self, range: Range<usize>, tokens: Vec<Token>) {
        self.0.push((range, tokens));
    }

    /// Puts `code` in place of some tokens. An error in it is shown at the first of them.
    pub fn rewrite(&mut self, tree: &Tree, range: Range<usize>, code: &str) {
        let span = tree.token(range.start).span;
        self.replace(range, generated_at(code, span));
    }

    /// Gives one token another text. It still leads back to where it was written.
    pub fn respell(&mut self, tree: &Tree, index: usize, text: &str) {
        self.replace(index..index + 1, vec![tree.token(index).respelled(text)]);
    }

    pub fn remove(&mut self, range: Range<usize>) {
        self.replace(range, Vec::new());
    }

    /// Insertions at one place keep the order in which they were made.
    pub fn insert(&mut self, before: usize, tokens: Vec<Token>) {
        if !tokens.is_empty() {
            self.replace(before..before, tokens);
        }
    }

    pub fn append(&mut self, tree: &Tree, tokens: Vec<Token>) {
        self.insert(tree.tokens().len(), tokens);
    }

    /// This says whether no edit has been gathered.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn apply(self, tree: Tree) -> Tree {
        if self.is_empty() {
            return tree;
        }
        let (tokens, grammar) = (self.tokens(&tree), tree.grammar());
        // A large tree should not be in memory twice.
        drop(tree);
        Tree::parse(tokens, grammar)
    }

    /// The tokens of `tree` with the edits made. One that starts inside another is dropped.
    pub fn tokens(mut self, tree: &Tree) -> Vec<Token> {
        let old = tree.tokens();
        self.0
            .sort_by_key(|(range, _)| (range.start, !range.is_empty()));
        let added: usize = self.0.iter().map(|(_, tokens)| tokens.len()).sum();
        let (mut new, mut copied) = (Vec::with_capacity(old.len() + added), 0);
        for (range, replacement) in self.0 {
            if range.start >= copied {
                new.extend_from_slice(&old[copied..range.start]);
                new.extend(replacement);
                copied = range.end;
            }
        }
        new.extend_from_slice(&old[copied..]);
        new
    }
}
