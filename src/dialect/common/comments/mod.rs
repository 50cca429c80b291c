//! The comments that mean something to firebox.

mod annotation;
mod find;
mod presets;

pub use annotation::describe;
pub use find::{documenting, following};
pub use presets::presets;
