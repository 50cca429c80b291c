//! The operations that GLSL leaves undefined for some operands.

use smol_str::SmolStr;

/// An `Operation` is something that GLSL leaves undefined for some operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The built-in function of this name is called.
    Function(SmolStr),
    ZeroByZero,
    /// A float that is not zero is divided by zero.
    FloatByZero,
    IntegerByZero,
    /// An index is out of range. The operands are the index and the length.
    Index,
    /// The variable with this name is read before it has a value.
    Unset {
        name: SmolStr,
        is_argument: bool,
    },
}

/// Gives the test of when a call is undefined, in terms of one component of each argument: `a`, `b` and `c`.
pub(super) fn undefined_when(function: &str, arguments: usize) -> Option<&'static str> {
    Some(match (function, arguments) {
        ("pow", 2) => "a < 0.0 || (a == 0.0 && b <= 0.0)",
        ("sqrt", 1) => "a < 0.0",
        ("inversesqrt" | "log" | "log2", 1) => "a <= 0.0",
        ("asin" | "acos", 1) => "abs(a) > 1.0",
        ("acosh", 1) => "a < 1.0",
        ("atanh", 1) => "abs(a) >= 1.0",
        // Some drivers work it out from `exp(2x)`, which overflows past this.
        ("tanh", 1) => "abs(a) > 44.0",
        ("atan", 2) => "a == 0.0 && b == 0.0",
        ("mod", 2) => "b == 0.0",
        ("clamp", 3) => "b > c",
        // Edges the wrong way round are undefined too, but work everywhere.
        ("smoothstep", 3) => "a == b",
        // Here `a` is the squared length.
        ("normalize", 1) => "a == 0.0",
        _ => return None,
    })
}
