//! What every other module builds on: geometry, limits, source text, spans and diagnostics.

pub mod diagnostic;
pub mod geometry;
pub mod grid;
pub mod interrupt;
pub mod limits;
mod source_file;
mod sources;
mod span;
pub mod text;

pub use source_file::{Position, SourceFile};
pub use sources::Sources;
pub use span::{FileId, Span};
