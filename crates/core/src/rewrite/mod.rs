//! Passes from one syntax tree to another. Each gathers edits to the tokens, and parses the result.

pub mod branches;
pub mod conversions;
mod edits;
pub mod globals;
pub mod inputs;
pub mod instrument;
pub mod layouts;
mod main_function;
pub mod modernise;
pub mod numbers;
pub mod precision;
pub mod rename;
pub mod returns;
pub mod smoothstep;
#[cfg(test)]
mod tests;
pub mod tiles;
pub mod uniform_blocks;
pub mod varyings;

pub use edits::Edits;
pub use main_function::main_after;
