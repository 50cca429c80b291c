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
#[cfg(test)]
mod tests;
mod theme;
mod transport;
mod widgets;

pub use editor::read_unsaved;
pub use launch::Display;
pub use options::WindowOptions;
