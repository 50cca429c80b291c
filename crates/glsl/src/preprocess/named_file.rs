//! The ways to write the name of a file in a directive.

use crate::token::Token;
use crate::{Sources, Span};

/// A `NamedFile` is the file that a directive names.
pub struct NamedFile {
    /// The span includes any quotes or angle brackets.
    pub span: Span,
    pub name: String,
}

impl NamedFile {
    /// Reads a name in quotes or angle brackets, or a bare one as Vite's GLSL plugin takes it.
    pub fn read(arguments: &[Token], sources: &Sources) -> Option<Self> {
        let arguments = match arguments {
            [name @ .., end] if end.is(";") => name,
            name => name,
        };
        let whole = arguments.first()?.span?.through(arguments.last()?.span?)?;
        let (span, delimiter) = match arguments {
            [open, .., close] if open.is("<") && close.is(">") => (whole, 1),
            [quoted, ..] if quoted.unquoted().is_some() => (quoted.span?, 1),
            [first, ..] if first.is_word() || first.is_any(&[".", "/"]) => (whole, 0),
            _ => return None,
        };
        let text = sources.text(span);
        let name = &text[delimiter..text.len() - delimiter];
        Some(Self {
            span,
            name: name.trim_start_matches("file://").to_owned(),
        })
    }
}

/// Gives what follows `#include` or `#pragma include`, if `line` is one of those.
pub fn include_arguments(line: &[Token]) -> Option<&[Token]> {
    let directive = match line {
        [hash, pragma, rest @ ..] if hash.is("#") && pragma.is("pragma") => rest,
        [hash, rest @ ..] if hash.is("#") => rest,
        _ => return None,
    };
    let (name, arguments) = directive.split_first()?;
    name.is("include").then_some(arguments)
}
