//! From a pass's code to a program that is ready to draw, on the player's thread or on another.

mod adapt;
mod background;
mod cache;
mod home;
mod link;
mod source;
mod warm_up;
pub(super) mod watchdog;

pub use background::{BackgroundCompiler, Priority};
pub use cache::{CachedProgram, ProgramCache};
pub use home::HomeContext;
pub use source::{ProgramKey, ProgramSource};
pub use warm_up::FrameShape;
