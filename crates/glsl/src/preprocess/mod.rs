//! The GLSL preprocessor, with `#include`.
//!
//! firebox has its own because it must know what is active code before any compiler sees it: to
//! follow only live includes, to find the uniforms, and to stop a macro that doubles without end.

mod condition;
mod conditionals;
mod expand;
mod fault;
mod history;
mod include;
mod macros;
mod named_file;
mod options;
mod output;
mod provider;
mod repeats;
mod run;
mod tested;
#[cfg(test)]
mod tests;

pub use expand::expand_after;
pub use history::MacroHistory;
pub use macros::{Macro, Macros};
pub use named_file::{NamedFile, include_arguments};
pub use options::PreprocessOptions;
pub use output::{Directive, Expanded};
pub use provider::SourceProvider;
pub use run::{preprocess, survey};
pub use tested::tested_numbers;
