//! The preprocessor's faults, and the count of text that bounds its work.

use crate::diagnostic::Code;
use crate::token::Token;
use crate::{Span, limits};

/// Past this many, the text is unlikely to be a shader at all.
const MOST_FAULTS: usize = 100;

pub(super) struct Fault {
    pub code: Code,
    pub span: Option<Span>,
    pub message: String,
}

impl Fault {
    pub fn new(span: Option<Span>, message: impl Into<String>) -> Self {
        Self {
            code: Code::BadDirective,
            span,
            message: message.into(),
        }
    }

    pub fn at(token: &Token, message: impl Into<String>) -> Self {
        Self::new(token.span, message)
    }

    pub fn past_limit(span: Option<Span>, message: impl Into<String>) -> Self {
        Self::new(span, message).with_code(Code::PastLimit)
    }

    pub fn with_code(self, code: Code) -> Self {
        Self { code, ..self }
    }
}

/// How far one run has got.
#[derive(Default)]
pub(super) struct RunState {
    /// Bytes of source, as includes and macros multiply it.
    pub spent: u64,
    pub recovers: bool,
    pub faults: Vec<Fault>,
}

impl RunState {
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
    pub fn recover(&mut self, fault: Fault) -> Result<(), Fault> {
        if !self.recovers || fault.code == Code::PastLimit || self.faults.len() >= MOST_FAULTS {
            return Err(fault);
        }
        self.faults.push(fault);
        Ok(())
    }
}
