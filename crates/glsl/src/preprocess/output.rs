//! What a run of the preprocessor gives.

use std::collections::BTreeSet;
use std::sync::Arc;

use smol_str::SmolStr;

use super::history::MacroHistory;
use super::macros::Macros;
use crate::token::Token;
use crate::{FileId, Span};

/// A `Directive` is an active `#` line that the preprocessor leaves to its caller.
#[derive(Clone, Debug)]
pub struct Directive {
    pub name: Token,
    pub arguments: Vec<Token>,
    pub span: Span,
}

/// An `Expanded` is the outcome of preprocessing: the active code, and where it came from.
#[derive(Clone, Default)]
pub struct Expanded {
    /// This is the active code, with its macros expanded.
    pub tokens: Vec<Token>,
    /// These active directives are left for the host to act on.
    pub directives: Vec<Directive>,
    /// Conditionals left out these runs of lines, the first time that each file was read.
    pub inactive: Vec<Span>,
    /// This holds every name that a conditional mentions, active or not.
    pub tested_names: BTreeSet<SmolStr>,
    /// These are the macros as they stand at the end.
    pub macros: Macros,
    pub macro_history: Arc<MacroHistory>,
    /// This lists every file that was read, in order.
    pub files: Vec<FileId>,
    /// The name in each active `#include` comes with the file that it leads to.
    pub includes: Vec<(Span, FileId)>,
    /// This is the text as written, with each active include replaced by the file that it names.
    pub flattened: Vec<Span>,
}

impl Expanded {
    /// Says whether a token of a file, as it is written, is in active text.
    pub fn is_active(&self, written: &Token) -> bool {
        let is_left_out = |span: Span| self.inactive.iter().any(|run| run.contains(span));
        !written.span.is_some_and(is_left_out)
    }
}
