//! Where on a line an expression that the user typed is worked out.

use firebox_core::rewrite::instrument::{ProbePlace, entry_function};
use firebox_glsl::syntax::{StatementId, StatementKind};
use firebox_glsl::{Span, Tree};

const JUMPS: [&str; 4] = ["return", "break", "continue", "discard"];

/// Lists where `EXPR@LINE` can be worked out, best first. A later place serves if a name is not yet in scope.
pub(super) fn places_on_line(tree: &Tree, line: Span) -> Vec<ProbePlace> {
    let is_on_line = |token: usize| {
        tree.token(token)
            .span
            .is_some_and(|span| line.contains(span))
    };
    let statements = runnable_statements(tree);
    let starting = statements
        .iter()
        .filter(|&&id| is_on_line(tree[id].range.start));
    // A line in the middle of a statement stands for the smallest one that has code on it.
    let covering = || {
        let with_code = statements
            .iter()
            .filter(|&&id| tree[id].range.clone().any(is_on_line));
        with_code.min_by_key(|&&id| tree[id].range.len())
    };
    let Some(&id) = starting
        .min_by_key(|&&id| tree[id].range.start)
        .or_else(covering)
    else {
        let heading = tree
            .functions()
            .find(|(statement, _)| statement.range.clone().any(is_on_line));
        let has_code = (0..tree.tokens().len()).any(is_on_line);
        let function = heading
            .map(|(_, function)| function)
            .or_else(|| entry_function(tree).filter(|_| has_code));
        return function
            .and_then(|each| each.body)
            .map(ProbePlace::Before)
            .into_iter()
            .collect();
    };
    match tree[id].kind {
        StatementKind::Return(_)
        | StatementKind::Break
        | StatementKind::Continue
        | StatementKind::Discard => {
            vec![ProbePlace::Before(id)]
        }
        // The pixels that take such a branch would never get past it.
        StatementKind::If(..)
            if tree.tokens()[tree[id].range.clone()]
                .iter()
                .any(|token| token.is_any(&JUMPS)) =>
        {
            vec![ProbePlace::Before(id)]
        }
        StatementKind::For { body, .. } => vec![ProbePlace::After(id), ProbePlace::Before(body)],
        _ => vec![ProbePlace::After(id)],
    }
}

/// The statements in functions that code can be put beside, other than blocks.
fn runnable_statements(tree: &Tree) -> Vec<StatementId> {
    let mut found = Vec::new();
    for statement in &tree.syntax().statements {
        match &statement.kind {
            StatementKind::Block(inner) => found.extend(inner),
            StatementKind::If(branches, otherwise) => {
                found.extend(branches.iter().map(|each| each.body).chain(*otherwise))
            }
            StatementKind::For { body, .. }
            | StatementKind::While(_, body)
            | StatementKind::DoWhile(body, _) => found.push(*body),
            _ => {}
        }
    }
    found.retain(|&id| {
        !matches!(
            tree[id].kind,
            StatementKind::Block(_) | StatementKind::Empty
        )
    });
    found
}
