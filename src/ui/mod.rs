//! The two front ends of a session: a window and a terminal.

mod keys;
pub mod terminal;
pub mod window;
