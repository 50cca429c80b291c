//! The codes that shaders know keys by, which are those of a browser.

use winit::keyboard::KeyCode::{self, *};

/// Each list holds keys with consecutive codes, and comes with the code of its first key.
#[rustfmt::skip]
const KEY_RANGES: [(u8, &[KeyCode]); 14] = [
    (8, &[Backspace, Tab]),
    (13, &[Enter]),
    (13, &[NumpadEnter]),
    (16, &[ShiftLeft, ControlLeft, AltLeft, Pause, CapsLock]),
    (16, &[ShiftRight, ControlRight, AltRight]),
    (27, &[Escape]),
    (32, &[Space, PageUp, PageDown, End, Home, ArrowLeft, ArrowUp, ArrowRight, ArrowDown]),
    (45, &[Insert, Delete]),
    (48, &[Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9]),
    (65, &[
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM,
        KeyN, KeyO, KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
        SuperLeft, SuperRight, ContextMenu,
    ]),
    (96, &[
        Numpad0, Numpad1, Numpad2, Numpad3, Numpad4, Numpad5, Numpad6, Numpad7, Numpad8, Numpad9,
        NumpadMultiply, NumpadAdd, NumpadComma, NumpadSubtract, NumpadDecimal, NumpadDivide,
    ]),
    (112, &[F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12]),
    (186, &[Semicolon, Equal, Comma, Minus, Period, Slash, Backquote]),
    (219, &[BracketLeft, Backslash, BracketRight, Quote]),
];

/// Gives the `keyCode` that a browser has for a physical key which types `character`.
pub fn browser_key_code(key: KeyCode, character: Option<char>) -> Option<u8> {
    // For letters, browsers go by the keyboard's layout and not by the key's position.
    if let Some(letter) = character.filter(char::is_ascii_alphabetic) {
        return Some(letter.to_ascii_uppercase() as u8);
    }
    KEY_RANGES.iter().find_map(|(first_code, keys)| {
        let offset = keys.iter().position(|known| *known == key)?;
        Some(first_code + offset as u8)
    })
}
