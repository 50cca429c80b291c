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
mod rename;
mod signature;
mod target;

pub use colours::{colour_text, colours};
pub use completion::{Completion, CompletionKind, complete, complete_path};
pub use context::Includes;
pub use fixes::fix;
pub use hover::hover;
pub use index::Index;
pub use outline::{OutlineItem, OutlineKind, outline};
pub use problems::{inactive_code, is_fault_anywhere, problems};
pub use references::{definition, references};
pub use rename::{RenameError, check_rename, renamable_word, spans_to_rename};
pub use signature::signature_help;
