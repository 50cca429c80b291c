//! Which macros were defined at each place of a shader.

use std::sync::Arc;

use smol_str::SmolStr;

use super::macros::{Macro, Macros};
use crate::Span;

#[derive(Debug, Default)]
pub struct MacroHistory {
    pub(super) predefined: Macros,
    /// In the order that they were read.
    pub(super) changes: Vec<MacroChange>,
    /// The stretches of text between includes, in the order that they were read.
    pub(super) pieces: Vec<Span>,
}

/// A `#define` or an `#undef`.
#[derive(Debug)]
pub(super) struct MacroChange {
    /// The index of the piece that it is in, and where it starts in that piece's file.
    pub place: (usize, u32),
    pub name: SmolStr,
    pub definition: Option<Arc<Macro>>,
}

impl MacroHistory {
    /// Every definition in the shader's files, in the order that they were read.
    pub fn definitions(&self) -> impl Iterator<Item = (&SmolStr, &Arc<Macro>)> {
        self.changes
            .iter()
            .filter_map(|change| Some((&change.name, change.definition.as_ref()?)))
    }

    /// The macros as they stand where `span` is first read, or with no span, at the end.
    pub fn at(&self, span: Option<Span>) -> Macros {
        let place = span.and_then(|span| {
            let holds_start = |piece: &Span| {
                piece.file == span.file && piece.range().contains(&span.range().start)
            };
            Some((self.pieces.iter().position(holds_start)?, span.start))
        });
        let mut macros = self.predefined.clone();
        for change in &self.changes {
            if place.is_none_or(|place| change.place < place) {
                macros.set(&change.name, change.definition.clone());
            }
        }
        macros
    }
}
