//! Bounds on input. Past one of these firebox refuses at once and names it.

use super::geometry::Size;

pub const MIB: u64 = 1 << 20;

/// Shader text, after includes and macros.
pub const SOURCE_BYTES: u64 = 16 * MIB;
pub const INCLUDE_DEPTH: usize = 64;
/// Brackets, and macro calls inside the arguments of macro calls.
pub const NESTING_DEPTH: usize = 256;
pub const JSON_BYTES: u64 = 64 * MIB;
pub const PANES: usize = 64;
pub const PASSES: usize = 64;
/// In one array or struct.
pub const VARIABLE_NUMBERS: usize = 65_536;
/// In one function, once its calls are inlined.
pub const INLINED_TOKENS: u64 = 4_000_000;
/// In one pass, counting each member of a struct.
pub const UNIFORMS: usize = 4096;
pub const PICTURE_SIDE: u32 = 32_768;
/// In one render, counting those that buffers are played through.
pub const FRAMES: i64 = 10_000_000;
/// A texture, as a file and once decoded.
pub const TEXTURE_BYTES: u64 = 1024 * MIB;

/// Stack for threads that parse or compile: ANGLE and the drivers recurse over the syntax tree.
pub const COMPILER_STACK_BYTES: usize = 16 * MIB as usize;

/// Whether a picture of `size` is within the limits once it is decoded.
pub fn fits_texture(size: Size, texel_bytes: u64) -> bool {
    size.longest_side() <= PICTURE_SIDE && size.area() * texel_bytes <= TEXTURE_BYTES
}
