//! Adds what twigl writes round a shader: `main`, and the choice between two targets.

use firebox_glsl::{Meaning, Token, Tree, generated, generated_at};

use crate::rewrite::{Edits, main_after};

/// The uniform that says which target is being drawn.
pub(super) const TARGET: &str = "firebox_target";

pub(super) fn complete(tree: Tree) -> Tree {
    with_one_output(with_main(tree))
}

fn with_main(tree: Tree) -> Tree {
    let mut edits = Edits::default();
    if !tree
        .functions()
        .any(|(_, each)| tree.token(each.name).is("main"))
    {
        edits.insert(
            0,
            generated_at(
                "void main() {",
                tree.tokens().first().and_then(|first| first.span),
            ),
        );
        edits.append(
            &tree,
            generated_at("}", tree.tokens().last().and_then(|last| last.span)),
        );
    }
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
    let (first, second) = match declared[..] {
        [first, second, ..] => (
            tree[first.symbol].name.as_str(),
            tree[second.symbol].name.as_str(),
        ),
        [] if tree.words().any(is_short_output) => ("o0", "o1"),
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
