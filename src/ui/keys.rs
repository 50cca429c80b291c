//! firebox's own keys, and the codes that shaders know keys by.

use winit::keyboard::KeyCode;

use crate::session::actions::Action;
use crate::session::layout::Layout;

/// A key, whichever front end it came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    /// In lower case.
    Character(char),
    Left,
    Right,
    Tab,
    Enter,
    Escape,
    F1,
    F11,
}

/// As the list of keys shows them.
pub const HELP: [(&str, &str); 17] = [
    ("Space", "pause or play"),
    ("Left  Right", "step one frame"),
    ("[  ]", "slower, faster"),
    ("R", "restart, and empty the buffers"),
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

pub fn action(key: Key) -> Option<Action> {
    Some(match key {
        Key::Character(' ') => Action::Pause,
        Key::Left => Action::Step(-1),
        Key::Right => Action::Step(1),
        Key::Character('[') => Action::Speed(-1),
        Key::Character(']') => Action::Speed(1),
        Key::Character('r') => Action::Restart,
        Key::Character(digit @ '1'..='9') => Action::Select(digit as usize - '1' as usize),
        Key::Enter => Action::Enlarge,
        Key::Escape | Key::Character('g') => Action::Back,
        Key::Character('p') => Action::Pin,
        Key::Character('x') => Action::Close,
        Key::Character('w') => Action::Toggle(Layout::Wipe),
        Key::Character('d') => Action::Toggle(Layout::Diff),
        Key::Character('n') => Action::Marks,
        Key::Character('s') => Action::Screenshot,
        Key::Tab => Action::Panel,
        Key::F11 | Key::Character('f') => Action::Fullscreen,
        Key::Character('t') => Action::OnTop,
        Key::F1 | Key::Character('?' | 'h') => Action::Help,
        Key::Character('q') => Action::Quit,
        Key::Character(_) => return None,
    })
}

/// The `keyCode` that a browser gives for a key. `letter` is what it types, since browsers go by the layout.
pub fn browser_code(key: KeyCode, letter: Option<char>) -> Option<u8> {
    use KeyCode::*;
    /// Runs of keys with consecutive codes.
    const RUNS: [(u8, &[KeyCode]); 14] = [
        (8, &[Backspace, Tab]),
        (13, &[Enter]),
        (13, &[NumpadEnter]),
        (16, &[ShiftLeft, ControlLeft, AltLeft, Pause, CapsLock]),
        (16, &[ShiftRight, ControlRight, AltRight]),
        (27, &[Escape]),
        (
            32,
            &[
                Space, PageUp, PageDown, End, Home, ArrowLeft, ArrowUp, ArrowRight, ArrowDown,
            ],
        ),
        (45, &[Insert, Delete]),
        (
            48,
            &[
                Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9,
            ],
        ),
        (
            65,
            &[
                KeyA,
                KeyB,
                KeyC,
                KeyD,
                KeyE,
                KeyF,
                KeyG,
                KeyH,
                KeyI,
                KeyJ,
                KeyK,
                KeyL,
                KeyM,
                KeyN,
                KeyO,
                KeyP,
                KeyQ,
                KeyR,
                KeyS,
                KeyT,
                KeyU,
                KeyV,
                KeyW,
                KeyX,
                KeyY,
                KeyZ,
                SuperLeft,
                SuperRight,
                ContextMenu,
            ],
        ),
        (
            96,
            &[
                Numpad0,
                Numpad1,
                Numpad2,
                Numpad3,
                Numpad4,
                Numpad5,
                Numpad6,
                Numpad7,
                Numpad8,
                Numpad9,
                NumpadMultiply,
                NumpadAdd,
                NumpadComma,
                NumpadSubtract,
                NumpadDecimal,
                NumpadDivide,
            ],
        ),
        (112, &[F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12]),
        (
            186,
            &[Semicolon, Equal, Comma, Minus, Period, Slash, Backquote],
        ),
        (219, &[BracketLeft, Backslash, BracketRight, Quote]),
    ];
    let by_place = || {
        RUNS.iter().find_map(|(first, keys)| {
            Some(first + keys.iter().position(|known| *known == key)? as u8)
        })
    };
    letter
        .filter(char::is_ascii_alphabetic)
        .map(|letter| letter.to_ascii_uppercase() as u8)
        .or_else(by_place)
}
