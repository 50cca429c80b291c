//! Writes out the conversions that desktop GLSL makes unasked, which GLSL ES refuses.

use firebox_glsl::syntax::ExpressionId;
use firebox_glsl::{Grammar, Shape, Tree, generated_at};

use super::Edits;

/// Every name in `tree` must be declared, since conversions follow from types.
pub fn to_es(tree: &Tree) -> Tree {
    let mut edits = Edits::default();
    let converted = || {
        tree.syntax()
            .expression_ids()
            .filter_map(|id| Some((id, converted_shape(tree, id)?)))
    };
    for (id, _) in converted() {
        let end = tree[id].range.end;
        edits.insert(end, generated_at(")", tree.token(end - 1).span));
    }
    // Of two that start together, the outer comes later and must open first.
    for (id, shape) in converted().rev() {
        let start = tree[id].range.start;
        edits.insert(
            start,
            generated_at(&format!("{shape}("), tree.token(start).span),
        );
    }
    Tree::parse(edits.tokens(tree), Grammar::Es)
}

fn converted_shape(tree: &Tree, id: ExpressionId) -> Option<Shape> {
    Some(Shape {
        scalar: tree.conversion(id)?,
        ..tree.type_of(id).numeric()?
    })
}
