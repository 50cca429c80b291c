//! The colours that are written in a file.

use std::collections::BTreeMap;

use firebox_core::rewrite::numbers;
use firebox_glsl::{FileId, Span};

use super::index::Index;

/// Finds the colours in `file`, each with the span from its first number to its third.
pub fn colours(index: &Index, file: FileId) -> BTreeMap<Span, [f32; 3]> {
    let trees = index.passes_with(file).map(|pass| &pass.tree);
    let found = trees.flat_map(numbers::colours);
    let in_file = found.filter(|colour| colour.name.file == file);
    let placed = in_file.filter_map(|colour| {
        let span = colour.channels[0].span.through(colour.channels[2].span)?;
        let levels = colour.channels.map(|number| number.written_value as f32);
        Some((span, levels))
    });
    placed.collect()
}

/// Writes the three numbers of a colour that has been picked.
pub fn colour_text(levels: [f32; 3]) -> String {
    let rounded = |level: f32| format!("{:?}", (level * 1000.0).round() / 1000.0);
    levels.map(rounded).join(", ")
}
