//! A varying that no vertex shader writes becomes a global that `main` works out from
//! `gl_FragCoord`. That also keeps them right in a picture that is drawn in tiles.

use firebox_glsl::syntax::{Declaration, TypeBody};
use firebox_glsl::{Shape, Token, Tree, Type, generated};

use super::edits::Edits;
use super::main_function::run_first;

const POINT: &str = "firebox_point";

/// Says whether `declaration` is a `varying` or a plain `in`.
pub fn is_varying(tree: &Tree, declaration: &Declaration) -> bool {
    let is_block = matches!(declaration.specifier.body, TypeBody::InterfaceBlock(_));
    !is_block
        && (tree.has_qualifier(declaration, "varying") || tree.has_qualifier(declaration, "in"))
}

/// Has `main` work out the varyings, except that those `written` by a vertex shader become inputs.
/// Also gives the names of those whose meaning cannot be guessed, which stay at zero.
pub fn compute_in_main(tree: Tree, written: &[String]) -> (Tree, Vec<Token>) {
    let tree = point_as_varying(tree);
    let mut edits = Edits::default();
    let mut assignments = String::new();
    let mut unwritten = Vec::new();
    for global in tree.globals() {
        if !is_varying(&tree, global.declaration) {
            continue;
        }
        let symbol = &tree[global.symbol];
        let qualifiers = global.declaration.qualifiers.clone();
        // The names of one declaration share its qualifiers, so the first to change those decides.
        let is_decided = edits.is_edited(qualifiers.clone());
        if written.iter().any(|name| *name == symbol.name) {
            if !is_decided {
                respell_qualifier(&tree, global.declaration, "in", &mut edits);
            }
            continue;
        }
        if !is_decided {
            edits.remove(qualifiers);
        }
        let uv = "(gl_FragCoord.xy / firebox_size)";
        match value(&symbol.name, &symbol.value_type, uv, "firebox_size") {
            Some(assignment) => assignments += &format!("{}{assignment};", symbol.name),
            None => unwritten.push(tree.token(symbol.token).clone()),
        }
    }
    run_first(&tree, generated(&assignments), &mut edits);
    (edits.apply(tree), unwritten)
}

/// Gives a `varying` the `direction` that later versions of GLSL write in its place.
pub fn respell_qualifier(
    tree: &Tree,
    declaration: &Declaration,
    direction: &str,
    edits: &mut Edits,
) {
    for index in tree.keywords(declaration, &["varying"]) {
        edits.respell(tree, index, direction);
    }
}

/// A particle's shader draws one sprite that fills the picture.
fn point_as_varying(tree: Tree) -> Tree {
    let mut edits = Edits::default();
    if tree.uses_undeclared("gl_PointCoord") {
        edits.insert(0, generated(&format!("varying vec2 {POINT};")));
        for (index, ..) in tree.words().filter(|(_, word, _)| word.is("gl_PointCoord")) {
            edits.respell(&tree, index, POINT);
        }
    }
    edits.apply(tree)
}

/// Gives what follows a varying's name in the assignment of its value.
/// `uv` runs from 0 to 1, and `size` is the picture's.
pub fn value(name: &str, value_type: &Type, uv: &str, size: &str) -> Option<String> {
    if name == "gl_TexCoord" {
        return Some(format!("[0] = vec4({uv}, 0.0, 1.0)"));
    }
    let shape = value_type.numeric()?;
    let lowered = name.to_lowercase();
    let has = |part: &str| lowered.contains(part);
    let value = match shape.rows {
        _ if shape != Shape::floats(shape.rows) => return None,
        _ if name == POINT => format!("vec2(0.0, 1.0) + vec2(1.0, -1.0) * {uv}"),
        _ if name == "surfacePosition" => {
            format!("vec4(({uv} - 0.5) * vec2({size}.x / {size}.y, 1.0), 0.0, 1.0)")
        }
        _ if has("col") => "vec4(1.0)".into(),
        2.. if has("pos") => format!("vec4({uv} * 2.0 - 1.0, 0.0, 1.0)"),
        3.. if has("norm") => "vec4(0.0, 0.0, 1.0, 0.0)".into(),
        2 => return Some(format!(" = {uv}")),
        3.. if has("tex") || has("uv") => format!("vec4({uv}, 0.0, 1.0)"),
        _ => return None,
    };
    Some(format!(" = {shape}({value})"))
}
