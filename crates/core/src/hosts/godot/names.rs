//! Makes a Godot shader's names fit for GLSL ES.

use std::collections::HashSet;

use firebox_glsl::syntax::ExpressionKind;
use firebox_glsl::{Meaning, Symbol, Tree, generated, is_builtin_function};

use super::builtins::CONSTANTS;
use super::header::Header;
use crate::rewrite::Edits;
use crate::rewrite::modernise::is_reserved;
use crate::rewrite::rename::Renames;

/// Renames what would clash in GLSL, declares Godot's constants, and turns `dFdy` over for Godot 4.
pub(super) fn adapt(tree: Tree, header: &Header, renames: &mut Renames) -> Tree {
    let tree = rename_clashes(tree, renames);
    let mut edits = Edits::default();
    // Shaders for Godot 3 often define these themselves.
    for (name, value) in CONSTANTS {
        if tree.global(name).is_none() {
            edits.insert(0, generated(&format!("const float {name} = {value};")));
        }
    }
    // In Godot 4 the screen's y runs down.
    for (index, word, meaning) in tree.words() {
        let is_derivative =
            meaning == Meaning::BuiltinFunction && word.is_any(&["dFdy", "dFdyCoarse", "dFdyFine"]);
        if is_derivative && !header.is_godot_3 {
            edits.respell(&tree, index, "firebox_dFdy");
        }
    }
    edits.apply(tree)
}

/// Godot keeps the names of variables apart from those of functions, and GLSL does not.
fn rename_clashes(tree: Tree, renames: &mut Renames) -> Tree {
    let expressions = tree.syntax().expressions.iter();
    let calls = expressions.filter(|each| matches!(each.kind, ExpressionKind::Call(_)));
    let called = calls.map(|call| call.range.start);
    let names = called.chain(tree.functions().map(|(_, each)| each.name));
    let functions: HashSet<_> = names.map(|name| tree.token(name).text.clone()).collect();
    let hides_function = |variable: &Symbol| {
        // The `main` that firebox adds calls built-in functions too.
        functions.contains(&variable.name)
            || (variable.is_global && is_builtin_function(&variable.name))
    };
    // The stages that firebox writes have a `main` and a `corner`.
    renames.rename(tree, |_, symbol| {
        matches!(symbol.name.as_str(), "main" | "corner")
            || is_reserved(&symbol.name)
            || (symbol.is_variable() && hides_function(symbol))
    })
}
