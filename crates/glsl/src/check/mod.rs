//! Resolves names and works out types, in one walk, since choosing an overload needs both.

mod calls;
mod checker;
mod conversions;
mod declarations;
mod expressions;
mod statements;

pub use statements::{check, check_expression};
