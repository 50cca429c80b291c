//! A function that runs off its end gives zero in Chromium, and shaders have come to rely on it.

use firebox_glsl::syntax::{Function, Statement, StatementKind};
use firebox_glsl::{Tree, generated};

use super::edits::Edits;

/// Adds a `return` of zero to each function that may run off its end.
pub fn add_missing(tree: Tree) -> Tree {
    let returns_value =
        |statement: &&Statement| matches!(statement.kind, StatementKind::Return(Some(_)));
    let statements = tree.syntax().statements.iter();
    let returns: Vec<usize> = statements
        .filter(returns_value)
        .map(|statement| statement.range.start)
        .collect();

    let mut edits = Edits::default();
    for (statement, function) in tree.functions() {
        let range = &statement.range;
        // One that never returns a value is an error, which the compiler should still give.
        let next = returns.get(returns.partition_point(|&start| start < range.start));
        if next.is_some_and(|start| range.contains(start))
            && may_run_off(&tree, statement, function)
        {
            return_zero(&tree, statement, function, &mut edits);
        }
    }
    edits.apply(tree)
}

fn may_run_off(tree: &Tree, statement: &Statement, function: &Function) -> bool {
    let Some(StatementKind::Block(body)) = function.body.map(|body| &tree[body].kind) else {
        return false;
    };
    let result = &tree[function.result];
    let gives_value = tree.type_name(result) != "void" && !tree.has_qualifier(result, "const");
    // After a missing semicolon, the error must stay in the shader's own text.
    let is_whole =
        tree.syntax_error_in(statement).is_none() && tree.token(statement.range.end - 1).is("}");
    let last = body.last().map(|&last| &tree[last].kind);
    gives_value && is_whole && !matches!(last, Some(StatementKind::Return(_)))
}

/// ANGLE starts a local at zero, whatever its type.
fn return_zero(tree: &Tree, statement: &Statement, function: &Function, edits: &mut Edits) {
    let result = &tree[function.result];
    let specifier = &result.specifier;
    // Only the name is repeated of a struct that the function's own heading defines.
    let mut indices: Vec<usize> = result.qualifiers.clone().chain(specifier.name).collect();
    indices.extend(specifier.lengths.iter().flat_map(|each| each.range.clone()));
    let typed = |code: &str| {
        let result_type = indices.iter().map(|&index| tree.token(index).clone());
        result_type.chain(generated(code)).collect::<Vec<_>>()
    };
    let zero = typed("firebox_zero; return firebox_zero;");

    let close = statement.range.end - 1;
    let is_hidden = |&index: &usize| {
        let nearest = tree.lookup(&tree.token(index).text, close);
        nearest.is_some_and(|id| !tree[id].is_global)
    };
    if !indices.iter().any(is_hidden) {
        return edits.insert(close, zero);
    }
    // In `ray march() { ray ray; ... }` the type has no name at the end, so a function makes the zero.
    let name = format!("firebox_zero{}", function.name);
    let definition = [typed(&format!("{name}() {{")), zero, generated("}")].concat();
    edits.insert(statement.range.start, definition);
    edits.insert(close, generated(&format!("return {name}();")));
}
