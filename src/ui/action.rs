//! What a key, a widget or the mouse asks for.

use crate::session::Command;

/// Either a command for the session, or a change to the front end itself.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Session(Command),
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
