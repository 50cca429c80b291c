//! GLSL, from text to a typed tree: lexing, preprocessing, parsing, names, types and constants.

mod builtins;
mod check;
mod fold;
mod grammar;
mod lexer;
pub mod literal;
pub mod preprocess;
mod print;
mod reader;
mod semantics;
mod shape;
pub mod syntax;
#[cfg(test)]
mod tests;
mod token;
mod tree;
mod types;
mod weight;

pub use builtins::{
    VARIABLE_HELP, function_help, function_names, is_builtin_function, variable_type,
};
pub use grammar::{Grammar, KEYWORDS};
pub use lexer::{Lexed, enclosed_body, generated, generated_at, lex};
pub use reader::Reader;
pub use semantics::{Meaning, Problem, ProblemKind, Symbol, SymbolKind};
pub use shape::{Scalar, Shape};
pub use token::{Token, TokenKind};
pub use tree::{Global, Tree};
pub use types::{SymbolId, Type, swizzle};
pub use weight::parse_within_limits;
