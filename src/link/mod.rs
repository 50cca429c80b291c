//! What the language server and its window say to each other: a line of JSON each, over the
//! window's standard input and output. Both are the same program, so this is no public format.

use std::io::{self, Write};
use std::path::PathBuf;

use firebox_core::files::Overlay;
use firebox_core::sketch::{ShowTarget, Values};
use serde::{Deserialize, Serialize};

/// A `ToWindow` is a message from the language server to its window.
#[derive(Serialize, Deserialize)]
pub enum ToWindow {
    /// This has the text of every file that the editor has not saved. It is always the first message.
    Unsaved(Vec<(PathBuf, String)>),
    /// This selects a shader, and perhaps shows one of its values.
    Open {
        shader: PathBuf,
        show: Option<ShowTarget>,
    },
}

/// A `ToEditor` is a message from the window to the language server.
#[derive(Serialize, Deserialize)]
pub enum ToEditor {
    /// These are the values at the picked pixel. There are none if no pixel is picked.
    Values(Vec<LineValue>),
    /// These have the present values of each pane that follows its file.
    Tunings(Vec<Tuning>),
    /// The user has clicked a line or an error. Both numbers count from 1, and the column counts characters.
    GoTo {
        path: PathBuf,
        line: usize,
        column: usize,
    },
    /// The window is quitting, and these lines list the values and numbers that no file holds.
    Unwritten(Vec<String>),
}

/// A `Tuning` is what the user has changed of a shader in the window.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Tuning {
    pub shader: PathBuf,
    pub values: Values,
    pub has_dragged_numbers: bool,
}

/// A `LineValue` is what one line of code works out at the picked pixel.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct LineValue {
    pub path: PathBuf,
    /// This counts from 1.
    pub line: usize,
    /// This is the line's text, by which the server tells whether the editor has moved on.
    pub code: String,
    /// This has only the latest values.
    pub brief: String,
    /// This has the values of every turn, a line for each variable.
    pub full: String,
}

/// Sends one message, as a line of JSON.
pub fn write(output: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    writeln!(output, "{}", serde_json::to_string(message)?)?;
    output.flush()
}

/// Turns the unsaved texts of a message into what a load takes.
pub fn overlay(unsaved: Vec<(PathBuf, String)>) -> Overlay {
    let files = unsaved.into_iter();
    files.map(|(path, text)| (path, text.into())).collect()
}
