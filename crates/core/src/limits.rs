//! Bounds on input. Past one of these firebox refuses at once and names it.

pub use firebox_glsl::limits::{
    COMPILER_STACK_BYTES, MIB, NESTING_DEPTH, SOURCE_BYTES, VARIABLE_NUMBERS,
};

use crate::geometry::Size;

/// The most bytes in a JSON project.
pub const JSON_BYTES: u64 = 64 * MIB;
/// The most panes in a window or a render.
pub const PANES: usize = 64;
/// The most passes in a sketch.
pub const PASSES: usize = 64;
/// The most uniforms in one pass, counting each member of a struct.
pub const UNIFORMS: usize = 4096;
/// The most pixels along a side of a picture.
pub const PICTURE_SIDE: u32 = 32_768;
/// The most frames in one render, counting those that buffers are played through.
pub const FRAMES: i64 = 10_000_000;
/// The most bytes in a texture, as a file and once decoded.
pub const TEXTURE_BYTES: u64 = 1024 * MIB;

/// Says whether a picture of `size` is within the limits once it is decoded.
pub fn fits_texture(size: Size, texel_bytes: u64) -> bool {
    size.longest_side() <= PICTURE_SIDE && size.area() * texel_bytes <= TEXTURE_BYTES
}
