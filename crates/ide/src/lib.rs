//! What an editor wants to know of a shader, in spans and plain text. It needs no GPU.
//!
//! This crate is internal to firebox, and any release may change it.

mod colours;
mod completion;
mod context;
mod describe;
mod fixes;
mod hover;
mod index;
mod outline;
mod problems;
mod references;
mod referent;
mod rename;
mod signature;
#[cfg(test)]
mod tests;
mod words;
mod workspace;

pub use colours::{colour_text, colours};
pub use completion::{Completion, CompletionKind, complete, complete_path};
pub use fixes::fix;
pub use hover::hover;
pub use index::Index;
pub use outline::{OutlineItem, OutlineKind, outline};
pub use problems::{inactive_code, problems};
pub use references::definition;
pub use rename::{RenameError, renamable_word};
pub use signature::signature_help;
pub use words::WordsByFile;
pub use workspace::{FileContext, Workspace};
