//! firebox's own keys.

use firebox_render::debug::Move;

use super::action::Action;
use crate::session::{Command, DebugCommand, Layout};

/// A `Key` is a pressed key, whichever front end it came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    /// A letter is in lower case.
    Character(char),
    Left,
    Right,
    Up,
    Down,
    Tab,
    Enter,
    Escape,
    F1,
    F11,
}

/// This lists the keys and what they do, as the help shows them.
pub const HELP: [(&str, &str); 19] = [
    ("Space", "pause or play"),
    ("Left  Right", "step one frame"),
    ("[  ]", "slower, faster"),
    ("R", "restart, and empty the buffers"),
    ("V", "mute or unmute"),
    ("C", "show the source, and look inside"),
    ("1 to 9", "select a pane"),
    ("Enter, click", "enlarge the pane"),
    ("Esc, G", "back to the grid"),
    ("P", "pin: keep this version beside the next"),
    ("X", "close the pin, or the pane"),
    ("W", "wipe between two panes"),
    ("D", "difference of two panes"),
    ("N", "mark NaN, infinite and out-of-range pixels"),
    ("S", "save a screenshot"),
    ("Tab", "hide or show the panel"),
    ("F  T", "fullscreen, always on top"),
    ("?  H  F1", "this list"),
    ("Q", "quit"),
];

/// This lists the keys of the debugger, which only the window has.
pub const DEBUGGER_HELP: [(&str, &str); 9] = [
    ("Up  Down", "show each line's value"),
    ("Click a name", "show its value"),
    ("Drag a number", "change it, with no compile"),
    ("Click a pixel", "show its values by line"),
    (",  .", "step back, step on"),
    ("I  O", "step into, out of a call"),
    ("M", "heat map of the cost"),
    ("Esc", "back out"),
    ("Shift", "give the mouse to the shader"),
];

/// Says whether the entry of `HELP` for these `keys` means nothing in a terminal.
pub fn is_for_window_only(keys: &str) -> bool {
    matches!(keys, "C" | "Tab" | "F  T")
}

/// Gives what `key` asks for, if it is one of firebox's own.
pub fn action_for(key: Key) -> Option<Action> {
    let action = match key {
        Key::Character(' ') => Command::TogglePause.into(),
        Key::Left => Command::StepFrames(-1).into(),
        Key::Right => Command::StepFrames(1).into(),
        Key::Character('[') => Command::StepSpeed(-1).into(),
        Key::Character(']') => Command::StepSpeed(1).into(),
        Key::Character('v') => Command::ToggleMute.into(),
        Key::Character('r') => Command::Restart.into(),
        Key::Character(digit @ '1'..='9') => Command::Select(digit as usize - '1' as usize).into(),
        Key::Enter => Command::ToggleEnlarged.into(),
        Key::Escape => Action::Escape,
        Key::Character('g') => Command::ShowGrid.into(),
        Key::Character('p') => Command::Pin.into(),
        Key::Character('x') => Command::Close.into(),
        Key::Character('w') => Command::ToggleLayout(Layout::Wipe).into(),
        Key::Character('d') => Command::ToggleLayout(Layout::Diff).into(),
        Key::Character('n') => Command::ToggleMarks.into(),
        Key::Character('s') => Command::Screenshot.into(),
        Key::Character('c') => DebugCommand::ToggleSource.into(),
        Key::Up => DebugCommand::ShowPreviousLine.into(),
        Key::Down => DebugCommand::ShowNextLine.into(),
        Key::Character('m') => DebugCommand::ToggleCost.into(),
        Key::Character(',') => DebugCommand::Step(Move::Back).into(),
        Key::Character('.') => DebugCommand::Step(Move::Over).into(),
        Key::Character('i') => DebugCommand::Step(Move::Into).into(),
        Key::Character('o') => DebugCommand::Step(Move::Out).into(),
        Key::Tab => Action::TogglePanel,
        Key::F11 | Key::Character('f') => Action::ToggleFullscreen,
        Key::Character('t') => Action::ToggleOnTop,
        Key::F1 | Key::Character('?' | 'h') => Action::ToggleHelp,
        Key::Character('q') => Action::Quit,
        Key::Character(_) => return None,
    };
    Some(action)
}
