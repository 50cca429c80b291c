//! The `main` of each stage: it sets Godot's variables, calls the shader, and writes the outputs.

use firebox_glsl::{Meaning, Token, Tree, generated, generated_at};

use super::builtins;
use super::header::{Header, Space};
use super::material::Material;
use crate::validate::Stage;

/// Each blend mode says what to add to the background, and in alpha how much of the background to take away.
/// All zero, as where nothing is drawn, then leaves the background alone in every mode.
const BLENDS: [(&str, &str); 5] = [
    ("blend_add", "firebox_c.rgb * firebox_c.a, 0.0"),
    ("blend_sub", "-firebox_c.rgb * firebox_c.a, 0.0"),
    ("blend_mul", "1.0 - firebox_c.rgb, 0.0"),
    ("blend_premul_alpha", "firebox_c"),
    ("blend_disabled", "firebox_c.rgb, 1.0"),
];
const BLEND_MIX: &str = "firebox_c.rgb * firebox_c.a, firebox_c.a";

const TO_VIEW_SPACE: &str = "VERTEX = (MODELVIEW_MATRIX * vec4(VERTEX, 1.0)).xyz;
    NORMAL = mat3(MODELVIEW_MATRIX) * NORMAL;
    TANGENT = mat3(MODELVIEW_MATRIX) * TANGENT;
    BINORMAL = mat3(MODELVIEW_MATRIX) * BINORMAL;";

/// A `Varying` is one of the shader's own varyings, by its two names.
pub(super) struct Varying {
    /// The shader reads and writes this global.
    pub global: String,
    /// This goes from one stage to the other.
    pub real: String,
}

/// Writes the statements of the `main` of `stage`.
pub(super) fn body(
    tree: &Tree,
    header: &Header,
    material: &Material,
    stage: Stage,
    varyings: &[Varying],
) -> Vec<Token> {
    let mut opening = material.opening.clone();
    for variable in builtins::variables(header.space, stage) {
        if tree.global(variable.name).is_none() {
            opening += &format!("{} = {};", variable.name, variable.value);
        }
    }
    opening += match stage {
        Stage::Vertex => &material.node.before_vertex,
        Stage::Fragment => &material.node.before_fragment,
    };
    let (entry, closing) = match stage {
        Stage::Vertex => (
            "vertex",
            place_vertex(tree, header) + &write_varyings(header, varyings),
        ),
        Stage::Fragment => {
            for Varying { global, real } in varyings {
                opening += &format!("{global} = {real};");
            }
            let sets_own_colour = header.is_godot_3 && uses(tree, "fragment", &["COLOR"]);
            if header.space == Space::Canvas && !sets_own_colour {
                opening += "COLOR *= texture(TEXTURE, UV);";
            }
            let closing = material.node.after_fragment.clone() + &write_colour(tree, header);
            ("fragment", closing)
        }
    };
    let call = tree.definition(entry).map_or(Vec::new(), |function| {
        generated_at(&format!("{entry}();"), tree.token(function.name).span)
    });
    [generated(&opening), call, generated(&closing)].concat()
}

/// Tells whether `function` uses one of Godot's variables among `names`.
fn uses(tree: &Tree, function: &str, names: &[&str]) -> bool {
    let body = tree.definition(function).and_then(|function| function.body);
    let mut tokens = body.map_or(0..0, |body| tree[body].range.clone());
    tokens.any(|token| tree.meaning(token) == Meaning::Free && tree.token(token).is_any(names))
}

fn place_vertex(tree: &Tree, header: &Header) -> String {
    if header.space == Space::Canvas {
        return "gl_Position = vec4((VERTEX / firebox_size * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);".into();
    }
    let transform = if header.has("skip_vertex_transform") {
        ""
    } else {
        TO_VIEW_SPACE
    };
    let position = if uses(tree, "vertex", &["POSITION"]) {
        "POSITION"
    } else {
        "PROJECTION_MATRIX * vec4(VERTEX, 1.0)"
    };
    // With no depth to test, nothing should be clipped by it, whichever way a shader thinks it runs.
    format!("{transform} gl_Position = {position}; gl_Position.z = 0.0;")
}

fn write_varyings(header: &Header, varyings: &[Varying]) -> String {
    let own = varyings
        .iter()
        .map(|Varying { global, real }| format!("{real} = {global};"));
    let builtin = builtins::varyings(header.space).iter();
    own.chain(builtin.map(|(_, name)| format!("firebox_{name} = {name};")))
        .collect()
}

fn write_colour(tree: &Tree, header: &Header) -> String {
    let mut code = String::new();
    let thresholds = ["ALPHA_SCISSOR_THRESHOLD", "ALPHA_SCISSOR"];
    if header.space == Space::Spatial && uses(tree, "fragment", &thresholds) {
        code += "if (ALPHA < max(ALPHA_SCISSOR_THRESHOLD, ALPHA_SCISSOR)) discard; ALPHA = 1.0;";
    }
    let colour = match header.space {
        // Godot clamps before it blends. Where nothing shows through, the inspector may as well see it all.
        Space::Canvas => "COLOR.a < 1.0 ? clamp(COLOR, 0.0, 1.0) : vec4(COLOR.rgb, 1.0)",
        Space::Spatial if header.has("unshaded") => "vec4(ALBEDO, clamp(ALPHA, 0.0, 1.0))",
        Space::Spatial => "vec4(ALBEDO + EMISSION, clamp(ALPHA, 0.0, 1.0))",
    };
    let mode = BLENDS.into_iter().find(|(mode, _)| header.has(mode));
    let blend = mode.map_or(BLEND_MIX, |(_, blend)| blend);
    code + &format!("vec4 firebox_c = {colour}; firebox_out = vec4({blend});")
}
