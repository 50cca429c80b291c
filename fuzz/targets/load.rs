//! Loads any bytes as a shader, which reaches every parser: encodings, the preprocessor, parameter
//! comments, directives, JSON and Godot. Bytes after a form feed become the file `b`, to include.

#![no_main]

use std::sync::LazyLock;

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().expect("a scratch folder"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |byte| *byte == 0x0C);
    for name in ["a", "b"] {
        std::fs::write(FOLDER.path().join(name), parts.next().unwrap_or_default()).expect("a scratch file");
    }
    if let Err(error) = firebox::Sketch::load(FOLDER.path().join("a")) {
        assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n' && c != '\t'));
    }
});
