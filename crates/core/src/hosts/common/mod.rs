//! What more than one host needs.

mod binding;
pub mod json;
mod sound_pass;
mod streams;
mod supplied;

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
pub use host::{BrowserWrapper, Host, PassText, host_comments, named_hosts, no_texts};
pub use options::Options;
pub use shader::Shader;
pub use supplied::Supplied;
pub use written::{HostFiles, HostName, WrittenPass};
