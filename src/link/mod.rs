//! What the language server and its window say to each other: a line of JSON each, over the
//! window's standard input and output. Both are the same program, so this is no public format.

use std::io::{self, Write};
use std::path::PathBuf;

use firebox_core::files::Overlay;
use firebox_core::sketch::ShowTarget;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub enum ToWindow {
    /// The text of every file that the editor has not saved. This is always the first message.
    Unsaved(Vec<(PathBuf, String)>),
    /// Selects a shader, and perhaps shows one of its values.
    Open {
        shader: PathBuf,
        show: Option<ShowTarget>,
    },
}

#[derive(Serialize, Deserialize)]
pub enum ToEditor {
    /// Of the pixel that is picked. With none, there are no lines.
    Values(Vec<LineValue>),
    /// The user has clicked a line or an error. Both numbers count from 1, and the column counts characters.
    GoTo {
        path: PathBuf,
        line: usize,
        column: usize,
    },
    /// The window is quitting, and these lines list the values and numbers that no file holds.
    Unwritten(Vec<String>),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct LineValue {
    pub path: PathBuf,
    /// From 1.
    pub line: usize,
    /// The line's text, by which the server tells whether the editor has moved on.
    pub code: String,
    /// The latest values.
    pub brief: String,
    /// The values of every turn, a line for each variable.
    pub full: String,
}

pub fn write(output: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    writeln!(output, "{}", serde_json::to_string(message)?)?;
    output.flush()
}

pub fn overlay(unsaved: Vec<(PathBuf, String)>) -> Overlay {
    unsaved
        .into_iter()
        .map(|(path, text)| (path, text.into_bytes()))
        .collect()
}
