//! Finds where a pass starts, and writes the `main` that calls it.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::preprocess::{Macros, expand_after};
use firebox_glsl::{FileId, Token, Tree, generated, generated_at, is_builtin_function};

use super::graph;
use super::sound::{self, DRAW_WAVES, SAMPLE_OF_COLUMN, SAMPLE_OF_PIXEL};
use crate::files::Reader;
use crate::rewrite::rename::{Renames, TakenNames};
use crate::rewrite::{Edits, main_after};
use crate::sketch::PassKind;

/// This works out the ray through a texel of each face, by OpenGL's table of cube map axes.
const CUBE_RAY: &str = "
    vec2 firebox_st = gl_FragCoord.xy / firebox_size * 2.0 - 1.0;
    vec3 firebox_ray = normalize(
        firebox_face == 0 ? vec3(1.0, -firebox_st.y, -firebox_st.x) :
        firebox_face == 1 ? vec3(-1.0, -firebox_st.y, firebox_st.x) :
        firebox_face == 2 ? vec3(firebox_st.x, 1.0, firebox_st.y) :
        firebox_face == 3 ? vec3(firebox_st.x, -1.0, -firebox_st.y) :
        firebox_face == 4 ? vec3(firebox_st.x, -firebox_st.y, 1.0) : vec3(-firebox_st.x, -firebox_st.y, -1.0));";

/// An `EntryPoint` is where the code of a pass starts.
#[derive(Clone, Copy, PartialEq)]
pub enum EntryPoint {
    Main,
    Image,
    Cubemap,
    /// Statements outside any function work out `y` from `x`.
    Graph,
    Sound,
    /// A file that has only `mainSound` shows a picture of its sound.
    Waveform,
}

impl EntryPoint {
    /// Finds where a pass of this `kind` starts, if its code has an entry point.
    pub fn find(tree: &Tree, macros: &Macros, kind: PassKind) -> Option<Self> {
        let order = match kind {
            PassKind::Sound => return Some(Self::Sound),
            PassKind::Cube => [Self::Cubemap, Self::Main, Self::Image],
            PassKind::Image | PassKind::Buffer => [Self::Main, Self::Image, Self::Cubemap],
        };
        let is_defined = |entry: &Self| {
            let name = entry.function();
            tree.definition(name).is_some() || (*entry != Self::Main && macros.has(name))
        };
        // A heading that does not parse makes no function, and the compiler should say why.
        let is_mistyped = |entry: &Self| {
            let name = entry.function();
            let is_declared = tree.functions().any(|(statement, each)| {
                tree.token(each.name).is(name) && tree.syntax_error_in(statement).is_none()
            });
            !is_declared && tree.tokens().iter().any(|token| token.is(name))
        };
        let defined = order.into_iter().find(is_defined);
        defined
            .or_else(|| order.into_iter().find(is_mistyped))
            .or_else(|| graph::is_graph(tree).then_some(Self::Graph))
            .or_else(|| is_defined(&Self::Waveform).then_some(Self::Waveform))
    }

    fn function(self) -> &'static str {
        match self {
            Self::Main | Self::Graph => "main",
            Self::Image => "mainImage",
            Self::Cubemap => "mainCubemap",
            Self::Sound | Self::Waveform => "mainSound",
        }
    }

    /// Gives the shader a `main` that calls its entry point.
    pub(super) fn wrap(
        self,
        tree: Tree,
        macros: &Macros,
        reader: &Reader,
        renames: &mut Renames,
    ) -> Result<Tree, Failure> {
        let name = self.function();
        let colour_call = |more: &str| format!("{name}(firebox_color, gl_FragCoord.xy{more});");
        let (opening, call, closing) = match self {
            Self::Main => return Ok(tree),
            Self::Graph => return Ok(graph::wrap(make_way_for(graph::PLOT, tree, renames))),
            Self::Image => ("", colour_call(""), ""),
            Self::Cubemap => (CUBE_RAY, colour_call(", vec3(0.0), firebox_ray"), ""),
            Self::Sound => (SAMPLE_OF_PIXEL, sound::call(&tree), ""),
            Self::Waveform => (SAMPLE_OF_COLUMN, sound::call(&tree), DRAW_WAVES),
        };
        let tree = make_way_for(&[opening, closing].concat(), tree, renames);
        // A file may have a picture's `main` as well as its sound.
        let tree = renames.rename(tree, |_, symbol| {
            self == Self::Sound && symbol.name == "main"
        });
        let sources = &reader.files.sources;
        // The shader's macros must not reach the wrapper, unless the entry point is itself one.
        let call = match tree.definition(name) {
            Some(function) => generated_at(&call, tree.token(function.name).span),
            None => expand_after(self.macro_call(&call, macros), macros, sources)?,
        };
        let body = [
            generated(opening),
            generated("vec4 firebox_color = vec4(0.0, 0.0, 0.0, 1.0);"),
            call,
            generated(closing),
            generated("gl_FragColor = firebox_color;"),
        ];
        let mut edits = Edits::default();
        edits.append(&tree, main_after(&tree, body.concat()));
        // A shader pasted out of a page may still declare the output that its `main` wrote to.
        for (_, declaration) in tree.global_declarations() {
            if tree.has_qualifier(declaration, "out") {
                edits.remove(declaration.qualifiers.clone());
            }
        }
        Ok(edits.apply(tree))
    }

    /// Gives the code for `call` where the entry point is a macro. No line of the shader makes that call, so
    /// its errors and steps belong to the lines of the `#define`.
    fn macro_call(self, call: &str, macros: &Macros) -> Vec<Token> {
        let Some(definition) = macros.definition(self.function()) else {
            return generated(call);
        };
        let pastes = definition.body.iter().any(|token| token.is("##"));
        match definition.parameters.as_deref() {
            Some([colour, place]) if self == Self::Image && !pastes => {
                let substitute = |token: &Token| match &token.text {
                    word if word == colour => vec![token.respelled("firebox_color")],
                    word if word == place => generated_at("gl_FragCoord.xy", token.span),
                    _ => vec![token.clone()],
                };
                let body = definition.body.iter().flat_map(substitute);
                body.chain(generated_at(";", definition.name)).collect()
            }
            _ => generated_at(call, definition.name),
        }
    }
}

/// Renames the global variables that would hide a built-in function from `code`.
fn make_way_for(code: &str, tree: Tree, renames: &mut Renames) -> Tree {
    let words = TakenNames::among(&generated(code));
    renames.rename(tree, |_, symbol| {
        let is_called = words.contains(&symbol.name) && is_builtin_function(&symbol.name);
        is_called && symbol.is_global && symbol.is_variable()
    })
}

/// Makes the error for a shader that has no entry point.
pub(super) fn missing(tree: &Tree, reader: &Reader, file: FileId) -> Diagnostic {
    let message = if tree.tokens().is_empty() {
        "there is no code in this shader"
    } else {
        "this shader has no `main` or `mainImage` function"
    };
    let example = "void mainImage(out vec4 color, in vec2 coord) { color = vec4(1, 0.5, 0, 1); }";
    Diagnostic::error(Code::NoEntryPoint, message)
        .at(Some(reader.files.sources.whole(file)))
        .hint(format!("start with `{example}`"))
}
