//! The shaders of CustomShaderMaterial, which set a surface's colour in one of three.js's own materials.

use firebox_glsl::{Token, Tree, generated};

use crate::hosts::common::Supplied;
use crate::rewrite::{Edits, main_after};

const COLOURS: [&str; 2] = ["csm_FragColor", "csm_DiffuseColor"];
const ONLY_FOR_LIGHTS: [(&str, &str); 9] = [
    ("float", "csm_Roughness"),
    ("float", "csm_Metalness"),
    ("float", "csm_AO"),
    ("float", "csm_Clearcoat"),
    ("float", "csm_Transmission"),
    ("float", "csm_UnlitFac"),
    ("vec3", "csm_Emissive"),
    ("vec3", "csm_Bump"),
    ("vec3", "csm_FragNormal"),
];

/// Tells whether `word` is spelt like one of the library's outputs.
pub(super) fn is_own_name(word: &Token) -> bool {
    word.text.starts_with("csm_")
}

/// Tells whether a shader uses one of the library's outputs.
pub(super) fn is_custom_material(tree: &Tree) -> bool {
    tree.undeclared_words().any(is_own_name)
}

/// Lists the library's outputs.
pub(super) fn supplied() -> Vec<Supplied> {
    let colours = COLOURS.map(|name| {
        let help = "The surface's colour, in linear light. It is shown unlit.";
        Supplied::code(name, &format!("vec4 {name} = vec4(1.0);"), help)
    });
    let others = ONLY_FOR_LIGHTS.map(|(kind, name)| {
        let help = "Only a light would show this, and firebox has none.";
        Supplied::code(name, &format!("{kind} {name};"), help)
    });
    colours.into_iter().chain(others).collect()
}

/// Writes a `main` that runs the shader's own, and shows the colour that it set.
pub(super) fn complete(tree: Tree) -> Tree {
    let Some(main) = tree.definition("main") else {
        return tree;
    };
    let used = COLOURS.into_iter().find(|name| tree.uses_undeclared(name));
    let colour = used.unwrap_or(COLOURS[1]);
    let body = format!("firebox_main(); gl_FragColor = linearToOutputTexel({colour});");
    let mut edits = Edits::default();
    edits.respell(&tree, main.name, "firebox_main");
    edits.append(&tree, main_after(&tree, generated(&body)));
    edits.apply(tree)
}
