//! The places that instrumented code reports from. The GPU knows each only by its index.

use std::ops::Range;

use firebox_glsl::{Shape, Span};
use smol_str::SmolStr;

use super::operation::Operation;

#[derive(Clone, Debug)]
pub struct Site {
    pub kind: SiteKind,
    /// Its first token.
    pub span: Span,
    /// Its last token, which may be on a later line.
    pub last: Span,
    /// In the pass's own code. They order the sites that one macro call gives.
    pub tokens: Range<usize>,
    /// In a trace, the variables that it mentions, as the author called them.
    pub names: Vec<SmolStr>,
    /// The function that it is in, as the author called it.
    pub function: SmolStr,
    /// Whether it is in a loop or a helper, and so may be reached more than once.
    pub may_repeat: bool,
    /// Whether the function is left just after it.
    pub ends_call: bool,
}

impl Site {
    /// A key that sorts the sites of a line as they first happen: what ends sooner comes first.
    pub fn order(&self) -> usize {
        self.tokens.end
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum SiteKind {
    Value {
        step: StepKind,
        /// A path such as `hits[].far`, with `[]` for each index that is known only at run time.
        /// It is empty for a condition, and for a result that is no struct.
        name: String,
        shape: Shape,
    },
    /// The start of a function.
    Call {
        is_entry_point: bool,
    },
    /// A statement with no value.
    Statement,
    Fault(Operation),
    /// A statement that runs as often as the counter with this number says.
    Counted(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum StepKind {
    Assign,
    Argument,
    Return,
    Branch,
}
