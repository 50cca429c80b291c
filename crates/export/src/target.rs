//! The kinds of file that an export can write.

use std::path::Path;

/// An `ExportTarget` is a kind of file that a sketch can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportTarget {
    /// This is a self-contained page that runs the sketch.
    Html,
    /// This is one shader of strict WebGL 1.
    Webgl1,
    /// This is one shader for Shadertoy's Image tab.
    Shadertoy,
    /// This is a shader for Godot 4.
    Godot,
    /// This is a ShaderMaterial for Godot 4, with its shader and textures beside it.
    GodotMaterial,
    /// This is an HLSL function, with one more for Unity's Shader Graph.
    Hlsl,
    /// This is a whole unlit shader for Unity.
    Unity,
    /// This is the body of a Custom node in Unreal.
    Unreal,
    /// This is a WGSL function.
    Wgsl,
    /// This is a JavaScript module that makes a three.js ShaderMaterial.
    Three,
}

const ENDINGS: [(&str, ExportTarget); 9] = [
    ("html", ExportTarget::Html),
    ("htm", ExportTarget::Html),
    ("gdshader", ExportTarget::Godot),
    ("tres", ExportTarget::GodotMaterial),
    ("hlsl", ExportTarget::Hlsl),
    ("shader", ExportTarget::Unity),
    ("wgsl", ExportTarget::Wgsl),
    ("js", ExportTarget::Three),
    ("mjs", ExportTarget::Three),
];

impl ExportTarget {
    /// Gives the target to write to `path`: the one that the user has `chosen`, or else the one that its ending picks.
    pub fn for_path(path: &Path, chosen: Option<Self>) -> Option<Self> {
        let ending = path.extension().unwrap_or_default();
        let found = ENDINGS
            .iter()
            .find(|(known, _)| ending.eq_ignore_ascii_case(known));
        match (chosen, found.map(|&(_, target)| target)) {
            (Some(Self::Godot), Some(Self::GodotMaterial)) => Some(Self::GodotMaterial),
            (chosen, by_ending) => chosen.or(by_ending),
        }
    }

    /// Says whether `ExportSettings::size` and `ExportSettings::blend` mean anything to it.
    pub fn is_for_engine(self) -> bool {
        !matches!(self, Self::Html | Self::Webgl1 | Self::Shadertoy)
    }

    /// Gives the words that follow "export to".
    pub fn place(self) -> &'static str {
        match self {
            Self::Html => "a web page",
            Self::Webgl1 => "WebGL 1",
            Self::Shadertoy => "Shadertoy",
            Self::Godot | Self::GodotMaterial => "Godot",
            Self::Hlsl => "HLSL",
            Self::Unity => "Unity",
            Self::Unreal => "Unreal",
            Self::Wgsl => "WGSL",
            Self::Three => "three.js",
        }
    }
}
