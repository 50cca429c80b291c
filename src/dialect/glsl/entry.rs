//! Finds where a pass starts, and writes the `main` that calls it.

use std::collections::HashSet;

use super::uniforms::Interface;
use super::{Recipe, graph, names};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::glsl::outline::{Declarator, Outline};
use crate::glsl::preprocess::Expanded;
use crate::glsl::{Reader, Shape, Splices, Token, generated, generated_at};
use crate::sketch::Parameter;

const UV: &str = "(gl_FragCoord.xy / firebox_size)";

/// The ray through a texel of each face, by OpenGL's table of cube map axes.
const CUBE_RAY: &str = "
    vec2 firebox_st = gl_FragCoord.xy / firebox_size * 2.0 - 1.0;
    vec3 firebox_ray = normalize(
        firebox_face == 0 ? vec3(1.0, -firebox_st.y, -firebox_st.x) :
        firebox_face == 1 ? vec3(-1.0, -firebox_st.y, firebox_st.x) :
        firebox_face == 2 ? vec3(firebox_st.x, 1.0, firebox_st.y) :
        firebox_face == 3 ? vec3(firebox_st.x, -1.0, -firebox_st.y) :
        firebox_face == 4 ? vec3(firebox_st.x, -firebox_st.y, 1.0) : vec3(-firebox_st.x, -firebox_st.y, -1.0));";

#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    Main,
    Image,
    Cubemap,
    /// Statements that work out `y` from `x`.
    Graph,
}

impl Entry {
    pub fn find(
        reader: &Reader,
        expanded: &Expanded,
        outline: &Outline,
        recipe: &Recipe<'_>,
    ) -> Result<Self, Failure> {
        let tokens = &expanded.tokens;
        let has = |name: &str| {
            outline.definition(name, tokens).is_some()
                || (name != "main" && expanded.macros.has(name))
        };
        // Where brackets do not match there is no outline, and the compiler should say why.
        let names = |name: &str| {
            outline
                .functions
                .iter()
                .all(|function| !tokens[function.name].is(name))
                && tokens.iter().any(|token| token.is(name))
        };
        let order = [
            (Self::Cubemap, "mainCubemap"),
            (Self::Main, "main"),
            (Self::Image, "mainImage"),
            (Self::Cubemap, "mainCubemap"),
        ];
        let order = &order[usize::from(!recipe.is_cube)..];

        if let Some((entry, _)) = order
            .iter()
            .find(|(_, name)| has(name))
            .or_else(|| order.iter().find(|(_, name)| names(name)))
        {
            return Ok(*entry);
        }
        if graph::is_graph(tokens) {
            return Ok(Self::Graph);
        }
        let message = if tokens.is_empty() {
            "there is no code in this shader"
        } else {
            "this shader has no `main` or `mainImage` function"
        };
        let error = Diagnostic::error(message).at(Some(reader.files.sources.whole(recipe.file())));
        Err(error
            .hint("start with `void mainImage(out vec4 color, in vec2 coord) { color = vec4(1, 0.5, 0, 1); }`")
            .into())
    }

    /// Turns varyings into globals, and gives the code that follows the shader's own.
    pub fn wrap(
        self,
        reader: &Reader,
        expanded: &Expanded,
        outline: &Outline,
        interface: &mut Interface,
        splices: &mut Splices,
    ) -> Result<Vec<Token>, Failure> {
        let tokens = &expanded.tokens;
        if self == Self::Graph {
            return Ok(graph::wrap(tokens, outline, splices));
        }
        let mut opening = generated(&varyings(reader, tokens, outline, interface, splices));
        for declarator in late_globals(tokens, outline, &interface.parameters) {
            let value = declarator.initialiser.clone().unwrap_or_default();
            splices.remove(value.start - 1..value.end);
            opening.extend(
                [
                    &tokens[declarator.name..=declarator.name],
                    &tokens[value.start - 1..value.end],
                    &generated(";"),
                ]
                .concat(),
            );
        }
        // If the shader stops short, the error belongs at its end rather than in the wrapper.
        let main = |body: &[Token]| {
            [
                &generated_at("void main() {", tokens.last().and_then(|last| last.span)),
                &opening,
                body,
                &generated("}"),
            ]
            .concat()
        };
        let (name, setup, arguments) = match self {
            Self::Main if opening.is_empty() => return Ok(Vec::new()),
            Self::Main => {
                for function in outline
                    .functions
                    .iter()
                    .filter(|function| tokens[function.name].is("main"))
                {
                    splices.replace(
                        function.name..function.name + 1,
                        generated_at("firebox_main", tokens[function.name].span),
                    );
                }
                return Ok(main(&generated("firebox_main();")));
            }
            Self::Cubemap => ("mainCubemap", CUBE_RAY, ", vec3(0.0), firebox_ray"),
            _ => ("mainImage", "", ""),
        };
        // A shader pasted out of a page may still declare the output that its `main` wrote to.
        for output in outline
            .variables
            .iter()
            .filter(|declaration| declaration.is("out", tokens))
        {
            splices.remove(output.qualifiers.clone());
        }

        let definition = outline
            .definition(name, tokens)
            .map(|function| tokens[function.name].span);
        let mut call = generated_at(
            &format!("{name}(firebox_color, gl_FragCoord.xy{arguments});"),
            definition.flatten(),
        );
        // The shader's macros must not reach the wrapper, unless the entry point is itself one.
        if definition.is_none() {
            call = expanded.macros.expand_after(call, reader)?;
        }
        let before = generated(&format!(
            "{setup} vec4 firebox_color = vec4(0.0, 0.0, 0.0, 1.0);"
        ));
        Ok(main(
            &[before, call, generated("gl_FragColor = firebox_color;")].concat(),
        ))
    }
}

