//! GLSL.

pub mod constant;
mod lexer;
pub mod outline;
pub mod preprocess;
mod reader;
mod shape;
mod token;
mod weight;

pub use lexer::{Lexed, enclosed_body, lex};
pub use reader::Reader;
pub use shape::{Scalar, Shape};
pub use token::{
    Splices, Token, TokenKind, closing_bracket, generated, generated_at, may_declare, precedence,
    split_commas, without_precision,
};
