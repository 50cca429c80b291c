//! The comments that mean something to firebox.

mod annotation;
mod find;
mod presets;

pub use annotation::{annotation_after, describe};
pub use find::{documenting, following};
pub use presets::presets;
