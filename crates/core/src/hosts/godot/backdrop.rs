//! The pass that puts a Godot shader's surface over a background.

use firebox_glsl::{FileId, Shape, generated};

use super::builtins::TO_LINEAR;
use crate::sketch::{
    Builtin, Control, ENCODES_LIGHT, Feed, FeedSource, Language, Parameter, Pass, ShaderCode,
    Surface, TextureKind,
};

/// This is the name of the pass that runs the shader.
pub const SURFACE: &str = "Surface";

const MAIN: &str = "
    uniform sampler2D shown;
    uniform float keepsAlpha;
    uniform int pattern;
    uniform vec3 plain;
    out vec4 color;

    vec3 encoded(vec3 light) {
        return encodes() ? mix(light * 12.92, 1.055 * pow(max(light, 0.0), vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light)) : light;
    }

    void main() {
        // In a picture that is drawn in tiles, the surface holds one tile.
        vec4 surface = texelFetch(shown, ivec2(gl_FragCoord.xy) % textureSize(shown, 0), 0);
        vec2 square = floor(gl_FragCoord.xy / 16.0);
        vec3 behind = pattern == 1 ? vec3(0.4 + 0.2 * mod(square.x + square.y, 2.0)) : plain;
        behind = isLinear ? firebox_linear(behind) : behind;
        vec3 light = multiplies ? behind * (1.0 - surface.rgb) : behind * (1.0 - surface.a) + surface.rgb;

        // Added light covers nothing, so to be seen on its own it takes its brightness as its alpha.
        float cover = clamp(surface.a > 0.0 ? surface.a : max(surface.r, max(surface.g, surface.b)), 0.0, 1.0);
        vec3 alone = multiplies ? 1.0 - surface.rgb : surface.rgb / max(cover, 1e-6);
        color = vec4(encoded(keepsAlpha > 0.0 ? alone : light), keepsAlpha > 0.0 ? cover : 1.0);
    }";

/// Makes the pass, and adds the background's two parameters to `parameters`.
pub fn pass(surface: Surface, file: FileId, parameters: &mut Vec<Parameter>) -> Pass {
    let Surface {
        is_linear,
        multiplies,
        ..
    } = surface;
    let code = format!(
        "const bool isLinear = {is_linear}, multiplies = {multiplies};
        uniform float {ENCODES_LIGHT};
        bool encodes() {{ return {ENCODES_LIGHT} > 0.0; }}
        {TO_LINEAR} {MAIN}"
    );
    let mut pass = Pass {
        fragment: ShaderCode::parse(Language::Es300, generated(&code)),
        feeds: vec![
            Feed::builtin("keepsAlpha", Shape::floats(1), Builtin::KeepsAlpha),
            Feed::constant(ENCODES_LIGHT, Shape::floats(1), [f64::from(is_linear)]),
        ],
        ..Pass::showing(SURFACE, TextureKind::Flat, file)
    };

    let patterns = Control::Choice(vec![("color".into(), 0.0), ("checkerboard".into(), 1.0)]);
    let vec3 = Shape::floats(3);
    for (uniform, name, shape, control) in [
        ("pattern", "background", Shape::INT, patterns),
        ("plain", "background_color", vec3, Control::Colour),
    ] {
        let name = if parameters.iter().any(|own| own.name == name) {
            format!("firebox_{name}")
        } else {
            name.to_owned()
        };
        let mut parameter = Parameter::new(&name, shape, None);
        parameter.control = control;
        parameter.group = Some("behind the shader".into());
        parameter.set_default(shape.filled(0.0));
        parameters.push(parameter);
        pass.feeds.push(Feed {
            uniform: uniform.into(),
            shape,
            source: FeedSource::Parameter(name),
        });
    }
    pass
}
