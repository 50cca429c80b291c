//! What more than one host needs.

mod binding;
mod builder;
pub(crate) mod channels;
pub mod comments;
pub mod directives;
mod host;
mod images;
pub(crate) mod interface;
pub(crate) mod json;
pub mod names;
mod options;
pub(crate) mod pass;
pub(crate) mod places;
mod shader;
mod sound_pass;
mod streams;
mod supplied;
pub(crate) mod uniforms;
mod written;

pub(crate) use builder::{Builder, Purpose};
pub(crate) use host::{BrowserWrapper, Host, PassText, host_comments, named_hosts, no_texts};
pub use options::Options;
pub use shader::Shader;
pub(crate) use supplied::Supplied;
pub use written::{HostFiles, HostName, WrittenPass};
