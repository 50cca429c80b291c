//! Values as people read them.

use firebox_glsl::{Scalar, Shape};

/// Writes a float to four figures, without needless zeros.
pub fn number(value: f64) -> String {
    let size = value.abs();
    if value.is_nan() {
        "NaN".into()
    } else if value.is_infinite() {
        if value > 0.0 { "inf" } else { "-inf" }.into()
    } else if size == 0.0 {
        "0".into()
    } else if !(1e-4..1e7).contains(&size) {
        let text = format!("{value:.3e}");
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        format!("{}e{exponent}", without_zeros(digits))
    } else {
        let decimals = (3 - size.log10().floor() as i32).max(0) as usize;
        without_zeros(&format!("{value:.decimals$}")).into()
    }
}

fn without_zeros(digits: &str) -> &str {
    if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        digits
    }
}

/// `0.5`, `(1, 0.25)`, or for a matrix its columns: `((1, 0), (0, 1))`.
pub fn value(shape: Shape, numbers: &[f64]) -> String {
    let component = |&each: &f64| match shape.scalar {
        Scalar::Bool => (each != 0.0).to_string(),
        Scalar::Int | Scalar::Uint => each.to_string(),
        Scalar::Float | Scalar::Double => number(each),
    };
    let list = |parts: Vec<String>| {
        if parts.len() == 1 {
            parts.concat()
        } else {
            format!("({})", parts.join(", "))
        }
    };
    let columns = numbers
        .chunks(shape.rows)
        .map(|column| list(column.iter().map(component).collect()));
    list(columns.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_four_figures() {
        let numbers = [
            0.6000000238,
            -1234.56,
            100.0,
            0.000123456,
            1.5e-9,
            2e20,
            0.99999,
            f64::NEG_INFINITY,
        ];
        let texts = [
            "0.6",
            "-1235",
            "100",
            "0.0001235",
            "1.5e-9",
            "2e20",
            "1",
            "-inf",
        ];
        assert_eq!(numbers.map(number), texts);
    }
}
