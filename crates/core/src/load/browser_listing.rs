//! The text that a browser would compile for one pass, with a host's wrapper if it needs that.

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::preprocess::Expanded;
use firebox_glsl::text::is_invisible;
use firebox_glsl::{Span, Token, Tree, generated};

use crate::files::Reader;
use crate::hosts;
use crate::hosts::common::{Options, PassText};
use crate::sketch::Language;
use crate::validate::Listing;

/// Writes out `pass` as a browser would get it. `tree` is that of its active code.
pub(super) fn listing(
    pass: &PassText,
    expanded: &Expanded,
    tree: &Tree,
    language: Language,
    options: &Options,
    reader: &mut Reader,
) -> Result<Listing, Failure> {
    let mut listing = Listing::default();
    let wrapper = hosts::browser_wrapper(pass, language);
    let mut directives = expanded.directives.iter();
    let directive = directives.find(|each| each.name.is("version"));
    let version = directive
        .filter(|_| wrapper.is_none())
        .map(|each| each.span);
    if let Some(version) = version {
        let sources = &reader.files.sources;
        // GLSL ES 3.00 wants its version on the very first line, and should see that it is not.
        if sources[version.file].line_number(version.range().start) > 1 {
            listing.line("", None);
        }
        listing.line(sources.text(version), Some(version));
    } else if language == Language::Es300 {
        listing.line("#version 300 es", None);
    }
    for (name, value) in &options.defines {
        let value = value.replace(['\n', '\r'], " ");
        listing.line(&format!("#define {name} {value}"), None);
    }
    let mut footer = Vec::new();
    if let Some(wrapper) = wrapper {
        for line in &wrapper.lines {
            listing.line(line, None);
        }
        listing.tokens(&generated(&wrapper.uniforms));
        // Coming first keeps `main` from the shader's macros, which it needs only if the entry point is one.
        if expanded.macros.has(wrapper.entry_macro)
            && tree.definition(wrapper.entry_macro).is_none()
        {
            footer = generated(&wrapper.main);
        } else {
            listing.tokens(&generated(&(wrapper.prototype + &wrapper.main)));
        }
    }
    for &piece in &expanded.flattened {
        refuse_what_firebox_cleans(reader, piece)?;
        copy(reader, piece, version, &mut listing);
    }
    listing.tokens(&footer);
    Ok(listing)
}

fn refuse_what_firebox_cleans(reader: &mut Reader, piece: Span) -> Result<(), Failure> {
    let lexed = reader.lexed(piece.file);
    if lexed.body.start > 0 {
        let span = Span::new(piece.file, 0..lexed.body.start);
        let message = "a browser does not take a code fence or a script tag";
        return reader.fail(Code::BrowserRefuses, Some(span), message);
    }
    let comments = &lexed.comments;
    let is_in_comment = |span: Span| {
        let next = comments.partition_point(|comment| comment.end <= span.start);
        comments.get(next).is_some_and(|each| each.contains(span))
    };
    for (offset, c) in reader.files.sources.text(piece).char_indices() {
        let at = piece.range().start + offset;
        let span = Span::new(piece.file, at..at + c.len_utf8());
        let is_odd = !c.is_ascii() && (c.is_whitespace() || is_invisible(c));
        // A browser drops a byte-order mark when it decodes the file.
        let is_mark = at == 0 && c == '\u{FEFF}';
        if is_odd && !is_mark && !is_in_comment(span) {
            let number = u32::from(c);
            let message = format!("a browser does not take the character U+{number:04X}");
            return reader.fail(Code::BrowserRefuses, Some(span), message);
        }
    }
    Ok(())
}

/// Copies the directives and code of `piece`, less the `version` line, which has gone first.
fn copy(reader: &mut Reader, piece: Span, version: Option<Span>, listing: &mut Listing) {
    let lexed = reader.lexed(piece.file);
    let start_of = |first: &Token| first.span.map_or(0, |span| span.start);
    let lines = &lexed.lines;
    let first = lines.partition_point(|line| start_of(&lexed.tokens[line.start]) < piece.start);
    let rest = lines[first..]
        .iter()
        .map(|line| &lexed.tokens[line.clone()]);
    for line in rest.take_while(|line| start_of(&line[0]) < piece.end) {
        let ends = line[0].span.zip(line[line.len() - 1].span);
        let span = ends.and_then(|(first, last)| first.through(last));
        match line {
            [first, ..] if !first.is("#") => listing.tokens(line),
            [_, name, ..] if name.is("line") || span == version => {}
            _ => listing.line(&spaced_as_written(line), span),
        }
    }
}

/// A space decides whether a macro has parameters.
fn spaced_as_written(line: &[Token]) -> String {
    let mut text = String::new();
    for token in line {
        if token.spaced {
            text.push(' ');
        }
        text += &token.text;
    }
    text
}
