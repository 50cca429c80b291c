//! "Write to file": stores values in the shader's own text, and changes no other byte.

mod apply;
mod defaults;
mod error;
mod files;
mod midi;
mod numbers;
mod preset;
#[cfg(test)]
mod tests;
mod verify;

pub use defaults::{changes, write_defaults};
pub use error::EditError;
pub use files::check_unchanged;
pub use midi::write_midi;
pub use numbers::{text_with_numbers, write_numbers};
pub use preset::write_preset;
