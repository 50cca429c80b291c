//! Adds code that watches a shader run: for a value as a picture, a trace, a profile or a check.
//!
//! The shader's own arithmetic stays as it is, in its own language. All that is added is legal in
//! GLSL ES 1.00, and gives its results as the pass's colour, so it needs no storage buffer.

mod counters;
mod guards;
mod instrumenter;
mod operation;
mod places;
mod program;
mod runtime;
mod site;
mod statements;
mod unset;
mod values;
mod wraps;

pub use instrumenter::{Mode, Probe, ProbePlace};
pub use operation::Operation;
pub use places::{leaves, written_roots, written_text};
pub use program::{Instrumented, entry_function, instrument, line_sites};
pub use runtime::{
    CHOICE, Choice, FAULTS_IN_CHANNEL, GRID, INPUTS, RECORDS_IN_VALUE, STAND_IN_FOR_ZERO,
    TraceLimits,
};
pub use site::{Site, SiteKind, StepKind};
