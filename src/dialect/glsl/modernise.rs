//! Respells what one version of GLSL calls by another name.

use std::collections::HashSet;

use super::uniforms::Interface;
use crate::glsl::generated;
use crate::sketch::{Code, Language};

pub const OLD_FUNCTIONS: [(&str, &str); 12] = [
    ("texture2D", "texture"),
    ("textureCube", "texture"),
    ("texture3D", "texture"),
    ("texture2DProj", "textureProj"),
    ("texture2DLod", "textureLod"),
    ("texture2DLodEXT", "textureLod"),
    ("textureCubeLod", "textureLod"),
    ("textureCubeLodEXT", "textureLod"),
    ("texture2DProjLodEXT", "textureProjLod"),
    ("texture2DGradEXT", "textureGrad"),
    ("textureCubeGradEXT", "textureGrad"),
    ("texture2DProjGradEXT", "textureProjGrad"),
];

/// Free names in GLSL 1.20 and GLSL ES 1.00 that later versions have taken.
pub const LATER_KEYWORDS: [&str; 11] = [
    "sample",
    "patch",
    "flat",
    "smooth",
    "noperspective",
    "layout",
    "uint",
    "filter",
    "active",
    "common",
    "partition",
];

/// `own_names` are the shader's globals, which keep their meaning. `is_wrapped` says that the
/// shader has no `main` of its own, and so may be in Shadertoy's language.
pub fn modernise(
    code: &mut Code,
    own_names: &HashSet<&str>,
    is_wrapped: bool,
    interface: &mut Interface,
) {
    let is_old = matches!(code.language, Language::Desktop(version) if version < 130);
    let hides_texture = code.language != Language::Es100
        && own_names.contains("texture")
        && code.mentions("texture2D");
    let steps_aside = |name: &str| {
        (name == "texture" && hides_texture) || (is_old && LATER_KEYWORDS.contains(&name))
    };

    let mut outputs = String::new();
    for token in code.tokens.iter_mut().filter(|token| token.is_word()) {
        let name = token.text.as_str();
        token.text = match name {
            "gl_TexCoord" => "glTexCoord".into(),
            "gl_Color" => "glColor".into(),
            _ if steps_aside(name) => format!("{name}_").into(),
            _ if own_names.contains(name) => continue,
            "texture" if code.language == Language::Es100 && is_wrapped => "texture2D".into(),
            _ if code.language == Language::Es100 => continue,
            "gl_FragColor" => {
                outputs = "layout(location = 0) out vec4 glFragColor;".into();
                "glFragColor".into()
            }
            "gl_FragData" => {
                outputs = "layout(location = 0) out vec4 glFragData[4];".into();
                "glFragData".into()
            }
            "gl_FragDepthEXT" => "gl_FragDepth".into(),
            _ => match OLD_FUNCTIONS.iter().find(|(old, _)| *old == name) {
                Some((_, new)) => (*new).into(),
                None => continue,
            },
        };
    }
    code.tokens.splice(0..0, generated(&outputs));

    let uniforms = interface
        .feeds
        .iter_mut()
        .map(|feed| &mut feed.uniform)
        .chain(
            interface
                .samplers
                .iter_mut()
                .map(|sampler| &mut sampler.uniform),
        );
    uniforms
        .filter(|uniform| steps_aside(uniform))
        .for_each(|uniform| uniform.push('_'));
}
