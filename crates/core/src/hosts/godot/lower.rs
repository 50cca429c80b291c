//! Respells as GLSL ES the expressions and statements that only Godot takes.

use std::ops::Range;

use firebox_glsl::syntax::{ExpressionId, ExpressionKind, StatementId, StatementKind};
use firebox_glsl::{Shape, Token, Tree, Type, generated_at};

use crate::rewrite::Edits;

/// Gives the tokens of `tree` as GLSL ES. Every name must be declared, since conversions follow from types.
pub(super) fn to_glsl(tree: &Tree) -> Vec<Token> {
    let mut edits = Edits::default();
    for id in tree.syntax().expression_ids() {
        match &tree[id].kind {
            ExpressionKind::Literal => float_without_point(tree, tree[id].range.start, &mut edits),
            ExpressionKind::List(elements) => array_constructor(tree, id, elements, &mut edits),
            _ => {}
        }
        if let Some(scalar) = tree.conversion(id) {
            let Range { start, end } = tree[id].range;
            let constructor = format!("{}(", Shape::vector(scalar, 1));
            edits.insert(start, generated_at(&constructor, tree.token(start).span));
            edits.insert(end, generated_at(")", tree.token(end - 1).span));
        }
    }
    for statement in &tree.syntax().statements {
        if let StatementKind::Switch(_, body) = statement.kind
            && let StatementKind::Block(statements) = &tree[body].kind
            && tree.syntax_error_in(statement).is_none()
        {
            scope_cases(tree, statements, &mut edits);
        }
    }
    edits.tokens(tree)
}

/// `1f` becomes `1.0`.
fn float_without_point(tree: &Tree, token: usize, edits: &mut Edits) {
    if let Some(digits) = tree.token(token).text.strip_suffix('f')
        && digits.bytes().all(|digit| digit.is_ascii_digit())
    {
        edits.respell(tree, token, &format!("{digits}.0"));
    }
}

/// `{a, b,}` becomes `float[](a, b)`.
fn array_constructor(
    tree: &Tree,
    list: ExpressionId,
    elements: &[ExpressionId],
    edits: &mut Edits,
) {
    let (Type::Array(element, _), Some(&last)) = (tree.type_of(list), elements.last()) else {
        return;
    };
    let name = match **element {
        Type::Numeric(shape) => shape.to_string(),
        Type::Struct(id) => tree[id].name.to_string(),
        _ => return,
    };
    let Range { start, end } = tree[list].range;
    if tree.token(end - 1).is("}") && tree[last].range.end < end {
        edits.rewrite(tree, start..start + 1, &format!("{name}[]("));
        edits.rewrite(tree, tree[last].range.end..end, ")");
    }
}

/// In Godot each case is a scope, for which GLSL needs braces.
fn scope_cases(tree: &Tree, statements: &[StatementId], edits: &mut Edits) {
    let is_label = |id: &StatementId| matches!(tree[*id].kind, StatementKind::Case(_));
    for case in statements.chunk_by(|_, next| !is_label(next)) {
        if is_label(&case[0]) {
            let label = &tree[case[0]].range;
            let last = &tree[case[case.len() - 1]].range;
            let span = tree.token(label.start).span;
            edits.insert(label.end, generated_at("{", span));
            edits.insert(last.end, generated_at("}", span));
        }
    }
}
