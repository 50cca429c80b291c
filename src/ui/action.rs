//! What a key, a widget or the mouse asks for.

use firebox_glsl::diagnostic::Place;

use crate::session::{Command, DebugCommand};

/// An `Action` is a command for the session, or a change to the front end itself.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Session(Command),
    /// Only a window with its GUI has the debugger.
    Debug(DebugCommand),
    /// Closes whatever was opened last, or else shows the grid.
    Escape,
    /// Goes to a place in the editor, if one has opened the window.
    Reveal(Place),
    TogglePanel,
    ToggleHelp,
    ToggleFullscreen,
    ToggleOnTop,
    Quit,
}

impl From<Command> for Action {
    fn from(command: Command) -> Self {
        Self::Session(command)
    }
}

impl From<DebugCommand> for Action {
    fn from(command: DebugCommand) -> Self {
        Self::Debug(command)
    }
}
