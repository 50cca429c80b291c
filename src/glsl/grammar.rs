//! The families of language that the parser reads.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// GLSL ES, which never converts a value unasked.
    Es,
    /// Desktop GLSL, which turns ints into uints, floats and doubles where they are wanted.
    Desktop,
    /// Godot's language. It converts only integer literals, gives uniforms hints, and keeps the
    /// names of variables apart from those of functions.
    Godot,
}
