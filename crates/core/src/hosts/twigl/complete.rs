//! Adds what twigl writes round a shader: `main`, and the choice between two targets.

use firebox_glsl::syntax::Function;
use firebox_glsl::{Meaning, Token, Tree, generated, generated_at};

use crate::rewrite::{Edits, main_after};

/// This uniform says which target is being drawn.
pub(super) const TARGET: &str = "firebox_target";

/// Gives the shader a `main` if it has none, and one output if it has two.
pub(super) fn complete(tree: Tree) -> Tree {
    with_one_output(with_main(tree))
}

fn with_main(tree: Tree) -> Tree {
    let is_main = |(_, function): (_, &Function)| tree.token(function.name).is("main");
    if tree.functions().any(is_main) {
        return tree;
    }
    let start = tree.tokens().first().and_then(|first| first.span);
    let end = tree.tokens().last().and_then(|last| last.span);
    let mut edits = Edits::default();
    edits.insert(0, generated_at("void main() {", start));
    edits.append(&tree, generated_at("}", end));
    edits.apply(tree)
}

/// A pass draws into one target, so a shader with two runs once for each.
fn with_one_output(tree: Tree) -> Tree {
    let mut edits = Edits::default();
    let mut declared: Vec<_> = tree
        .globals()
        .filter(|global| tree.has_qualifier(global.declaration, "out"))
        .collect();
    declared.sort_by_key(|output| tree.location(output.declaration));
    let is_short_output = |(_, word, meaning): (usize, &Token, Meaning)| {
        meaning == Meaning::Free && word.is_any(&["o0", "o1"])
    };
    let [first, second] = match declared[..] {
        [first, second, ..] => [first, second].map(|output| tree[output.symbol].name.as_str()),
        [] if tree.words().any(is_short_output) => ["o0", "o1"],
        _ => return tree,
    };
    for output in &declared {
        edits.remove(output.declaration.qualifiers.clone());
    }
    if let Some(main) = tree.definition("main") {
        edits.respell(&tree, main.name, "firebox_main");
    }
    let body = format!("firebox_main(); gl_FragColor = {TARGET} == 0 ? {first} : {second};");
    edits.append(&tree, main_after(&tree, generated(&body)));
    edits.apply(tree)
}
