//! Puts a Godot shader's functions into a vertex and a fragment shader, each with its `main`.

use std::collections::HashSet;

use super::builtins;
use super::header::{self, Header, Space};
use super::syntax::Program;
use super::uniforms::Setup;
use crate::glsl::outline::Outline;
use crate::glsl::{Scalar, Shape, Splices, Token, generated, generated_at};
use crate::sketch::{Code, Language};
use crate::translate::Stage;

pub const TO_LINEAR: &str = "
    vec3 firebox_linear(vec3 c) { return mix(c / 12.92, pow((max(c, 0.0) + 0.055) / 1.055, vec3(2.4)), step(0.04045, c)); }
    vec4 firebox_linear(vec4 c) { return vec4(firebox_linear(c.rgb), c.a); }";

/// The vertex shader, then the fragment shader.
pub fn assemble(
    tokens: &[Token],
    outline: &Outline,
    header: &Header,
    mut program: Program,
    setup: &Setup,
) -> [Code; 2] {
    let mut splices = std::mem::take(&mut program.splices);
    let needless = outline.others.iter().filter(|statement| {
        tokens[statement.start].is_any(&header::STATEMENTS) || tokens[statement.start].is(";")
    });
    needless.for_each(|statement| splices.remove(statement.clone()));
    let mut body = splices.apply(tokens);
    program.respell(&mut body);
    for derivative in body
        .iter_mut()
        .filter(|token| !header.is_godot_3 && token.is_any(&["dFdy", "dFdyCoarse", "dFdyFine"]))
    {
        derivative.text = "firebox_dFdy".into();
    }

    let shader = Shader {
        outline: Outline::of(&body),
        tokens: &body,
        header,
        setup,
    };
    [Stage::Vertex, Stage::Fragment].map(|stage| Code::new(Language::Es300, shader.stage(stage)))
}

struct Shader<'a> {
    tokens: &'a [Token],
    outline: Outline,
    header: &'a Header,
    setup: &'a Setup,
}

