//! Bounds on source text. Past one of these firebox refuses at once and names it.

/// The bytes in a mebibyte.
pub const MIB: u64 = 1 << 20;

/// The most bytes of shader text, after includes and macros.
pub const SOURCE_BYTES: u64 = 16 * MIB;
/// The deepest that includes may nest.
pub const INCLUDE_DEPTH: usize = 64;
/// The deepest that brackets may nest, and macro calls inside the arguments of macro calls.
pub const NESTING_DEPTH: usize = 256;
/// The most numbers in one array or struct.
pub const VARIABLE_NUMBERS: usize = 65_536;
/// The most tokens in one function, once its calls are inlined.
pub const INLINED_TOKENS: u64 = 4_000_000;

/// The stack of a thread that parses or compiles. ANGLE and the drivers recurse over the syntax tree.
pub const COMPILER_STACK_BYTES: usize = 16 * MIB as usize;
