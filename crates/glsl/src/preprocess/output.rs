//! What a run of the preprocessor gives.

use std::collections::BTreeSet;
use std::sync::Arc;

use smol_str::SmolStr;

use super::history::MacroHistory;
use super::macros::Macros;
use crate::token::Token;
use crate::{FileId, Span};

#[derive(Clone, Debug)]
pub struct Directive {
    pub name: Token,
    pub arguments: Vec<Token>,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Expanded {
    /// The active code, with its macros expanded.
    pub tokens: Vec<Token>,
    /// The active directives that are left for the dialect to act on.
    pub directives: Vec<Directive>,
    /// The runs of lines that conditionals left out, the first time that each file was read.
    pub inactive: Vec<Span>,
    /// Every name that a conditional mentions, active or not.
    pub tested_names: BTreeSet<SmolStr>,
    /// As they stand at the end.
    pub macros: Macros,
    pub macro_history: Arc<MacroHistory>,
    /// Every file that was read, in order.
    pub files: Vec<FileId>,
    /// The name in each active `#include`, with the file that it leads to.
    pub includes: Vec<(Span, FileId)>,
    /// The text as written, with each active include replaced by the file that it names.
    pub flattened: Vec<Span>,
}

impl Expanded {
    /// Whether a token of a file, as it is written, is in active text.
    pub fn is_active(&self, written: &Token) -> bool {
        let is_left_out = |span: Span| self.inactive.iter().any(|run| run.contains(span));
        !written.span.is_some_and(is_left_out)
    }
}
