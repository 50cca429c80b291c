//! The words that flags take for values of the inner crates, which know nothing of clap.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use firebox_core::validate::{Api, Browser, Precision};
use firebox_export::{Blend, ExportTarget};

/// A `FlagWord` is a word, the value that it stands for, and its help if it has any.
type FlagWord<T> = (&'static str, T, &'static str);

/// These are the words of `--gl`.
pub const APIS: &[FlagWord<Api>] = &[
    ("desktop", Api::Desktop, "OpenGL 3.3 core, or later"),
    ("es", Api::Es, "OpenGL ES 3, or ES 2 for WebGL 1 shaders"),
];

/// These are the words of `--precision`.
pub const PRECISIONS: &[FlagWord<Precision>] = &[
    (
        "high",
        Precision::High,
        "Raise mediump and lowp to highp, as desktop browsers do in effect",
    ),
    (
        "written",
        Precision::Written,
        "Keep them, on an ES context, to preview a phone",
    ),
];

/// These are the words of `check --target`.
pub const BROWSERS: &[FlagWord<Browser>] = &[
    ("webgl1", Browser::Webgl1, ""),
    ("webgl2", Browser::Webgl2, ""),
];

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
    ("opaque", Blend::Opaque, ""),
    ("alpha", Blend::Alpha, ""),
    ("premultiplied", Blend::Premultiplied, ""),
    ("additive", Blend::Additive, ""),
];

/// Makes a parser that takes the word of one of `choices`.
pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [FlagWord<T>],
) -> impl TypedValueParser<Value = T> {
    let words = choices.iter().map(|&(word, _, help)| match help {
        "" => PossibleValue::new(word),
        _ => PossibleValue::new(word).help(help),
    });
    PossibleValuesParser::new(words).map(|given| {
        let choice = choices.iter().find(|(word, ..)| *word == given);
        choice.expect("clap passes on only the listed words").1
    })
}
