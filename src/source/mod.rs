//! From bytes to tokens, each of which remembers where it was written.

pub mod constant;
pub mod disk;
mod file;
mod footprint;
mod lexer;
pub mod outline;
pub mod preprocess;
mod reader;
pub mod text;
mod token;
mod weight;

pub use file::{FileId, SourceFile, Sources, Span};
pub use lexer::{Lexed, enclosed_body, lex};
pub use reader::{Overlay, Reader};
pub use token::{
    Kind, Splices, Token, closing_bracket, generated, generated_at, may_declare, precedence, split_commas,
    without_precision,
};
