//! The operations that GLSL leaves undefined for some operands.

use smol_str::SmolStr;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A built-in function, by its name.
    Function(SmolStr),
    ZeroByZero,
    /// Of a float that is not zero.
    FloatByZero,
    IntegerByZero,
    /// Its operands are the index and the length.
    Index,
    /// A read of the variable with this name, before it has a value.
    Unset {
        name: SmolStr,
        is_argument: bool,
    },
}

/// For a call with so many arguments, a test of one component of each: `a`, `b` and `c`.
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
