//! What `#iKeyboard` declares.

use firebox_glsl::Tree;

/// The keyboard's texture has this name.
pub(super) const SAMPLER: &str = "iKeyboard";

/// Each of these functions reads one row of the keyboard's texture.
const TESTS: [&str; 4] = ["isKeyDown", "isKeyPressed", "isKeyToggled", "isKeyReleased"];

/// Each run of JavaScript's key codes has its first code, and the name of each key.
const KEYS: [(u32, &str); 11] = [
    (8, "Backspace Tab"),
    (13, "Enter"),
    (16, "Shift Ctrl Alt Pause Caps"),
    (27, "Escape"),
    (
        32,
        "Space PageUp PageDown End Home LeftArrow UpArrow RightArrow DownArrow",
    ),
    (45, "Insert Delete"),
    (91, "LeftWindow RightWindows Select"),
    (
        106,
        "NumpadMultiply NumpadAdd NumpadComma NumpadSubtract NumpadPeriod NumpadDivide",
    ),
    (144, "NumLock ScrollLock"),
    (
        186,
        "SemiColon Equal Comma Dash Period ForwardSlash GraveAccent",
    ),
    (219, "OpenBracket BackSlash CloseBraket SingleQuote"),
];

/// Declares the sampler, and the keys' names and tests that `tree` does not declare itself.
pub(super) fn declarations(tree: &Tree) -> String {
    let mut code = format!("uniform sampler2D {SAMPLER};");
    for (key, number) in keys() {
        let name = format!("Key_{key}");
        if tree.global(&name).is_none() {
            code += &format!("const int {name} = {number};");
        }
    }
    for (row, name) in TESTS.into_iter().enumerate() {
        if tree.global(name).is_none() {
            let texel = format!("texture2D({SAMPLER}, (vec2(key, {row}) + 0.5) / vec2(256, 4))");
            code += &format!("bool {name}(int key) {{ return {texel}.r > 0.5; }}");
        }
    }
    code
}

fn keys() -> Vec<(String, u32)> {
    let mut keys = Vec::new();
    for (first, names) in KEYS {
        keys.extend(names.split(' ').map(str::to_owned).zip(first..));
    }
    let characters = ('0'..='9').chain('A'..='Z');
    keys.extend(characters.map(|c| (c.to_string(), u32::from(c))));
    keys.extend((0..10).map(|digit| (format!("Numpad{digit}"), 96 + digit)));
    keys.extend((1..=12).map(|key| (format!("F{key}"), 111 + key)));
    keys
}
