//! What code is translated for, and where messages about it point.

use firebox_glsl::{FileId, Sources};

/// A `Stage` is one of the two shaders of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Vertex,
    Fragment,
}

/// An `Api` is one of the two families of OpenGL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Api {
    /// This is OpenGL 3.3 core, or later.
    Desktop,
    /// This is OpenGL ES 3, or ES 2 for WebGL 1 shaders.
    Es,
}

/// `Precision` says what becomes of the precision qualifiers in a shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    /// Raise mediump and lowp to highp, as desktop browsers do in effect
    #[default]
    High,
    /// Keep them, on an ES context, to preview a phone
    Written,
}

/// A `Browser` is a version of WebGL, whose rules code is checked by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Browser {
    Webgl1,
    Webgl2,
}

/// An `Origin` says where diagnostics about some code should point.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub sources: &'a Sources,
    /// A fault that belongs to no line points at this file.
    pub file: FileId,
}
