//! Exports for engines: the command line, and the pictures that real compilers draw of them.

mod command;
mod godot;
mod hlsl;
mod three;
mod wgsl;
