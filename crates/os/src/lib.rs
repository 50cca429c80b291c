//! The operating system: reading the disk, writing whole files and messages, and cleaning up after a signal.
//!
//! This crate is internal to firebox, and any release may change it.

pub mod atomic;
pub mod console;
mod disk;
pub mod interrupt;

pub use disk::Disk;