/// The globals that start from something that is not a constant, which `main` must work out.
/// WebGL 1 and desktop GLSL allow them. ANGLE's extension for them fails on `float a, b;`.
pub fn late_globals<'a>(
    tokens: &[Token],
    outline: &'a Outline,
    parameters: &[Parameter],
) -> Vec<&'a Declarator> {
    let variables = || {
        outline
            .variables
            .iter()
            .filter(|declaration| !declaration.is("const", tokens))
    };
    let declared = variables()
        .flat_map(|declaration| &declaration.declarators)
        .map(|declarator| declarator.name);
    let mut varying: HashSet<&str> = declared
        .chain(outline.functions.iter().map(|function| function.name))
        .map(|name| tokens[name].text.as_str())
        .collect();
    varying.extend(parameters.iter().map(|parameter| parameter.name.as_str()));
    let own = outline.names(tokens);
    let varies = |pair: &[Token]| {
        let name = pair[1].text.as_str();
        !pair[0].is(".")
            && (varying.contains(name) || (!own.contains(name) && names::is_supplied(name)))
    };
    let starts_late = |declarator: &&Declarator| {
        declarator
            .initialiser
            .as_ref()
            .is_some_and(|value| tokens[value.start - 1..value.end].windows(2).any(varies))
    };
    variables()
        .filter(|declaration| !declaration.is("uniform", tokens))
        .flat_map(|declaration| &declaration.declarators)
        .filter(starts_late)
        .collect()
}

/// There is no vertex shader to write varyings, so `main` works each out from `gl_FragCoord`.
/// That also keeps them right in a picture that is drawn in tiles.
fn varyings(
    reader: &Reader,
    tokens: &[Token],
    outline: &Outline,
    interface: &mut Interface,
    splices: &mut Splices,
) -> String {
    let mut assignments = String::new();
    let mut assign = |name: &str, shape: Shape| {
        names::varying_value(name, shape, UV, "firebox_size")
            .map(|value| assignments += &format!("{name} = {value};"))
    };

    for declaration in outline
        .variables
        .iter()
        .filter(|declaration| declaration.is("varying", tokens) || declaration.is("in", tokens))
    {
        splices.remove(declaration.qualifiers.clone());
        for declarator in &declaration.declarators {
            let name = &tokens[declarator.name];
            let shape = Shape::named(&tokens[declaration.type_name].text)
                .filter(|_| declarator.length.is_none());
            if shape.and_then(|shape| assign(&name.text, shape)).is_none() {
                let warning = Diagnostic::warning(format!(
                    "no vertex shader writes the varying `{}`, so it is zero",
                    name.text
                ));
                interface
                    .notes
                    .push(warning.at(reader.files.sources.place(name.span)));
            }
        }
    }
    let taken = outline.names(tokens);
    let is_used = |name: &str| tokens.iter().any(|token| token.is(name));
    for name in names::VARYINGS
        .into_iter()
        .filter(|name| !taken.contains(name) && is_used(name))
    {
        assign(name, Shape::floats(2));
    }
    if is_used("gl_TexCoord") {
        assign("gl_TexCoord[0]", Shape::floats(4));
    }
    assignments
}
