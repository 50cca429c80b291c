//! The values of literals.

use super::shape::Scalar;

/// Gives the type and value of a number as it is written, if it is well formed.
pub fn number(text: &str) -> Option<(Scalar, f64)> {
    if let Some(bits) = integer(text) {
        return Some(if text.ends_with(['u', 'U']) {
            (Scalar::Uint, f64::from(bits))
        } else {
            (Scalar::Int, f64::from(bits as i32))
        });
    }
    let double = text.strip_suffix("lf").or_else(|| text.strip_suffix("LF"));
    match double {
        Some(digits) => Some((Scalar::Double, digits.parse().ok()?)),
        None => {
            let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
            Some((Scalar::Float, digits.parse().ok()?))
        }
    }
}

/// Gives the bits of an integer literal: decimal, octal or hexadecimal.
pub fn integer(text: &str) -> Option<u32> {
    let digits = text.strip_suffix(['u', 'U']).unwrap_or(text);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    // Compilers of the older languages clamp a number that does not fit.
    let value = u128::from_str_radix(digits, radix).ok()?;
    Some(u32::try_from(value).unwrap_or(u32::MAX))
}
