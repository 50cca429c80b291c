//! The two front ends of a session: a window and a terminal.
//!
//! Only their event loops hold the session. Everything else reads it through `&Session`, and
//! returns actions for the event loop to carry out.

mod action;
mod keys;
pub mod terminal;
pub mod window;
