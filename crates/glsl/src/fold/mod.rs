//! Works out the values of constant expressions, for arrays' lengths and uniforms' defaults.
//!
//! The values never go back into the code: a driver might round them differently.

mod evaluate;
mod functions;
mod matrix;

pub use evaluate::{FoldBudget, evaluate};
pub use functions::call as builtin_value;
