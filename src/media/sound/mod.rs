//! Sound: files, devices, and the textures that hosts make of it.

mod analyser;
mod beat;
mod decode;
mod device;

pub use analyser::Analyser;
pub use decode::{SoundError, decode};
pub use device::{Speakers, open_microphone, quietly};
