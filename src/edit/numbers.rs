//! Writes dragged numbers in place of their literals.

use std::path::PathBuf;

use super::apply::apply;
use super::error::EditError;
use super::files::Edit;
use super::verify::Intent;
use crate::base::Span;
use crate::load::Options;
use crate::rewrite::numbers::{NumberEdits, with_edits};
use crate::sketch::{Sketch, Values};

/// Makes `numbers` in the files of `sketch`, which was loaded with `options`, and gives those that it wrote.
pub fn write_numbers(
    sketch: &Sketch,
    options: &Options,
    numbers: &NumberEdits,
) -> Result<Vec<PathBuf>, EditError> {
    let edit = |(&span, text): (&Span, &String)| {
        // Two minus signs in a row would be one operator.
        let follows_minus = sketch.sources[span.file].text[..span.range().start].ends_with('-');
        let gap = if follows_minus && text.starts_with('-') {
            " "
        } else {
            ""
        };
        Edit {
            span,
            replacement: format!("{gap}{text}"),
        }
    };
    // The new text must load as the sketch that is on show, with nothing else changed.
    apply(
        &with_edits(sketch, numbers),
        options,
        numbers.iter().map(edit).collect(),
        &Intent::Defaults(Values::new()),
    )
}
