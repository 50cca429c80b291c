//! One pass of GLSL, whichever host it was written for: finds its language, declares the names
//! that the host would have, and gives it a `main`.

mod adaptation;
mod attempt;
mod compile;
mod convention;
mod entry;
mod graph;
mod sound;
mod stage;
mod unbound;
mod version;
mod vertex;

pub use adaptation::{Adaptation, VertexSource};
pub use compile::compile;
pub use convention::{Convention, active_tree, has_directives, needs_plain_host};
pub use entry::EntryPoint;
pub use unbound::{PassSource, UnboundPass};
pub use version::WrittenVersion;
