//! The front end in a window.

mod app;
mod editor;
mod gui;
mod input;
mod key_codes;
mod launch;
mod legend;
mod options;
mod overlay;
mod panel;
mod quit_dialog;
mod source;
mod theme;
mod transport;

pub use editor::read_unsaved;
pub use launch::Display;
pub use options::WindowOptions;
