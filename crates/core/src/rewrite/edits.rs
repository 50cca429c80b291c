//! Changes to a tree's tokens, gathered first so that indices stay true while the tree is read.

use std::ops::Range;

use firebox_glsl::{EditBuffer, Token, TokenKind, Tree, generated_at};

/// `Edits` are the changes that one rewrite makes to the tokens of one tree.
#[derive(Default)]
pub struct Edits(EditBuffer<Token>);

impl Edits {
    /// Puts `tokens` in the place of `range`, which no other edit may change.
    pub fn replace(&mut self, range: Range<usize>, tokens: Vec<Token>) {
        self.0.replace(range, tokens);
    }

    /// Replaces `range` together with the edits inside it, whether they are made earlier or later.
    pub fn replace_whole(&mut self, range: Range<usize>, tokens: Vec<Token>) {
        self.0.replace_whole(range, tokens);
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

    /// Takes out the tokens of `range`, which no other edit may change.
    pub fn remove(&mut self, range: Range<usize>) {
        self.replace(range, Vec::new());
    }

    /// Adds `tokens` at an index, after any that were inserted there earlier.
    pub fn insert(&mut self, before: usize, tokens: Vec<Token>) {
        if !tokens.is_empty() {
            self.replace(before..before, tokens);
        }
    }

    /// Adds `tokens` at the end of `tree`.
    pub fn append(&mut self, tree: &Tree, tokens: Vec<Token>) {
        self.insert(tree.tokens().len(), tokens);
    }

    /// Says whether no edit has been gathered.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Says whether some edit changes a token of `range`.
    pub fn is_edited(&self, range: Range<usize>) -> bool {
        self.0.is_edited(range)
    }

    /// Parses `tree` again with the edits made.
    pub fn apply(self, tree: Tree) -> Tree {
        if self.is_empty() {
            return tree;
        }
        let grammar = tree.grammar();
        let tokens = self.tokens(&tree);
        // A large tree should not be in memory twice.
        drop(tree);
        Tree::parse(tokens, grammar)
    }

    /// Gives the tokens of `tree` with the edits made.
    ///
    /// If two overlap, none is made and the code starts with an `#error` that points at them.
    /// All rewritten code goes to a compiler next, so it is refused like any other faulty code.
    pub fn tokens(self, tree: &Tree) -> Vec<Token> {
        self.0.apply(tree.tokens()).unwrap_or_else(|overlap| {
            let mut error = tree
                .token(overlap.position)
                .respelled(format!("#error {overlap}"));
            error.kind = TokenKind::Stray;
            [&[error], tree.tokens()].concat()
        })
    }
}
