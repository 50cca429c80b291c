//! The directives of VS Code's shader-toy extension: `#iChannelN`, `#iUniform` and `#iKeyboard`.
//! Any GLSL may use them, and an unpacked Shadertoy project does.

mod channel;
mod keyboard;
mod read;
mod uniform;

pub use channel::write_channel;
pub use read::{Directives, SOUND_FORM, is_directive};
