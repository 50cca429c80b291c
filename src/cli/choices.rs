//! The words that flags take for values of the inner crates, which know nothing of clap.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use firebox_core::validate::{Api, Browser, Precision};

use crate::exporting::words::FlagWord;

/// A `CheckTarget` is a program whose verdict `check` can give in place of firebox's own.
#[derive(Clone, Copy)]
pub enum CheckTarget {
    Browser(Browser),
    Godot,
}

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
pub const CHECK_TARGETS: &[FlagWord<CheckTarget>] = &[
    ("webgl1", CheckTarget::Browser(Browser::Webgl1), ""),
    ("webgl2", CheckTarget::Browser(Browser::Webgl2), ""),
    ("godot", CheckTarget::Godot, ""),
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
