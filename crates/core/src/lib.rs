//! Hosts, rewrites and loading: text goes in, and a `Sketch` of plain data comes out.
//!
//! Nothing here touches the disk, ANGLE, OpenGL or a decoder. It asks the caller's `World` and `Media`.
//!
//! This crate is internal to firebox, and any release may change it.

pub mod files;
pub mod geometry;
pub mod grid;
pub mod hosts;
pub mod limits;
pub mod load;
pub mod media;
pub mod rewrite;
pub mod sketch;
#[cfg(test)]
mod testing;
pub mod validate;

use self::files::Files;
use self::validate::Validator;

/// A `World` is what the core asks about everything outside itself.
#[derive(Clone, Copy)]
pub struct World<'a> {
    pub files: &'a dyn Files,
    pub validator: &'a dyn Validator,
}
