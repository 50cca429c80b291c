//! What GLSL itself declares, in any of its versions. Which version has what is for the compiler to say.

mod functions;
mod signatures;
mod variables;

pub use signatures::{is_builtin_function, signatures};
pub use variables::variable_type;
