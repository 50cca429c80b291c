//! Finds the comments that belong to a declaration. Each is given without its delimiters.

use firebox_glsl::text::{is_invisible, is_line_break};
use firebox_glsl::{Lexed, Sources, Span};

use crate::files::Reader;

/// Finds the comments on the line of the declarator that ends at `end`, up to whatever is declared next.
pub fn following(reader: &mut Reader, end: Span) -> Vec<Span> {
    let lexed = reader.lexed(end.file);
    let sources = &reader.files.sources;
    let comments = whole_following(sources, &lexed, end).into_iter();
    comments.map(|comment| inside(sources, comment)).collect()
}

/// Finds what [`following`] does, with the delimiters.
pub(super) fn whole_following(sources: &Sources, lexed: &Lexed, end: Span) -> Vec<Span> {
    let comments = &lexed.comments;
    let first = comments.partition_point(|comment| comment.start < end.end);
    let mut found = Vec::new();
    let mut reached = end;
    for &comment in &comments[first..] {
        let between = sources.text(gap(reached, comment));
        // After the first comment, one that follows a comma is the next declarator's.
        let is_filler = |c: char| is_blank(c) || c == ';' || (c == ',' && found.is_empty());
        if !between.chars().all(is_filler) {
            break;
        }
        found.push(comment);
        if sources.text(comment).contains(is_line_break) {
            break;
        }
        reached = comment;
    }
    found
}

/// Finds the `/** ... */` that stands just before `start`.
pub fn documenting(reader: &mut Reader, start: Span) -> Option<Span> {
    let lexed = reader.lexed(start.file);
    let sources = &reader.files.sources;
    let comments = &lexed.comments;
    let earlier = comments.partition_point(|comment| comment.end <= start.start);
    let comment = *comments[..earlier].last()?;
    let is_next_to_it = sources.text(gap(comment, start)).trim().is_empty();
    (is_next_to_it && sources.text(comment).starts_with("/**")).then(|| inside(sources, comment))
}

/// Says whether `c` shows nothing, and does not end a line.
pub(super) fn is_blank(c: char) -> bool {
    (c.is_whitespace() || is_invisible(c)) && !is_line_break(c)
}

/// Gives `comment` without its delimiters.
pub(super) fn inside(sources: &Sources, comment: Span) -> Span {
    let text = sources.text(comment);
    // The two characters of a delimiter may have a continued line between them.
    let second = text[1..].find(['/', '*']);
    let opening = second.map_or(text.len(), |second| second + 2);
    let is_block = text[..opening].ends_with('*');
    let closing = text.rfind('*').filter(|_| is_block).unwrap_or(text.len());
    let start = comment.range().start;
    Span::new(comment.file, start + opening..start + closing.max(opening))
}

fn gap(earlier: Span, later: Span) -> Span {
    Span::new(earlier.file, earlier.range().end..later.range().start)
}
