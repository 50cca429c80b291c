//! The words for the targets and the blends, on the command line and in an editor.

use firebox_export::{Blend, ExportTarget};

/// A `FlagWord` is a word, the value that it stands for, and its help if it has any.
pub type FlagWord<T> = (&'static str, T, &'static str);

/// These are the words of `export --to`.
pub const TARGETS: &[FlagWord<ExportTarget>] = &[
    (
        "html",
        ExportTarget::Html,
        "A self-contained page that runs the sketch",
    ),
    (
        "webgl1",
        ExportTarget::Webgl1,
        "One shader of strict WebGL 1",
    ),
    (
        "shadertoy",
        ExportTarget::Shadertoy,
        "One shader for Shadertoy's Image tab",
    ),
    (
        "godot",
        ExportTarget::Godot,
        "A .gdshader, or a .tres material",
    ),
    ("unity", ExportTarget::Unity, "A whole unlit .shader"),
    ("unreal", ExportTarget::Unreal, "The body of a Custom node"),
    ("three", ExportTarget::Three, "A .js module for three.js"),
    (
        "hlsl",
        ExportTarget::Hlsl,
        "A function, also for Shader Graph",
    ),
    (
        "wgsl",
        ExportTarget::Wgsl,
        "A function, for wgpu and WebGPU",
    ),
];

/// These are the words of `--blend`.
pub const BLENDS: &[FlagWord<Blend>] = &[
    ("opaque", Blend::Opaque, "Hides what is behind"),
    (
        "alpha",
        Blend::Alpha,
        "Lets what is behind show through, by alpha",
    ),
    (
        "premultiplied",
        Blend::Premultiplied,
        "The same, for a colour that is already multiplied by its alpha",
    ),
    (
        "additive",
        Blend::Additive,
        "Adds light, as a fire on black needs",
    ),
];

/// Gives the word of `value` among `choices`.
pub(super) fn word_for<T: PartialEq>(choices: &[FlagWord<T>], value: T) -> &'static str {
    let found = choices.iter().find(|(_, each, _)| *each == value);
    found.expect("every value has a word").0
}
