//! GLSL, from text to a typed tree: lexing, preprocessing, parsing, names, types and constants.
//!
//! This crate is internal to firebox, and any release may change it.

mod builtins;
mod check;
pub mod diagnostic;
mod edit_buffer;
mod fold;
mod grammar;
mod lexer;
pub mod limits;
pub mod literal;
pub mod preprocess;
mod print;
mod semantics;
mod shape;
mod source_file;
mod sources;
mod span;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod text;
mod token;
mod tree;
mod types;
mod weight;

pub use builtins::{
    VARIABLE_HELP, function_help, function_names, is_builtin_function, variable_type,
};
pub use edit_buffer::{EditBuffer, Overlap};
pub use fold::builtin_value;
pub use grammar::{Grammar, KEYWORDS};
pub use lexer::{Lexed, enclosed_body, generated, generated_at, lex};
pub use semantics::{Meaning, Problem, ProblemKind, Symbol, SymbolKind};
pub use shape::{Scalar, Shape};
pub use source_file::{Position, SourceFile};
pub use sources::Sources;
pub use span::{FileId, Span};
pub use token::{Token, TokenKind};
pub use tree::{Global, InterfaceBlock, Tree};
pub use types::{SymbolId, Type, swizzle};
pub use weight::parse_within_limits;
