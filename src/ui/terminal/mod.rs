//! The front end in a terminal. Each cell of text shows two pixels, as the colours of a half block.

mod app;
mod cells;
mod overlay;
mod screen;

pub use app::run;
