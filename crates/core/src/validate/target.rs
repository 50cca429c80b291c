//! What code is translated for, and where messages about it point.

use firebox_glsl::{FileId, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Vertex,
    Fragment,
}

/// The two families of OpenGL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Api {
    /// OpenGL 3.3 core, or later
    Desktop,
    /// OpenGL ES 3, or ES 2 for WebGL 1 shaders
    Es,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    /// Raise mediump and lowp to highp, as desktop browsers do in effect
    #[default]
    High,
    /// Keep them, on an ES context, to preview a phone
    Written,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Browser {
    Webgl1,
    Webgl2,
}

/// Where diagnostics about some code should point.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub sources: &'a Sources,
    /// For a fault that belongs to no line.
    pub file: FileId,
}
