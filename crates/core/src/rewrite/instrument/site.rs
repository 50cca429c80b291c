//! The places that instrumented code reports from. The GPU knows each only by its index.

use std::ops::Range;

use firebox_glsl::{Shape, Span};
use smol_str::SmolStr;

use super::operation::Operation;

/// A `Site` is one place in the user's code that something is reported from.
#[derive(Clone, Debug)]
pub struct Site {
    pub kind: SiteKind,
    /// This is its first token.
    pub span: Span,
    /// This is its last token, which may be on a later line.
    pub last: Span,
    /// These index the pass's own code. They order the sites that one macro call gives.
    pub tokens: Range<usize>,
    /// In a trace, these are the variables that it mentions, as the author called them.
    pub names: Vec<SmolStr>,
    /// This is the function that it is in, as the author called it.
    pub function: SmolStr,
    /// This says whether it is in a loop or a helper, and so may be reached more than once.
    pub may_repeat: bool,
    /// This says whether the function is left just after it.
    pub ends_call: bool,
}

impl Site {
    /// Gives a key that sorts the sites of a line as they first happen: what ends sooner comes first.
    pub fn order(&self) -> usize {
        self.tokens.end
    }
}

/// A `SiteKind` says what is reported from a site.
#[derive(Clone, Debug, PartialEq)]
pub enum SiteKind {
    Value {
        step: StepKind,
        /// This is a path such as `hits[].far`, with `[]` for each index that is known only at run time.
        /// It is empty for a condition, and for a result that is no struct.
        name: String,
        shape: Shape,
    },
    /// This is the start of a function.
    Call {
        is_entry_point: bool,
    },
    /// This is a statement with no value.
    Statement,
    Fault(Operation),
    /// This is a statement that runs as often as the counter with this number says.
    Counted(usize),
}

/// A `StepKind` says what the shader does with a reported value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum StepKind {
    Assign,
    Argument,
    Return,
    Branch,
}
