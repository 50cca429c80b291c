//! Moves into `main` the initialisers of globals that are not constants.
//!
//! WebGL 1 and desktop GLSL allow them. ANGLE's extension for them fails on `float a, b;`.

use std::collections::HashSet;
use std::ops::Range;

use firebox_glsl::syntax::{Declaration, ExpressionId, ExpressionKind};
use firebox_glsl::{Global, Meaning, SymbolId, SymbolKind, Token, Tree, generated, generated_at};

use super::edits::Edits;
use super::main_function::run_first;
use super::rename::Renames;

/// A `LateGlobal` is a global with the initialiser that `main` must work out.
pub struct LateGlobal<'a> {
    pub global: Global<'a>,
    pub value: ExpressionId,
}

/// Moves each initialiser that is no constant to the start of `main`.
pub fn initialise_in_main(tree: Tree, renames: &mut Renames) -> Tree {
    let late = late_globals(&tree, |_| false);
    if late.is_empty() {
        return tree;
    }
    let hiding = hiding_symbols(&tree, &late);
    let tree = renames.rename(tree, |id, _| hiding.contains(&id));

    let late = late_globals(&tree, |_| false);
    let mut edits = Edits::default();
    let globals: Vec<Global<'_>> = late.iter().map(|late| late.global).collect();
    remove_initialisers(&tree, &globals, &mut edits);
    let assignments = late.iter().flat_map(|late| assignment(&tree, late));
    run_first(&tree, assignments.collect(), &mut edits);
    edits.apply(tree)
}

/// Finds the globals whose initialisers are no constants.
/// `is_input` says which of the names that the code leaves undeclared are a host's uniforms.
pub fn late_globals(tree: &Tree, is_input: impl Fn(&str) -> bool) -> Vec<LateGlobal<'_>> {
    let varies = |token: usize| match tree.meaning(token) {
        Meaning::Refers(id) => match tree[id].kind {
            SymbolKind::Variable { .. } => !tree.is_qualified(id, "const"),
            SymbolKind::Function { .. } => true,
            SymbolKind::Field { .. } | SymbolKind::Struct { .. } => false,
        },
        Meaning::BuiltinVariable => true,
        Meaning::Free => is_input(&tree.token(token).text),
        _ => false,
    };
    let late = tree.globals().filter_map(|global| {
        let value = global.declarator.initialiser?;
        let has = |qualifier: &str| tree.has_qualifier(global.declaration, qualifier);
        let is_late = !has("const") && !has("uniform") && tree[value].range.clone().any(varies);
        // A mistake stays where it is, for the compiler to point at.
        let is_whole = tree.syntax_error_in(global.statement).is_none();
        (is_late && is_whole).then_some(LateGlobal { global, value })
    });
    late.collect()
}

/// Gives the globals that would hide a built-in function from an initialiser that was moved past them,
/// as `step` does in `float edge = step(0.5, x); float step = 0.1;`.
pub fn hiding_symbols(tree: &Tree, late: &[LateGlobal<'_>]) -> HashSet<SymbolId> {
    let tokens = late.iter().flat_map(|late| tree[late.value].range.clone());
    let called: HashSet<&str> = tokens
        .filter(|&token| tree.meaning(token) == Meaning::BuiltinFunction)
        .map(|token| tree.token(token).text.as_str())
        .collect();
    let named = called.into_iter().flat_map(|name| tree.symbols_named(name));
    named.copied().filter(|&id| tree[id].is_global).collect()
}

fn assignment(tree: &Tree, late: &LateGlobal<'_>) -> Vec<Token> {
    let tokens = tree.tokens();
    let declarator = late.global.declarator;
    let name = &tokens[declarator.name()..=declarator.name()];
    let equals_and_value = &tokens[with_equals(tree, late.value)];
    if !matches!(tree[late.value].kind, ExpressionKind::List(_)) {
        return [name, equals_and_value, &generated(";")].concat();
    }
    // A list in braces can stand only in a declaration.
    [
        &generated("{"),
        &tokens[late.global.declaration.specifier.range.clone()],
        &generated("firebox_value"),
        &tokens[declarator.name() + 1..declarator.range.end],
        &generated(";"),
        name,
        &generated("= firebox_value; }"),
    ]
    .concat()
}

fn with_equals(tree: &Tree, initialiser: ExpressionId) -> Range<usize> {
    let range = &tree[initialiser].range;
    range.start - 1..range.end
}

/// Takes the initialisers off `globals`, which are in order. An array that took its length from
/// its initialiser has that length written out.
pub fn remove_initialisers(tree: &Tree, globals: &[Global<'_>], edits: &mut Edits) {
    for together in globals.chunk_by(|a, b| a.declaration.range == b.declaration.range) {
        for (tokens, text) in written_lengths(tree, together[0].declaration) {
            let span = tree.token(tokens.start - 1).span;
            edits.replace(tokens, generated_at(&text, span));
        }
        let declarators = together.iter().map(|each| each.declarator);
        for value in declarators.filter_map(|each| each.initialiser) {
            edits.remove(with_equals(tree, value));
        }
    }
}

/// Gives the edits that write out each length that an array of `declaration` takes from its initialiser.
/// In `float[] a = ..., b = ...` each has a length of its own, so all the brackets go to the names.
pub fn written_lengths(tree: &Tree, declaration: &Declaration) -> Vec<(Range<usize>, String)> {
    let shared = &declaration.specifier.lengths;
    if declaration.lengths().all(|length| length.value.is_some()) {
        return Vec::new();
    }
    let mut replacements = Vec::new();
    if let Some(first) = shared.first() {
        let brackets = first.range.start..declaration.specifier.range.end;
        replacements.push((brackets, String::new()));
    }
    for declarator in &declaration.declarators {
        let symbol = tree.meaning(declarator.name()).symbol();
        let Some(brackets) = symbol.and_then(|id| tree[id].value_type.brackets()) else {
            return Vec::new();
        };
        let start = declarator.name() + 1;
        let last = declarator.lengths.last();
        let end = last.map_or(start, |last| last.range.end);
        replacements.push((start..end, brackets));
    }
    replacements
}
