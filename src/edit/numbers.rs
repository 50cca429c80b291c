//! Writes dragged numbers in place of their literals.

use std::path::PathBuf;

use firebox_core::load::Options;
use firebox_core::rewrite::numbers::{NumberEdits, with_edits};
use firebox_core::sketch::{Sketch, Values};
use firebox_glsl::{FileId, Span};

use super::apply::apply;
use super::error::EditError;
use super::files::Edit;
use super::verify::Intent;

/// Makes `numbers` in the files of `sketch`, which was loaded with `options`, and gives those that it wrote.
pub fn write_numbers(
    sketch: &Sketch,
    options: &Options,
    numbers: &NumberEdits,
) -> Result<Vec<PathBuf>, EditError> {
    // The new text must load as the sketch that is on show, with nothing else changed.
    let on_show = with_edits(sketch, numbers);
    let edits = edits(sketch, numbers).collect();
    apply(&on_show, options, edits, &Intent::Defaults(Values::new()))
}

/// Gives the text that `write_numbers` would leave in `file`.
pub fn text_with_numbers(sketch: &Sketch, file: FileId, numbers: &NumberEdits) -> String {
    let mut text = sketch.sources[file].text.clone();
    // From the last to the first, so that no edit moves one that is still to be made.
    for edit in edits(sketch, numbers).rev() {
        if edit.span.file == file {
            text.replace_range(edit.span.range(), &edit.replacement);
        }
    }
    text
}

fn edits(sketch: &Sketch, numbers: &NumberEdits) -> impl DoubleEndedIterator<Item = Edit> {
    let edit = move |(&span, text): (&Span, &String)| {
        // The new text must not join what is before it, as in `a--1.0`, or in `return-1.0` less its minus.
        let before = &sketch.sources[span.file].text[..span.range().start];
        let would_join = if text.starts_with('-') {
            before.ends_with('-')
        } else {
            before.ends_with(char::is_alphanumeric)
        };
        let gap = if would_join { " " } else { "" };
        Edit {
            span,
            replacement: format!("{gap}{text}"),
        }
    };
    numbers.iter().map(edit)
}
