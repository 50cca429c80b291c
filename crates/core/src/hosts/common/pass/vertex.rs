//! Makes a user's vertex shader run on the corners of the picture.

use firebox_glsl::{Tree, generated};

use super::adaptation::VertexSource;
use crate::rewrite::rename::Renames;
use crate::rewrite::{Edits, main_after, varyings};

/// Works each attribute out from `corner`, which is the only one that firebox gives.
pub(super) fn run_on_corners(tree: Tree, source: &VertexSource, renames: &mut Renames) -> Tree {
    let tree = renames.rename(tree, |_, symbol| symbol.name == "corner");
    let mut edits = Edits::default();
    let mut body = String::new();
    for global in tree.globals() {
        let has = |qualifier: &str| tree.has_qualifier(global.declaration, qualifier);
        let symbol = &tree[global.symbol];
        if has("varying") {
            varyings::respell_qualifier(&tree, global.declaration, "out", &mut edits);
        } else if has("attribute") || has("in") {
            edits.remove(global.declaration.qualifiers.clone());
            let shape = symbol.value_type.numeric();
            if let Some(shape) = shape.filter(|shape| shape.columns == 1) {
                let name = &symbol.name;
                body += &format!("{name} = {shape}({});", attribute(name, source));
            }
        }
    }
    if let Some(main) = tree.definition("main") {
        edits.respell(&tree, main.name, "firebox_vertex");
    }
    body += "firebox_vertex();";
    if source.keeps_corners {
        body += "gl_Position = vec4(corner, 0.0, 1.0);";
    }

    edits.append(&tree, main_after(&tree, generated(&body)));
    edits.apply(tree)
}

/// Gives a `vec4` for an attribute, going by its name.
fn attribute(name: &str, source: &VertexSource) -> String {
    let lowered = name.to_lowercase();
    let has = |part: &str| lowered.contains(part);
    if has("col") {
        "vec4(1.0)".into()
    } else if has("norm") {
        "vec4(0.0, 0.0, 1.0, 0.0)".into()
    } else if has("pos") || has("vert") {
        format!("vec4({}, 0.0, 1.0)", source.position)
    } else if has("tex") || has("uv") {
        format!("vec4({}, 0.0, 1.0)", source.coordinate)
    } else {
        "vec4(0.0)".into()
    }
}

/// Lists the varyings that `tree` writes.
pub(super) fn outputs(tree: &Tree) -> Vec<String> {
    tree.globals()
        .filter(|global| tree.has_qualifier(global.declaration, "out"))
        .map(|global| tree[global.symbol].name.to_string())
        .collect()
}
