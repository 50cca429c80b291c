//! One pass of GLSL, whichever host it was written for: finds its language, declares the names
//! that the host would have, and gives it a `main`.

mod attempt;
mod compile;
mod convention;
mod entry;
mod graph;
mod unbound;
mod version;

pub use compile::compile;
pub use convention::Convention;
pub use entry::EntryPoint;
pub use unbound::{PassSource, UnboundPass};
pub use version::WrittenVersion;
