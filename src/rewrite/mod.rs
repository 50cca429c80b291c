//! Passes from one syntax tree to another.

pub mod branches;
