//! Writes a module as GLSL ES: for three.js, or as a flat shader where the text cannot be ported as it is written.

mod baked;
mod printed;
mod reserved;
mod three;
mod webgl1;

pub use self::baked::{shadertoy, webgl1};
pub use self::three::three;
