//! Bounds on input. Past one of these firebox refuses at once and names it.

pub use firebox_glsl::limits::{
    COMPILER_STACK_BYTES, MIB, NESTING_DEPTH, SOURCE_BYTES, VARIABLE_NUMBERS,
};

use crate::geometry::Size;

/// A JSON project has at most this many bytes.
pub const JSON_BYTES: u64 = 64 * MIB;
/// A window or a render has at most this many panes.
pub const PANES: usize = 64;
/// A sketch has at most this many passes.
pub const PASSES: usize = 64;
/// A pass has at most this many uniforms, counting each member of a struct.
pub const UNIFORMS: usize = 4096;
/// A side of a picture has at most this many pixels.
pub const PICTURE_SIDE: u32 = 32_768;
/// A render has at most this many frames, counting those that buffers are played through.
pub const FRAMES: i64 = 10_000_000;
/// A texture has at most this many bytes, as a file and once decoded.
pub const TEXTURE_BYTES: u64 = 1024 * MIB;

/// Says whether a picture of `size` is within the limits once it is decoded.
pub fn fits_texture(size: Size, texel_bytes: u64) -> bool {
    size.longest_side() <= PICTURE_SIDE && size.area() * texel_bytes <= TEXTURE_BYTES
}
