//! Exports for engines: the command line, and the pictures that real compilers draw of them.

mod command;
mod hlsl;
mod three;
mod wgsl;
