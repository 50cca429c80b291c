//! The kinds of text that editors save, and the characters that need care in it.

/// An `Encoding` is the way that a file stores its characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    /// This is any other code page. Only comments can tell them apart, so all are read as Windows-1252,
    /// which gives every byte a character and so writes back unchanged.
    Legacy,
}

/// Says whether `c` takes no room. Web pages slip such characters into code.
pub fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}'
    )
}

/// Says whether `c` ends a line.
pub fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}
