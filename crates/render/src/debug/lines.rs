//! Lines of the source, and the functions that they are in.

use std::collections::BTreeSet;

use firebox_core::rewrite::instrument::entry_function;
use firebox_core::sketch::{LineRef, Pass, Sketch};
use firebox_glsl::{FileId, Sources, Span};

use super::locate::file_name;

/// A `Line` is one line of one of a sketch's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Line {
    pub file: FileId,
    /// Lines count from 1.
    pub number: usize,
}

impl Line {
    /// Finds the line on which `span` starts.
    pub fn of(span: Span, sources: &Sources) -> Self {
        Self {
            file: span.file,
            number: sources[span.file].line_number(span.range().start),
        }
    }

    /// Gives the lines from that of `first` to that of `last`, if that is later in the same file.
    pub(super) fn between(
        first: Span,
        last: Span,
        sources: &Sources,
    ) -> impl Iterator<Item = Self> + use<> {
        let first = Self::of(first, sources);
        let last = Self::of(last, sources);
        let end = if last.file == first.file {
            last.number.max(first.number)
        } else {
            first.number
        };
        (first.number..=end).map(move |number| Self { number, ..first })
    }

    /// Names the line as `--show` would.
    pub fn reference(self, sketch: &Sketch) -> LineRef {
        LineRef {
            file: Some(file_name(sketch, self.file)),
            number: self.number,
        }
    }

    /// Gives the line's text.
    pub fn text(self, sources: &Sources) -> &str {
        let source = &sources[self.file];
        &source.text[source.line_bytes(self.number).unwrap_or_default()]
    }
}

/// Finds the heading of the function that a pass starts in.
pub fn entry_line(pass: &Pass, sources: &Sources) -> Option<Line> {
    let tree = &pass.fragment.tree;
    Some(Line::of(
        tree.token(entry_function(tree)?.name).span?,
        sources,
    ))
}

/// `lines`, and all the others of each function of `passes` that has one of them.
pub fn with_their_functions(
    lines: BTreeSet<Line>,
    passes: &[Pass],
    sources: &Sources,
) -> BTreeSet<Line> {
    let mut all = lines.clone();
    for tree in passes.iter().map(|pass| &pass.fragment.tree) {
        for (statement, function) in tree.functions() {
            let span = |token: usize| tree.token(token).span;
            if !tree.token(function.name).is_generated()
                && let Some((first, last)) =
                    span(statement.range.start).zip(span(statement.range.end - 1))
                && Line::between(first, last, sources).any(|line| lines.contains(&line))
            {
                all.extend(Line::between(first, last, sources));
            }
        }
    }
    all
}
