//! The names that one host gives to its shaders: uniforms, constants and functions.

use std::collections::HashSet;

use firebox_glsl::{Shape, Tree, generated};

use super::names::free_words;
use super::written::HostName;
use crate::rewrite::Edits;
use crate::sketch::{Builtin, FeedSource};

/// A `Supplied` is a uniform, a constant or a function that one host gives to its shaders.
#[derive(Clone)]
pub struct Supplied {
    pub name: String,
    /// This declares it, and may use the names that come before it in the host's list.
    pub code: String,
    /// This is empty for a name that is only for the host's other code.
    pub help: &'static str,
    /// A uniform is fed this, even where a shader declares it itself.
    pub feed: Option<(Shape, FeedSource)>,
}

impl Supplied {
    /// Supplies a name that `code` declares.
    pub fn code(name: &str, code: &str, help: &'static str) -> Self {
        Self {
            name: name.into(),
            code: code.into(),
            help,
            feed: None,
        }
    }

    /// Supplies a uniform that `source` feeds.
    pub fn uniform(name: &str, shape: Shape, source: FeedSource, help: &'static str) -> Self {
        Self {
            feed: Some((shape, source)),
            ..Self::code(name, &format!("uniform {};", shape.declare(name)), help)
        }
    }

    /// Supplies a uniform that the player feeds.
    pub fn builtin(name: &str, shape: Shape, builtin: Builtin) -> Self {
        Self::uniform(name, shape, FeedSource::Builtin(builtin), builtin.help())
    }

    /// Reads a table of names, their help, and their code.
    pub fn table(rows: &[(&str, &'static str, &str)]) -> Vec<Self> {
        let supplied = |&(name, help, code)| Self::code(name, code, help);
        rows.iter().map(supplied).collect()
    }

    /// Says what feeds a uniform of this name that is declared as `shape`.
    pub fn source_for(&self, shape: Shape) -> Option<FeedSource> {
        let (own, source) = self.feed.as_ref()?;
        ((own.rows, own.columns, own.length) == (shape.rows, shape.columns, shape.length))
            .then(|| source.clone())
    }

    /// Describes the name for an editor, unless it is only for the host's other code.
    pub fn for_editors(&self) -> Option<HostName> {
        let heading = self.code.split([';', '{']).next()?;
        (!self.help.is_empty()).then(|| HostName {
            name: self.name.clone(),
            declaration: heading.trim().to_owned(),
            help: self.help,
        })
    }
}

/// Declares those of `supplied` that the code uses and gives no meaning of its own.
pub fn declare(tree: Tree, supplied: &[Supplied]) -> Tree {
    if supplied.is_empty() {
        return tree;
    }
    let mut wanted: HashSet<_> = free_words(&tree).cloned().collect();
    let mut parts = Vec::new();
    for each in supplied.iter().rev() {
        if wanted.contains(each.name.as_str()) && tree.global(&each.name).is_none() {
            let tokens = parts.push_mut(generated(&each.code));
            wanted.extend(tokens.iter().map(|token| token.text.clone()));
        }
    }
    let mut edits = Edits::default();
    edits.insert(0, parts.into_iter().rev().flatten().collect());
    edits.apply(tree)
}
