//! The numbers that are written in a shader: finding them, changing them, and lifting them.
//!
//! A number is *lifted* when a uniform takes its place, so that it can change with no compile.

mod colours;
mod constants;
mod draggable;
mod edit;
mod find;
mod lift;

pub use colours::{Colour, colours};
pub use draggable::draggable;
pub use edit::{NumberEdits, with_edits};
pub use find::{Number, Numbers};
pub use lift::Lift;
