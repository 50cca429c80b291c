//! The preprocessor's faults, and the count of text that bounds its work.

use crate::base::{Span, limits};
use crate::glsl::token::Token;

/// Past this many, the text is unlikely to be a shader at all.
const MOST_FAULTS: usize = 100;

pub(super) struct Fault {
    pub span: Option<Span>,
    pub message: String,
    /// Nothing goes on past a limit.
    is_limit: bool,
}

impl Fault {
    pub fn new(span: Option<Span>, message: impl Into<String>) -> Self {
        Self {
            span,
            message: message.into(),
            is_limit: false,
        }
    }

    pub fn at(token: &Token, message: impl Into<String>) -> Self {
        Self::new(token.span, message)
    }

    pub fn past_limit(span: Option<Span>, message: impl Into<String>) -> Self {
        Self {
            is_limit: true,
            ..Self::new(span, message)
        }
    }
}

/// How far one run has got.
#[derive(Default)]
pub(super) struct Progress {
    /// Bytes of source, as includes and macros multiply it.
    pub spent: u64,
    pub goes_past_faults: bool,
    pub faults: Vec<Fault>,
}

impl Progress {
    pub fn spend(&mut self, bytes: u64, span: Option<Span>) -> Result<(), Fault> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent <= limits::SOURCE_BYTES {
            return Ok(());
        }
        let limit = limits::SOURCE_BYTES / limits::MIB;
        Err(Fault::past_limit(
            span,
            format!("with includes and macros, the source is larger than the limit of {limit} MiB"),
        ))
    }

    pub fn spend_on(&mut self, line: &[Token]) -> Result<(), Fault> {
        let bytes = |token: &Token| token.text.len() as u64 + u64::from(token.spaced);
        self.spend(line.iter().map(bytes).sum(), line[0].span)
    }

    /// Keeps `fault` if the run is to go on, and otherwise gives it back.
    pub fn go_past(&mut self, fault: Fault) -> Result<(), Fault> {
        if !self.goes_past_faults || fault.is_limit || self.faults.len() >= MOST_FAULTS {
            return Err(fault);
        }
        self.faults.push(fault);
        Ok(())
    }
}
