//! The parts of a shader that GLSL needs to be constant.

use std::ops::Range;

use firebox_glsl::syntax::{Declaration, ExpressionKind, StatementKind};
use firebox_glsl::{Meaning, Tree};

/// Says of each token whether a constant must stand there: in a length, a label, an index or a
/// texel's offset, or in the value of a `const` that any of those use.
pub(super) fn must_be_constant(tree: &Tree) -> Vec<bool> {
    let mut waiting: Vec<Range<usize>> = Vec::new();
    for declaration in &tree.syntax().declarations {
        waiting.extend(declaration.lengths().map(|length| length.range.clone()));
        waiting.push(declaration.qualifiers.clone());
    }
    for statement in &tree.syntax().statements {
        if matches!(statement.kind, StatementKind::Case(_)) {
            waiting.push(statement.range.clone());
        }
    }
    for expression in &tree.syntax().expressions {
        match &expression.kind {
            // A sampler needs a constant index, and any other array is faster with one.
            ExpressionKind::Index(_, index) => waiting.push(tree[*index].range.clone()),
            ExpressionKind::ArrayConstructor(lengths, _) => {
                waiting.extend(lengths.iter().map(|length| length.range.clone()))
            }
            ExpressionKind::Call(arguments)
                if takes_constant_offset(tree, expression.range.start) =>
            {
                let later = arguments.iter().skip(2);
                waiting.extend(later.map(|&argument| tree[argument].range.clone()));
            }
            _ => {}
        }
    }

    let mut is_constant = vec![false; tree.tokens().len()];
    while let Some(tokens) = waiting.pop() {
        for token in tokens {
            if !std::mem::replace(&mut is_constant[token], true) {
                waiting.extend(constant_named(tree, token).map(|used| used.range.clone()));
            }
        }
    }
    is_constant
}

fn takes_constant_offset(tree: &Tree, name: usize) -> bool {
    let function = &tree.token(name).text;
    tree.meaning(name) == Meaning::BuiltinFunction
        && (function.contains("Offset") || function.contains("Gather"))
}

/// Gives the declaration of the `const` that `token` refers to, if it does.
pub(super) fn constant_named(tree: &Tree, token: usize) -> Option<&Declaration> {
    let Meaning::Refers(symbol) = tree.meaning(token) else {
        return None;
    };
    let (declaration, _) = tree.declaration_of(symbol)?;
    tree.has_qualifier(declaration, "const")
        .then_some(declaration)
}