impl Shader<'_> {
    fn stage(&self, stage: Stage) -> Vec<Token> {
        let (entry, direction) = if stage == Stage::Vertex {
            ("vertex", "out")
        } else {
            ("fragment", "in")
        };
        let mut splices = Splices::default();
        let of_vertex = self.reached_from("vertex");
        for function in &self.outline.functions {
            // The fragment stage keeps what nothing calls, so that mistakes in it are still found.
            let name = self.tokens[function.name].text.as_str();
            if if stage == Stage::Vertex {
                !of_vertex.contains(name)
            } else {
                matches!(name, "vertex" | "light")
            } {
                splices.remove(function.range.clone());
            }
        }
        // Godot lets `fragment()` write a varying, so each is a global with a real varying behind it.
        let mut carried: Vec<(String, String)> = Vec::new();
        for declaration in self
            .outline
            .variables
            .iter()
            .filter(|declaration| declaration.is("varying", self.tokens))
        {
            splices.remove(declaration.qualifiers.clone());
            let type_name = &self.tokens[declaration.type_name];
            let is_flat = declaration.is("flat", self.tokens)
                || Shape::named(&type_name.text).is_some_and(|shape| shape.scalar != Scalar::Float);
            for declarator in &declaration.declarators {
                let length = declarator.length.clone().map(|length| {
                    self.tokens[length.start - 1..=length.end]
                        .iter()
                        .map(|token| token.text.as_str())
                        .collect::<String>()
                });
                let (own, real) = (
                    self.tokens[declarator.name].text.to_string(),
                    format!("firebox_varying{}", carried.len()),
                );
                let code = format!(
                    "{} {direction} {} {real}{};",
                    if is_flat { "flat" } else { "" },
                    type_name.text,
                    length.unwrap_or_default()
                );
                splices.insert(declaration.range.end, generated_at(&code, type_name.span));
                carried.push((own, real));
            }
        }
        let body = splices.apply(self.tokens);

        let (mut before, mut opening) = self.builtins(stage, &body);
        before.extend(
            builtins::varyings(self.header.space)
                .iter()
                .map(|(type_name, name)| format!("{direction} {type_name} firebox_{name};")),
        );
        let closing = match stage {
            Stage::Vertex => {
                carried.extend(
                    builtins::varyings(self.header.space)
                        .iter()
                        .map(|(_, name)| ((*name).to_owned(), format!("firebox_{name}"))),
                );
                carried
                    .iter()
                    .fold(self.place_vertex(), |code, (own, real)| {
                        code + &format!("{real} = {own};")
                    })
            }
            Stage::Fragment => {
                opening.extend(carried.iter().map(|(own, real)| format!("{own} = {real};")));
                let is_textured = self.header.space == Space::Canvas
                    && !(self.header.is_godot_3 && self.uses("fragment", &["COLOR"]));
                opening += if is_textured {
                    "COLOR *= texture(TEXTURE, UV);"
                } else {
                    ""
                };
                self.write_colour()
            }
        };
        let definition = self.outline.definition(entry, self.tokens);
        let call = definition
            .map(|function| generated_at(&format!("{entry}();"), self.tokens[function.name].span));
        // If the shader stops short, the error belongs at its end rather than in the wrapper.
        let main = generated_at(
            "void main() {",
            self.tokens.last().and_then(|last| last.span),
        );
        [
            generated(&before),
            body,
            main,
            generated(&opening),
            call.unwrap_or_default(),
            generated(&closing),
            generated("}"),
        ]
        .concat()
    }

    /// The declarations that go before the shader's own code, and the statements that give them values.
    fn builtins(&self, stage: Stage, body: &[Token]) -> (String, String) {
        let own = self.outline.names(self.tokens);
        let mut declarations = [builtins::UNIFORMS, &self.setup.declarations, TO_LINEAR].concat();
        declarations += match (stage, self.header.is_godot_3) {
            (Stage::Vertex, _) => "in vec2 corner;",
            (Stage::Fragment, true) => {
                "out vec4 firebox_out; vec4 firebox_fragcoord() { return gl_FragCoord; }"
            }
            (Stage::Fragment, false) => {
                "out vec4 firebox_out; vec4 firebox_fragcoord() { return vec4(gl_FragCoord.x, firebox_size.y - gl_FragCoord.y, gl_FragCoord.zw); }"
            }
        };
        // Shaders for Godot 3 often define these themselves.
        declarations.extend(
            builtins::CONSTANTS
                .split_inclusive(';')
                .filter(|constant| !constant.split(' ').any(|word| own.contains(word))),
        );
        for (_, code) in builtins::FUNCTIONS
            .iter()
            .filter(|(name, _)| !own.contains(name) && body.iter().any(|token| token.is(name)))
        {
            let types: &[&str] = if code.starts_with("T ") {
                &["float", "vec2", "vec3", "vec4"]
            } else {
                &[""]
            };
            declarations.extend(
                types
                    .iter()
                    .map(|type_name| code.replace("T ", &format!("{type_name} "))),
            );
        }
        let mut opening = self.setup.opening.clone();
        for variable in builtins::variables(self.header.space, stage)
            .filter(|variable| !own.contains(variable.name))
        {
            declarations += &format!("{} {};", variable.type_name, variable.name);
            opening += &format!("{} = {};", variable.name, variable.value);
        }
        (declarations, opening)
    }

    /// The function `name`, and all that it calls. A function is defined before any that calls it.
    fn reached_from<'a>(&'a self, name: &'a str) -> HashSet<&'a str> {
        let mut reached = HashSet::from([name]);
        for function in self.outline.functions.iter().rev() {
            if reached.contains(self.tokens[function.name].text.as_str()) {
                let calls = self.tokens[function.range.clone()]
                    .windows(2)
                    .filter(|pair| pair[1].is("("));
                reached.extend(calls.map(|pair| pair[0].text.as_str()));
            }
        }
        reached
    }

    fn uses(&self, function: &str, names: &[&str]) -> bool {
        self.outline
            .definition(function, self.tokens)
            .is_some_and(|function| {
                self.tokens[function.range.clone()]
                    .iter()
                    .any(|token| token.is_any(names))
            })
    }

    fn place_vertex(&self) -> String {
        if self.header.space == Space::Canvas {
            return "gl_Position = vec4((VERTEX / firebox_size * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);".into();
        }
        let to_view = "VERTEX = (MODELVIEW_MATRIX * vec4(VERTEX, 1.0)).xyz;
            NORMAL = mat3(MODELVIEW_MATRIX) * NORMAL; TANGENT = mat3(MODELVIEW_MATRIX) * TANGENT; BINORMAL = mat3(MODELVIEW_MATRIX) * BINORMAL;";
        let position = if self.uses("vertex", &["POSITION"]) {
            "POSITION"
        } else {
            "PROJECTION_MATRIX * vec4(VERTEX, 1.0)"
        };
        // With no depth to test, nothing should be clipped by it, whichever way a shader thinks it runs.
        format!(
            "{} gl_Position = {position}; gl_Position.z = 0.0;",
            if self.header.has("skip_vertex_transform") {
                ""
            } else {
                to_view
            }
        )
    }

    /// Writes what to add to the background, and in alpha how much of the background to take away.
    /// All zero, as where nothing is drawn, then leaves the background alone in every blend mode.
    fn write_colour(&self) -> String {
        let scissors = self.uses("fragment", &["ALPHA_SCISSOR_THRESHOLD", "ALPHA_SCISSOR"]);
        let colour = match self.header.space {
            // Godot clamps before it blends. Where nothing shows through, the inspector may as well see it all.
            Space::Canvas => {
                "vec4 firebox_c = COLOR.a < 1.0 ? clamp(COLOR, 0.0, 1.0) : vec4(COLOR.rgb, 1.0);"
                    .to_owned()
            }
            Space::Spatial => format!(
                "{} vec4 firebox_c = vec4(ALBEDO {}, clamp(ALPHA, 0.0, 1.0));",
                if scissors {
                    "if (ALPHA < max(ALPHA_SCISSOR_THRESHOLD, ALPHA_SCISSOR)) discard; ALPHA = 1.0;"
                } else {
                    ""
                },
                if self.header.has("unshaded") {
                    ""
                } else {
                    "+ EMISSION"
                },
            ),
        };
        let blends = [
            ("blend_add", "firebox_c.rgb * firebox_c.a, 0.0"),
            ("blend_sub", "-firebox_c.rgb * firebox_c.a, 0.0"),
            ("blend_mul", "1.0 - firebox_c.rgb, 0.0"),
            ("blend_premul_alpha", "firebox_c"),
            ("blend_disabled", "firebox_c.rgb, 1.0"),
        ];
        let blend = blends
            .into_iter()
            .find(|(mode, _)| self.header.has(mode))
            .map_or("firebox_c.rgb * firebox_c.a, firebox_c.a", |(_, blend)| {
                blend
            });
        format!("{colour} firebox_out = vec4({blend});")
    }
}
