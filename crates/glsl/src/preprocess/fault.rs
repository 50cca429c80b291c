//! The preprocessor's faults, and the count of text that bounds its work.

use crate::diagnostic::{Code, Diagnostic};
use crate::token::Token;
use crate::{Sources, Span, limits};

/// Past this many, the text is unlikely to be a shader at all.
const MOST_FAULTS: usize = 100;

/// A `Fault` is an error of the preprocessor whose span has not been looked up yet.
pub(super) struct Fault {
    pub code: Code,
    pub span: Option<Span>,
    pub message: String,
}

impl Fault {
    /// Makes the fault of a bad directive.
    pub fn new(span: Option<Span>, message: impl Into<String>) -> Self {
        Self {
            code: Code::BadDirective,
            span,
            message: message.into(),
        }
    }

    /// Makes the fault of a bad directive at `token`.
    pub fn at(token: &Token, message: impl Into<String>) -> Self {
        Self::new(token.span, message)
    }

    /// Makes a fault that no run goes on from.
    pub fn past_limit(span: Option<Span>, message: impl Into<String>) -> Self {
        Self::new(span, message).with_code(Code::PastLimit)
    }

    /// Gives the fault another code.
    pub fn with_code(self, code: Code) -> Self {
        Self { code, ..self }
    }

    /// Makes the error that the user sees.
    pub fn located(self, sources: &Sources) -> Diagnostic {
        sources.error(self.code, self.span, self.message)
    }
}

/// A `RunState` records how far one run has got.
#[derive(Default)]
pub(super) struct RunState {
    /// This counts bytes of source, as includes and macros multiply it.
    pub spent: u64,
    pub recovers: bool,
    pub faults: Vec<Fault>,
}

impl RunState {
    /// Counts `bytes` against the limit on source.
    pub fn spend(&mut self, bytes: u64, span: Option<Span>) -> Result<(), Fault> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent <= limits::SOURCE_BYTES {
            return Ok(());
        }
        let limit = limits::SOURCE_BYTES / limits::MIB;
        let message =
            format!("with includes and macros, the source is larger than the limit of {limit} MiB");
        Err(Fault::past_limit(span, message))
    }

    /// Counts the text of `line` against the limit on source.
    pub fn spend_on(&mut self, line: &[Token]) -> Result<(), Fault> {
        let bytes = |token: &Token| token.text.len() as u64 + u64::from(token.spaced);
        self.spend(line.iter().map(bytes).sum(), line[0].span)
    }

    /// Keeps `fault` if the run is to go on, and otherwise gives it back.
    pub fn recover(&mut self, fault: Fault) -> Result<(), Fault> {
        if !self.recovers || fault.code == Code::PastLimit || self.faults.len() >= MOST_FAULTS {
            return Err(fault);
        }
        self.faults.push(fault);
        Ok(())
    }
}
