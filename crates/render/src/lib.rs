//! Draws sketches with OpenGL: the player, the debugger, and rendering to files. It opens no visible window.
//!
//! This crate is internal to firebox, and any release may change it.

pub mod debug;
pub mod gpu;
pub mod output;
pub mod player;
#[cfg(test)]
mod testing;
