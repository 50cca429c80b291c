//! What more than one host needs.

mod binding;
mod builder;
pub mod channels;
pub mod comments;
pub mod directives;
mod host;
mod images;
pub mod interface;
pub mod names;
mod options;
pub mod pass;
pub mod places;
mod shader;
pub mod uniforms;
mod written;

pub use builder::{Builder, Purpose};
pub use host::{Host, PassText};
pub use options::Options;
pub use shader::Shader;
pub use written::{HostName, WrittenPass};
