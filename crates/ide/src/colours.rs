//! The colours that are written in a file.

use std::collections::BTreeMap;

use firebox_core::rewrite::numbers;
use firebox_glsl::{FileId, Span};

use super::index::Index;

/// Each by the span from its first number to its third.
pub fn colours(index: &Index, file: FileId) -> BTreeMap<Span, [f32; 3]> {
    let found = index
        .passes_with(file)
        .flat_map(|pass| numbers::colours(&pass.tree));
    let placed = found
        .filter(|colour| colour.name.file == file)
        .filter_map(|colour| {
            let [first, _, last] = &colour.channels;
            Some((
                first.span.through(last.span)?,
                colour.channels.map(|number| number.written_value as f32),
            ))
        });
    placed.collect()
}

/// The three numbers to write for a colour that has been picked.
pub fn colour_text(levels: [f32; 3]) -> String {
    levels
        .map(|level| format!("{:?}", (level * 1000.0).round() / 1000.0))
        .join(", ")
}
