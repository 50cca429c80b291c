//! Writes out the conversions that desktop GLSL makes unasked, which GLSL ES refuses.

use firebox_glsl::syntax::ExpressionId;
use firebox_glsl::{Grammar, Shape, Tree, generated_at};

use super::Edits;

/// Gives `tree` as GLSL ES. Every name in it must be declared, since conversions follow from types.
pub fn to_es(tree: &Tree) -> Tree {
    let mut edits = Edits::default();
    let shaped = |id| Some((id, converted_shape(tree, id)?));
    let ids = tree.syntax().expression_ids();
    let converted: Vec<_> = ids.filter_map(shaped).collect();
    for &(id, _) in &converted {
        let end = tree[id].range.end;
        edits.insert(end, generated_at(")", tree.token(end - 1).span));
    }
    // Of two that start together, the outer comes later and must open first.
    for (id, shape) in converted.into_iter().rev() {
        let start = tree[id].range.start;
        let span = tree.token(start).span;
        edits.insert(start, generated_at(&format!("{shape}("), span));
    }
    Tree::parse(edits.tokens(tree), Grammar::Es)
}

fn converted_shape(tree: &Tree, id: ExpressionId) -> Option<Shape> {
    Some(Shape {
        scalar: tree.conversion(id)?,
        ..tree.type_of(id).numeric()?
    })
}
