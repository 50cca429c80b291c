//! Two libraries that three.js courses use: CustomShaderMaterial, and the effects of `postprocessing`.

use crate::dialect::common::Supplied;
use crate::glsl::{Lexed, Token, Tree, generated, generated_at};
use crate::rewrite::{Edits, main_after};

pub(super) const EFFECT_INPUT: &str = "inputBuffer";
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

pub(super) fn is_custom_material(lexed: &Lexed) -> bool {
    lexed
        .tokens
        .iter()
        .any(|token| token.text.starts_with("csm_"))
}

/// An effect's `mainImage` takes the colour so far, where Shadertoy's has its output.
pub(super) fn is_effect(lexed: &Lexed) -> bool {
    let is_heading = |run: &[Token]| {
        run[0].is("mainImage") && run[2].is("const") && run[3].is("in") && run[4].is("vec4")
    };
    lexed.tokens.windows(5).any(is_heading)
        || (lexed.has_any(&["mainUv"]) && !lexed.has_any(&["main", "mainImage"]))
}

pub(super) fn supplied() -> Vec<Supplied> {
    let mut supplied = vec![
        Supplied::code(
            "PI",
            "const float PI = 3.141592653589793;",
            "Half a turn, in radians.",
        ),
        Supplied::code(
            EFFECT_INPUT,
            &format!("uniform sampler2D {EFFECT_INPUT};"),
            "The picture that an effect works on.",
        ),
    ];
    supplied.extend(COLOURS.map(|name| {
        Supplied::code(
            name,
            &format!("vec4 {name} = vec4(1.0);"),
            "The surface's colour, in linear light. It is shown unlit.",
        )
    }));
    supplied.extend(ONLY_FOR_LIGHTS.map(|(kind, name)| {
        Supplied::code(
            name,
            &format!("{kind} {name};"),
            "Only a light would show this, and firebox has none.",
        )
    }));
    supplied
}

/// Writes the `main` that either library would.
pub(super) fn complete(tree: Tree) -> Tree {
    let mut edits = Edits::default();
    let call = |name: &str, arguments: &str| {
        tree.definition(name).map_or(Vec::new(), |function| {
            generated_at(
                &format!("{name}({arguments});"),
                tree.token(function.name).span,
            )
        })
    };
    match tree.definition("main") {
        Some(main)
            if tree
                .undeclared_words()
                .any(|word| word.text.starts_with("csm_")) =>
        {
            let colour = if tree.uses_undeclared(COLOURS[0]) {
                COLOURS[0]
            } else {
                COLOURS[1]
            };
            edits.respell(&tree, main.name, "firebox_main");
            edits.append(
                &tree,
                main_after(
                    &tree,
                    generated(&format!(
                        "firebox_main(); gl_FragColor = linearToOutputTexel({colour});"
                    )),
                ),
            );
        }
        None if tree
            .definition("mainImage")
            .or(tree.definition("mainUv"))
            .is_some() =>
        {
            let body = [
                generated("vec2 firebox_uv = gl_FragCoord.xy / firebox_size;"),
                call("mainUv", "firebox_uv"),
                generated(&format!(
                    "vec4 firebox_color = texture2D({EFFECT_INPUT}, firebox_uv);"
                )),
                call("mainImage", "firebox_color, firebox_uv, firebox_color"),
                generated("gl_FragColor = linearToOutputTexel(firebox_color);"),
            ];
            edits.append(&tree, main_after(&tree, body.concat()));
        }
        _ => {}
    }
    edits.apply(tree)
}
