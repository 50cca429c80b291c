//! Bounds on source text. Past one of these firebox refuses at once and names it.

/// This is the bytes in a mebibyte.
pub const MIB: u64 = 1 << 20;

/// This is the most bytes of shader text, after includes and macros.
pub const SOURCE_BYTES: u64 = 16 * MIB;
/// This is the deepest that includes may nest.
pub const INCLUDE_DEPTH: usize = 64;
/// This is the deepest that brackets may nest, and macro calls inside the arguments of macro calls.
pub const NESTING_DEPTH: usize = 256;
/// This is the most numbers in one array or struct.
pub const VARIABLE_NUMBERS: usize = 65_536;
/// This is the most tokens in one function, once its calls are inlined.
pub const INLINED_TOKENS: u64 = 4_000_000;

/// This is the stack of a thread that parses or compiles. ANGLE and the drivers recurse over the syntax tree.
pub const COMPILER_STACK_BYTES: usize = 16 * MIB as usize;
