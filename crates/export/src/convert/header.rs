//! The lines at the top of an export, which say whose shader it is.

use firebox_core::sketch::{Pass, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic};

use super::comments::{Comments, safe_line};
use crate::module::{Block, Stmt};

/// The credit of every export ends in these words, so a file that lacks them is not firebox's to replace.
pub const SIGNATURE: &str = "by firebox.";

/// A shader whose text has one of these, in any case, states its own licence.
const LICENCE_WORDS: [&str; 9] = [
    "licen",
    "copyright",
    "public domain",
    "creative commons",
    "creativecommons",
    "cc0",
    "cc by",
    "cc-by",
    "rights reserved",
];

/// Gives the credit, and then the comment at the top of the pass's own file.
pub(super) fn lines(
    sketch: &Sketch,
    pass: &Pass,
    comments: &mut Comments<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<String> {
    let mut lines = credit_lines(sketch, warnings);
    lines.push(String::new());
    for line in comments.take_header(pass.file) {
        lines.push(match line {
            Stmt::Comment(text) => text,
            _ => String::new(),
        });
    }
    lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
    lines.pop_if(|line| line.is_empty());
    lines
}

/// Gives the lines that name the shader, its author and its licence, each to follow a `//`.
/// A licence that holds only by a site's default also gets a warning, since the user may not expect it.
fn credit_lines(sketch: &Sketch, warnings: &mut Vec<Diagnostic>) -> Vec<String> {
    let credit = &sketch.credit;
    let file = sketch.path().file_name().unwrap_or_default().display();
    let states_licence = sketch
        .sources
        .iter()
        .any(|source| names_licence(&source.text));
    let licence = credit
        .default_licence
        .filter(|_| !states_licence)
        .unwrap_or_default();
    if !licence.is_empty() {
        let message = format!("the shader states no licence, so it has {licence}");
        warnings.push(
            Diagnostic::warning(Code::Licence, message)
                .hint("ask its author before you sell what uses it"),
        );
    }
    let fields = [
        ("Title", &*credit.title),
        ("Author", &*credit.author),
        ("Address", &*credit.address),
        ("Licence", licence),
    ];
    let given = fields
        .into_iter()
        .filter(|(_, text)| !text.trim().is_empty());
    let lines = given.map(|(label, text)| format!(" {label}: {text}"));
    lines
        .chain([format!(" Converted from {file} {SIGNATURE}")])
        .map(|line| safe_line(&line))
        .collect()
}

/// Gives the `credit_lines` of a sketch that has a credit, and no line for any other.
pub fn given_credit_lines(sketch: &Sketch, warnings: &mut Vec<Diagnostic>) -> Vec<String> {
    let credit = &sketch.credit;
    let fields = [&credit.title, &credit.author, &credit.address];
    if credit.default_licence.is_none() && fields.iter().all(|text| text.trim().is_empty()) {
        return Vec::new();
    }
    credit_lines(sketch, warnings)
}

/// Gives the comments above a declaration that is left out, if they state a licence and so must stay.
pub(super) fn licence_among(mut comments: Block) -> Block {
    if !comments
        .iter()
        .any(|line| matches!(line, Stmt::Comment(text) if names_licence(text)))
    {
        return Vec::new();
    }
    comments.push(Stmt::Blank);
    comments
}

fn names_licence(text: &str) -> bool {
    let text = text.to_lowercase();
    LICENCE_WORDS.iter().any(|word| text.contains(word))
}
