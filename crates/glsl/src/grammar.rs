//! The families of language that the parser reads.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// GLSL ES, which never converts a value unasked.
    Es,
    /// Desktop GLSL, which turns ints into uints, floats and doubles where they are wanted.
    Desktop,
    /// The gdshader language, which converts only integer literals, gives uniforms hints, and keeps the
    /// names of variables apart from those of functions.
    Gdshader,
}

/// The words other than types that shaders commonly use, and cannot declare.
#[rustfmt::skip]
pub const KEYWORDS: [&str; 30] = [
    "attribute", "break", "case", "const", "continue", "default", "discard", "do", "else",
    "false", "flat", "for", "highp", "if", "in", "inout", "layout", "lowp", "mediump", "out",
    "precision", "render_mode", "return", "shader_type", "struct", "switch", "true", "uniform",
    "varying", "while",
];
