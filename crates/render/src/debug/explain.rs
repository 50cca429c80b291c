//! What to tell an author of each undefined operation.

use firebox_core::rewrite::instrument::Operation;

use super::format::number;

/// An `Explanation` puts an undefined operation in words.
pub struct Explanation {
    /// This is the operation with its operands, such as `sqrt(-0.25)`.
    pub operation: String,
    /// This says what is wrong with it, as the rest of a sentence.
    pub fault: &'static str,
    pub hint: &'static str,
}

/// `operands` are the first components that were at fault.
pub fn explain(operation: &Operation, operands: &[f64]) -> Explanation {
    // Four figures would hide the usual cause: a value that is only just out of range.
    let exact = |value: f64| {
        if number(value.abs()) == "1" {
            (value as f32).to_string()
        } else {
            number(value)
        }
    };
    let [a, b, c] = [0, 1, 2].map(|index| exact(operands[index]));
    let (operation, (fault, hint)) = match operation {
        Operation::Function(name) => {
            let arguments = match name.as_str() {
                "pow" | "atan" | "mod" => format!("{a}, {b}"),
                "clamp" | "smoothstep" => format!("{a}, {b}, {c}"),
                _ => a,
            };
            (
                format!("{name}({arguments})"),
                about_function(name, operands[0]),
            )
        }
        Operation::ZeroByZero => (
            "0 / 0".into(),
            (
                "is not a number",
                "keep the divisor away from zero, as with `max(d, 1e-6)`",
            ),
        ),
        Operation::FloatByZero => (
            format!("{a} / 0"),
            (
                "is infinite, and NaN once it is multiplied by zero",
                "keep the divisor away from zero, as with `max(d, 1e-6)`",
            ),
        ),
        Operation::IntegerByZero => (
            format!("{a} / 0"),
            (
                "divides an integer by zero, which gives another number on each GPU",
                "keep the divisor away from zero, as with `max(n, 1)`",
            ),
        ),
        Operation::Index => (
            format!("[{a}]"),
            (
                "is past either end of what it indexes, where some drivers give the nearest element and others zero",
                "clamp the index",
            ),
        ),
        Operation::Unset {
            name,
            is_argument: true,
        } => (
            name.to_string(),
            (
                "is read before it is set, and an `out` argument starts as garbage on some drivers",
                "assign to it first, or declare it `inout`",
            ),
        ),
        Operation::Unset { name, .. } => (
            name.to_string(),
            (
                "is read before it is set, which is zero in a browser but may be garbage elsewhere",
                "give it a value where it is declared",
            ),
        ),
    };
    Explanation {
        operation,
        fault,
        hint,
    }
}

fn about_function(name: &str, first: f64) -> (&'static str, &'static str) {
    match name {
        "pow" if first < 0.0 => (
            "has a negative base, which is NaN on many GPUs, whatever the power",
            "pass `max(x, 0.0)` or `abs(x)`; for a square, write `x * x`",
        ),
        "pow" => (
            "has a base of zero and no positive power, which is NaN or infinite on many GPUs",
            "pass `max(x, 1e-6)`",
        ),
        "sqrt" => ("is not a number", "pass `max(x, 0.0)`"),
        "inversesqrt" | "log" | "log2" if first < 0.0 => ("is not a number", "pass `max(x, 1e-6)`"),
        "inversesqrt" | "log" | "log2" => ("is infinite", "pass `max(x, 1e-6)`"),
        "asin" | "acos" => ("is not a number", "pass `clamp(x, -1.0, 1.0)`"),
        "acosh" | "atanh" => ("is out of the function's range", "clamp the argument"),
        "tanh" => (
            "overflows to NaN on some GPUs",
            "pass `clamp(x, -20.0, 20.0)`, which gives the same result",
        ),
        "atan" => (
            "has no angle, and is NaN on some GPUs",
            "add a tiny number to one argument",
        ),
        "mod" => (
            "divides by zero, and is not a number",
            "keep the divisor away from zero",
        ),
        "clamp" => (
            "has its bounds the wrong way round, so GPUs differ in which one wins",
            "the order is `clamp(x, low, high)`",
        ),
        "smoothstep" => (
            "has equal edges, so it divides by zero, and GPUs differ in the result",
            "use `step`, or move the edges apart",
        ),
        _ => (
            "is not a number, since the vector has no length",
            "test the length first, or add a tiny vector",
        ),
    }
}
