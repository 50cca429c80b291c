//! What a fragment shader's code shows of how p5.js runs it.

use std::collections::HashSet;

use firebox_glsl::syntax::{BinaryOperator, Expression, ExpressionId, ExpressionKind};
use firebox_glsl::{FileId, Meaning, Tree};

use crate::files::Reader;
use crate::hosts::common::{Options, pass};
use crate::rewrite::varyings::is_varying;

/// This is the one varying that p5's own vertex shader gives to a filter.
pub(super) const COORDINATE: &str = "vTexCoord";
const FILTER_NAMES: [&str; 3] = ["tex0", "canvasSize", "texelSize"];

/// A `Fragment` is a fragment shader, parsed.
pub(super) struct Fragment {
    pub file: FileId,
    /// These are the names of the varyings that it reads.
    pub varyings: Vec<String>,
    tree: Tree,
}

impl Fragment {
    /// Parses the active code of `file`.
    pub fn read(reader: &mut Reader, options: &Options, file: FileId) -> Self {
        let tree = pass::active_tree(reader, options, file);
        let referred = tree.words().filter_map(|(.., meaning)| match meaning {
            Meaning::Refers(symbol) => Some(symbol),
            _ => None,
        });
        let used: HashSet<_> = referred.collect();
        let varyings = tree
            .globals()
            .filter(|global| used.contains(&global.symbol) && is_varying(&tree, global.declaration))
            .map(|global| tree[global.symbol].name.to_string())
            .collect();
        Self {
            file,
            varyings,
            tree,
        }
    }

    /// Tells whether it takes one of the uniforms that p5 gives to a filter.
    pub fn has_filter_names(&self) -> bool {
        let takes = |name| match self.tree.global(name) {
            Some(symbol) => self.tree.is_qualified(symbol, "uniform"),
            None => self.tree.uses_undeclared(name),
        };
        FILTER_NAMES.into_iter().any(takes)
    }

    /// Tells whether it is written for `createFilterShader`, and so for no vertex shader of the user's.
    pub fn is_filter(&self) -> bool {
        self.has_filter_names()
            && self.varyings.iter().all(|name| name == COORDINATE)
            && !self.turns_y_over()
    }

    /// Tells whether it has the `1.0 - uv.y` or `uv = 1.0 - uv` that goes with the tutorials' vertex shader.
    fn turns_y_over(&self) -> bool {
        let tree = &self.tree;
        let copies = self.copies_of_coordinate();
        let is_coordinate = |id: ExpressionId| {
            tree[id].kind == ExpressionKind::Name && copies.contains(self.first_word(id))
        };
        let taken_from_one = |expression: &Expression| match expression.kind {
            ExpressionKind::Binary(BinaryOperator::Subtract, one, taken)
                if tree[one].kind == ExpressionKind::Literal
                    && tree.value(one).as_deref() == Some(&[1.0][..]) =>
            {
                Some(taken)
            }
            _ => None,
        };
        let is_y = |id: ExpressionId| {
            matches!(tree[id].kind, ExpressionKind::Field(whole) if is_coordinate(whole))
                && tree.token(tree[id].range.end - 1).is_any(&["y", "t"])
        };
        let mut expressions = tree.syntax().expressions.iter();
        expressions.any(|expression| match expression.kind {
            ExpressionKind::Assignment {
                operator: None,
                target,
                value,
            } => is_coordinate(target) && taken_from_one(&tree[value]).is_some_and(is_coordinate),
            _ => taken_from_one(expression).is_some_and(is_y),
        })
    }

    /// Gives the coordinate's name, and those of the variables that are set from it.
    fn copies_of_coordinate(&self) -> HashSet<&str> {
        let tree = &self.tree;
        let declarations = tree.syntax().declarations.iter();
        let initialised = declarations
            .flat_map(|declaration| &declaration.declarators)
            .filter_map(|each| Some((tree.token(each.name()).text.as_str(), each.initialiser?)));
        let expressions = tree.syntax().expressions.iter();
        let assigned = expressions.filter_map(|expression| match expression.kind {
            ExpressionKind::Assignment { target, value, .. } => {
                Some((self.first_word(target), value))
            }
            _ => None,
        });
        initialised
            .chain(assigned)
            .filter(|&(_, value)| self.first_word(value) == COORDINATE)
            .map(|(name, _)| name)
            .chain([COORDINATE])
            .collect()
    }

    /// Half-typed code may have an expression with no tokens.
    fn first_word(&self, expression: ExpressionId) -> &str {
        let tokens = &self.tree.tokens()[self.tree[expression].range.clone()];
        tokens.first().map_or("", |token| &token.text)
    }
}
