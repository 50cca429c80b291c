//! Sound: files, devices, and the textures that hosts make of it.

mod analyser;
mod beat;
mod decode;
mod device;
mod health;
mod microphone;
mod speakers;

pub use analyser::Analyser;
pub(crate) use decode::decode;
pub use device::{DeviceNames, device_names, quietly, speaker_rate};
pub(crate) use microphone::open_microphone;
pub use speakers::Speakers;
