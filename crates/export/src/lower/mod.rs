//! Rewrites of a module that more than one language needs. Each leaves the picture as it is.

mod constructors;
mod effects;
mod equality;
mod hoist;
mod host_inputs;
mod naming;

pub use constructors::{MatrixParts, spell_out_constructors};
pub use effects::{Effects, Usage};
pub use equality::compare_by_parts;
pub use hoist::{hoist, put_before_continues};
pub use host_inputs::inline_host_inputs;
pub use naming::{Naming, identifier, settle_names};
