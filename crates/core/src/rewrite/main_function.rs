//! Adds statements that run before the shader's own.

use firebox_glsl::{Meaning, Token, Tree, generated, generated_at};

use super::edits::Edits;

/// Makes a `main` to go after all of `tree`. If the shader stops short, the error is shown at its end.
pub fn main_after(tree: &Tree, body: Vec<Token>) -> Vec<Token> {
    let end = tree.tokens().last().and_then(|last| last.span);
    [generated_at("void main() {", end), body, generated("}")].concat()
}

/// Makes `statements` the first to run. They can use every global.
pub(super) fn run_first(tree: &Tree, mut statements: Vec<Token>, edits: &mut Edits) {
    if statements.is_empty() {
        return;
    }
    let main = tree.definition("main");
    if let Some(main) = main.filter(|main| tree.token(main.name).is_generated())
        && let Some(body) = main.body
    {
        return edits.insert(tree[body].range.start + 1, statements);
    }
    // Globals may follow the shader's own `main`, so a new one goes after them.
    for (index, word, meaning) in tree.words() {
        if word.is("main") && matches!(meaning, Meaning::Declares(id) if tree[id].is_function()) {
            edits.respell(tree, index, "firebox_main");
        }
    }
    statements.extend(generated("firebox_main();"));
    edits.append(tree, main_after(tree, statements));
}
