//! What code writes to, and the scalars, vectors and matrices that a value is made of.

use std::ops::Range;

use firebox_glsl::syntax::{BinaryOperator, ExpressionId, ExpressionKind};
use firebox_glsl::{Meaning, Shape, Sources, SymbolId, Token, Tree, Type};

/// A `Leaf` is one scalar, vector or matrix in a value.
pub struct Leaf {
    /// This selects it in the code, as `[1].at` does. It is empty if the leaf is the whole value.
    pub code: String,
    /// This is the same path, with the author's names.
    pub name: String,
    pub shape: Shape,
}

/// Gives a word as its author wrote it, before any renaming.
pub fn written_text<'a>(token: &'a Token, sources: &'a Sources) -> &'a str {
    let spelled = token.spelled.map(|span| sources.text(span));
    // A word with a continued line in it reads better joined.
    let is_plain = |text: &&str| {
        text.bytes()
            .all(|byte| byte.is_ascii_graphic() && byte != b'\\')
    };
    spelled.filter(is_plain).unwrap_or(&token.text)
}

/// Gives the first leaves of a value, up to `most`.
pub fn leaves(tree: &Tree, value_type: &Type, sources: &Sources, most: usize) -> Vec<Leaf> {
    let mut found = Vec::new();
    let mut waiting = vec![(value_type, String::new(), String::new())];
    while found.len() < most
        && let Some((value_type, code, name)) = waiting.pop()
    {
        match value_type {
            Type::Numeric(shape) => found.push(Leaf {
                code,
                name,
                shape: *shape,
            }),
            Type::Array(element, Some(length)) => {
                for index in (0..most.min(*length)).rev() {
                    waiting.push((
                        element,
                        format!("{code}[{index}]"),
                        format!("{name}[{index}]"),
                    ));
                }
            }
            Type::Struct(id) => {
                for field in tree[*id].fields().iter().rev().map(|&field| &tree[field]) {
                    let written = written_text(tree.token(field.token), sources);
                    waiting.push((
                        &field.value_type,
                        format!("{code}.{}", field.name),
                        format!("{name}.{written}"),
                    ));
                }
            }
            _ => {}
        }
    }
    found
}

/// Gives the expressions that `id` itself writes to: its target, or its `out` arguments.
pub(super) fn targets(tree: &Tree, id: ExpressionId) -> Vec<ExpressionId> {
    match &tree[id].kind {
        ExpressionKind::Assignment { target, .. } => vec![*target],
        ExpressionKind::Prefix(operator, target) | ExpressionKind::Postfix(operator, target)
            if operator.assigns() =>
        {
            vec![*target]
        }
        ExpressionKind::Call(arguments) => {
            let name = tree[id].range.start;
            let written = arguments.iter().enumerate();
            written
                .filter(|&(position, _)| is_output(tree, name, position))
                .map(|(_, &argument)| argument)
                .collect()
        }
        _ => Vec::new(),
    }
}

/// Says whether the function that the token `name` calls writes to its argument at `position`.
fn is_output(tree: &Tree, name: usize, position: usize) -> bool {
    match tree.meaning(name) {
        Meaning::Refers(function) => {
            tree.parameters(function)
                .get(position)
                .is_some_and(|&parameter| {
                    tree.has_qualifier(&tree[parameter], "out")
                        || tree.has_qualifier(&tree[parameter], "inout")
                })
        }
        Meaning::BuiltinFunction => match tree.token(name).text.as_str() {
            "modf" | "frexp" => position == 1,
            "uaddCarry" | "usubBorrow" | "umulExtended" | "imulExtended" => position >= 2,
            _ => false,
        },
        _ => false,
    }
}

/// Gives a target from its variable outwards: `a`, `a[i]`, `a[i].x`. It is empty if that is no variable.
pub(super) fn selections(tree: &Tree, mut target: ExpressionId) -> Vec<ExpressionId> {
    let mut chain = Vec::new();
    loop {
        match tree[target].kind {
            ExpressionKind::Parenthesised(inner) => target = inner,
            ExpressionKind::Field(base) | ExpressionKind::Index(base, _) => {
                chain.push(target);
                target = base;
            }
            ExpressionKind::Name => {
                chain.push(target);
                chain.reverse();
                return chain;
            }
            _ => return Vec::new(),
        }
    }
}

/// Finds the variable that `target` is a part of.
pub(super) fn root_symbol(tree: &Tree, target: ExpressionId) -> Option<SymbolId> {
    let root = *selections(tree, target).first()?;
    tree.meaning(tree[root].range.start).symbol()
}

/// Says whether working out `whole` may write to anything.
pub(super) fn has_side_effects(tree: &Tree, whole: ExpressionId) -> bool {
    tree.syntax()
        .parts(whole)
        .any(|part| !targets(tree, part).is_empty())
}

/// Finds the tokens in `whole` that name a variable which a later operand writes to, as the first `a` does
/// in `a / b + (a = c)`. Drivers differ in which value they read there.
pub(super) fn overwritten_reads(tree: &Tree, whole: ExpressionId) -> Vec<usize> {
    let mut reads = Vec::new();
    for part in tree.syntax().parts(whole) {
        let later_operands = match &tree[part].kind {
            ExpressionKind::Binary(BinaryOperator::And | BinaryOperator::Or, ..) => continue,
            ExpressionKind::Binary(_, _, right) => std::slice::from_ref(right),
            ExpressionKind::Call(arguments) => arguments.get(1..).unwrap_or_default(),
            _ => continue,
        };
        for &operand in later_operands {
            let written = tree
                .syntax()
                .parts(operand)
                .flat_map(|id| targets(tree, id));
            for variable in written.filter_map(|target| root_symbol(tree, target)) {
                let earlier = tree[part].range.start..tree[operand].range.start;
                reads.extend(
                    earlier.filter(|&token| tree.meaning(token).symbol() == Some(variable)),
                );
            }
        }
    }
    reads
}

/// Gives the variables that the expressions among `tokens` write to.
pub fn written_roots(tree: &Tree, tokens: &Range<usize>) -> Vec<SymbolId> {
    let within = tree
        .syntax()
        .expression_ids()
        .filter(|&id| tokens.contains(&tree[id].range.start));
    let written = within.flat_map(|id| targets(tree, id));
    written
        .filter_map(|target| root_symbol(tree, target))
        .collect()
}
