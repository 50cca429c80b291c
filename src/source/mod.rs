//! Files, from disk or from an editor's unsaved text, and what a load read of them.

pub mod disk;
pub mod encoding;
mod files;
mod read_set;

pub use files::{Files, Overlay, overlaid_path, tidy};
pub use read_set::ReadSet;
