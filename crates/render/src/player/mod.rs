//! One running sketch: its programs, textures and buffers. Draws a frame into a texture.
//!
//! The window, the terminal and every file go through this, so what is seen is what is written.

mod buffer;
mod clock;
mod compile;
mod compiled_pass;
mod dependencies;
mod error;
mod frame_inputs;
pub mod health;
mod images;
mod input;
mod pace;
mod pass_run;
mod playback;
mod streams;
mod synthesiser;
#[cfg(test)]
mod tests;
mod textures;
mod uniforms;
mod warnings;

pub use clock::{Clock, Moment, Timeline};
pub use compile::watchdog::{Compile, limit_compiles};
pub use compile::{BackgroundCompiler, FrameShape, Priority, ProgramKey, ProgramSource};
pub use dependencies::Dependencies;
pub use error::DrawError;
pub use frame_inputs::FrameInputs;
pub use input::{Keyboard, Mouse};
pub use pace::{FramePlan, PaceStep, Pacer};
pub use playback::{BufferContents, Player, Progress};
pub use synthesiser::{CHUNK_SAMPLES, Synthesiser};
