//! What GLSL itself declares, in any of its versions. Which version has what is for the compiler to say.

mod functions;
mod help;
mod signatures;
mod variables;

pub use help::{VARIABLE_HELP, function_help, function_names};
pub use signatures::{is_builtin_function, signatures};
pub use variables::variable_type;
