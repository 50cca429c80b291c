//! Says when files may have changed and have settled. Whether they did change is for a `ReadSet` to say.

mod chain;
mod debounce;
mod plan;
mod tree;
mod watcher;

pub use watcher::{MessageSender, Wake, Watcher};
