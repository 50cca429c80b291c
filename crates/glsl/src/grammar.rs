//! The families of language that the parser reads.

/// A `Grammar` is a family of languages that parse and convert alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// GLSL ES never converts a value unasked.
    Es,
    /// Desktop GLSL turns ints into uints, floats and doubles where they are wanted.
    Desktop,
    /// The gdshader language converts only integer literals, gives uniforms hints, and keeps the
    /// names of variables apart from those of functions.
    Gdshader,
}

/// These are the words other than types that shaders commonly use, and cannot declare.
#[rustfmt::skip]
pub const KEYWORDS: [&str; 30] = [
    "attribute", "break", "case", "const", "continue", "default", "discard", "do", "else",
    "false", "flat", "for", "highp", "if", "in", "inout", "layout", "lowp", "mediump", "out",
    "precision", "render_mode", "return", "shader_type", "struct", "switch", "true", "uniform",
    "varying", "while",
];
