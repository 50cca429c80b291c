//! Which macros were defined at each place of a shader.

use std::sync::Arc;

use smol_str::SmolStr;

use super::macros::{Macro, Macros};
use crate::Span;

/// A `MacroHistory` records every `#define` and `#undef` of one run.
#[derive(Debug, Default)]
pub struct MacroHistory {
    pub(super) predefined: Macros,
    /// The changes are in the order that they were read.
    pub(super) changes: Vec<MacroChange>,
    /// These are the stretches of text between includes, in the order that they were read.
    pub(super) pieces: Vec<Span>,
}

/// A `MacroChange` is a `#define` or an `#undef`.
#[derive(Debug)]
pub(super) struct MacroChange {
    /// This is the index of the piece that it is in, and where it starts in that piece's file.
    pub place: (usize, u32),
    pub name: SmolStr,
    pub definition: Option<Arc<Macro>>,
}

impl MacroHistory {
    /// Gives every definition in the shader's files, in the order that they were read.
    pub fn definitions(&self) -> impl Iterator<Item = (&SmolStr, &Arc<Macro>)> {
        self.changes
            .iter()
            .filter_map(|change| Some((&change.name, change.definition.as_ref()?)))
    }

    /// Gives the macros as they stand where `span` is first read, or with no span, at the end.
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
