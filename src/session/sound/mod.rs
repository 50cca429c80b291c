//! Plays the selected pane's sound, in step with the clock.

mod mixer;
mod speaker;
mod voice;

pub use speaker::Speaker;
