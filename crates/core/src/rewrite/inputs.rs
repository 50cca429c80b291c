//! Rewrites the ways that desktop GLSL declares its inputs into the plain ones that the rest knows.

use std::collections::HashMap;

use firebox_glsl::syntax::{DeclarationId, ExpressionKind};
use firebox_glsl::{Meaning, SymbolId, Token, Tree, generated};

use super::edits::Edits;
use super::rename::TakenNames;

/// Turns `in Block { vec2 uv; } data;` into `in vec2 uv_in;`, since no vertex shader has the block.
pub fn open_blocks(tree: Tree) -> Tree {
    let mut edits = Edits::default();
    let mut taken = None;
    // What each member of a block with an instance name is called once it stands alone.
    let mut new_names: HashMap<SymbolId, String> = HashMap::new();
    for block in tree.interface_blocks("in") {
        match &block.declaration.declarators[..] {
            [] => {}
            [instance] if instance.lengths.is_empty() => {
                let taken = taken.get_or_insert_with(|| TakenNames::among(tree.tokens()));
                for member in tree.member_symbols(block.members) {
                    let stem = tree[member].name.trim_end_matches('_');
                    new_names.insert(member, taken.claim(&format!("{stem}_in")));
                }
            }
            _ => continue,
        }
        let loose = loose_declarations(&tree, block.members, &new_names);
        edits.replace_whole(block.statement.range.clone(), loose);
    }
    for expression in &tree.syntax().expressions {
        if let ExpressionKind::Field(_) = expression.kind
            && let Meaning::Refers(member) = tree.meaning(expression.range.end - 1)
            && let Some(name) = new_names.get(&member)
        {
            let token = tree.token(expression.range.end - 1).respelled(name);
            edits.replace_whole(expression.range.clone(), vec![token]);
        }
    }
    edits.apply(tree)
}

fn loose_declarations(
    tree: &Tree,
    members: &[DeclarationId],
    new_names: &HashMap<SymbolId, String>,
) -> Vec<Token> {
    let renamed = |index: usize| {
        let symbol = tree.meaning(index).symbol();
        match symbol.and_then(|id| new_names.get(&id)) {
            Some(name) => tree.token(index).respelled(name),
            None => tree.token(index).clone(),
        }
    };
    let mut tokens = Vec::new();
    for &member in members {
        tokens.extend(generated("in"));
        tokens.extend((tree[member].qualifiers.end..tree[member].range.end).map(renamed));
        tokens.extend(generated(";"));
    }
    tokens
}

/// Works a redeclared `gl_FragCoord` out from the usual one, which varyings and tiles rely on.
pub fn apply_coordinate_layout(tree: Tree) -> Tree {
    let Some(redeclared) = tree.globals().find(|global| {
        tree[global.symbol].name == "gl_FragCoord" && tree.has_qualifier(global.declaration, "in")
    }) else {
        return tree;
    };
    let has = |name: &str| tree.layout_item(redeclared.declaration, name).is_some();
    let y = if has("origin_upper_left") {
        "firebox_size.y - gl_FragCoord.y"
    } else {
        "gl_FragCoord.y"
    };
    let is_whole = has("pixel_center_integer");
    let shift = if is_whole { 0.5 } else { 0.0 };
    let value = format!("vec4(vec2(gl_FragCoord.x, {y}) - {shift:?}, gl_FragCoord.zw)");

    let mut edits = Edits::default();
    edits.replace_whole(redeclared.statement.range.clone(), Vec::new());
    for (index, _, meaning) in tree.words() {
        if meaning == Meaning::Refers(redeclared.symbol) {
            edits.rewrite(&tree, index..index + 1, &value);
        }
    }
    edits.apply(tree)
}
