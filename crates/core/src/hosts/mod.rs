//! Turns the text of any host into the passes of a `Sketch`.
//!
//! A host is a folder that implements `Host`, and a line in `load/hosts.rs`. Hosts share only `common`.

pub mod bonzomatic;
pub mod common;
pub mod godot;
pub mod isf;
pub mod p5;
pub mod plain;
mod recognise;
pub mod shadertoy;
pub mod three;
pub mod twigl;

pub(crate) use recognise::{foreign_pass, ignored_flags, recognise, unknown_hosts};
pub use recognise::{host_files, host_names};
