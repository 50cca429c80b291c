//! The files that a load reads, and what it remembers of them.

pub mod encoding;
mod error;
mod include;
mod memory;
mod open_files;
mod read_set;
mod reader;
mod system;
mod walk;

pub use error::ReadError;
pub(crate) use include::IncludeError;
pub use memory::MemoryFiles;
pub use open_files::{OpenFiles, Overlay, overlaid_path};
pub use read_set::ReadSet;
pub use reader::Reader;
pub use system::{FileVersion, Files};
pub use walk::walk;
