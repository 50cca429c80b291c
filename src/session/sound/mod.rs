//! Plays the selected pane's sound, in step with the clock.

mod mixer;
mod shared;
mod speaker;
mod voice;

pub use speaker::Speaker;
