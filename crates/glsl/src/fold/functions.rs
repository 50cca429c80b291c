//! The values of built-in functions.

use super::matrix;
use crate::shape::Shape;

/// Gives the value of `name` for `arguments`, the first of which has the shape `first`.
pub fn call(name: &str, arguments: &[&[f64]], first: Shape) -> Option<Vec<f64>> {
    if let Some(numbers) = on_whole_values(name, arguments, first) {
        return Some(numbers);
    }
    // A scalar among vectors serves for every component.
    let count = arguments.iter().map(|argument| argument.len()).max()?;
    let component = |index: usize| {
        let numbers: Vec<f64> = arguments
            .iter()
            .map(|argument| argument[index % argument.len()])
            .collect();
        match numbers[..] {
            [x] => of_one(name, x),
            [x, y] => of_two(name, x, y),
            [x, y, z] => of_three(name, x, y, z),
            _ => None,
        }
    };
    (0..count).map(component).collect()
}

fn of_one(name: &str, x: f64) -> Option<f64> {
    Some(match name {
        "radians" => x.to_radians(),
        "degrees" => x.to_degrees(),
        "sin" => x.sin(),
        "cos" => x.cos(),
        "tan" => x.tan(),
        "asin" => x.asin(),
        "acos" => x.acos(),
        "atan" => x.atan(),
        "sinh" => x.sinh(),
        "cosh" => x.cosh(),
        "tanh" => x.tanh(),
        "asinh" => x.asinh(),
        "acosh" => x.acosh(),
        "atanh" => x.atanh(),
        "exp" => x.exp(),
        "log" => x.ln(),
        "exp2" => x.exp2(),
        "log2" => x.log2(),
        "sqrt" => x.sqrt(),
        "inversesqrt" => x.sqrt().recip(),
        "abs" => x.abs(),
        "sign" if x == 0.0 => 0.0,
        "sign" => x.signum(),
        "floor" => x.floor(),
        "ceil" => x.ceil(),
        "trunc" => x.trunc(),
        "round" => x.round(),
        "roundEven" => x.round_ties_even(),
        "fract" => x - x.floor(),
        "isnan" => f64::from(x.is_nan()),
        "isinf" => f64::from(x.is_infinite()),
        "not" => f64::from(x == 0.0),
        "floatBitsToInt" => f64::from((x as f32).to_bits() as i32),
        "floatBitsToUint" => f64::from((x as f32).to_bits()),
        "intBitsToFloat" | "uintBitsToFloat" => f64::from(f32::from_bits(x as i64 as u32)),
        _ => return None,
    })
}

fn of_two(name: &str, x: f64, y: f64) -> Option<f64> {
    Some(match name {
        "atan" => x.atan2(y),
        "pow" => x.powf(y),
        "mod" => x - y * (x / y).floor(),
        "min" => x.min(y),
        "max" => x.max(y),
        "step" => f64::from(y >= x),
        "matrixCompMult" => x * y,
        "lessThan" => f64::from(x < y),
        "lessThanEqual" => f64::from(x <= y),
        "greaterThan" => f64::from(x > y),
        "greaterThanEqual" => f64::from(x >= y),
        "equal" => f64::from(x == y),
        "notEqual" => f64::from(x != y),
        _ => return None,
    })
}

fn of_three(name: &str, x: f64, y: f64, z: f64) -> Option<f64> {
    Some(match name {
        "clamp" => x.max(y).min(z),
        "mix" => x * (1.0 - z) + y * z,
        "fma" => x * y + z,
        "smoothstep" => {
            let t = ((z - x) / (y - x)).clamp(0.0, 1.0);
            t * t * (3.0 - 2.0 * t)
        }
        _ => return None,
    })
}

/// Works out the functions that do not go component by component.
fn on_whole_values(name: &str, arguments: &[&[f64]], first: Shape) -> Option<Vec<f64>> {
    Some(match (name, arguments) {
        ("length", [v]) => vec![dot(v, v).sqrt()],
        ("normalize", [v]) => v.iter().map(|x| x / dot(v, v).sqrt()).collect(),
        ("dot", [a, b]) => vec![dot(a, b)],
        ("distance", [a, b]) => {
            let between = weighted_sum(1.0, a, -1.0, b);
            vec![dot(&between, &between).sqrt()]
        }
        ("cross", [[ax, ay, az], [bx, by, bz]]) => {
            vec![ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]
        }
        ("reflect", [ray, normal]) => weighted_sum(1.0, ray, -2.0 * dot(normal, ray), normal),
        ("refract", [ray, normal, [ratio]]) => {
            let along = dot(normal, ray);
            let k = 1.0 - ratio * ratio * (1.0 - along * along);
            if k < 0.0 {
                vec![0.0; ray.len()]
            } else {
                weighted_sum(*ratio, ray, -(ratio * along + k.sqrt()), normal)
            }
        }
        ("faceforward", [normal, ray, reference]) => {
            let sign = if dot(reference, ray) < 0.0 { 1.0 } else { -1.0 };
            normal.iter().map(|x| sign * x).collect()
        }
        ("any", [v]) => vec![f64::from(v.iter().any(|&x| x != 0.0))],
        ("all", [v]) => vec![f64::from(v.iter().all(|&x| x != 0.0))],
        ("outerProduct", [column, row]) => {
            let scaled = |factor: f64| column.iter().map(move |x| x * factor);
            row.iter().copied().flat_map(scaled).collect()
        }
        ("transpose", [m]) => matrix::transpose(m, first.rows),
        ("determinant", [m]) => vec![matrix::determinant(m, first.rows)],
        ("inverse", [m]) => matrix::inverse(m, first.rows),
        _ => return None,
    })
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn weighted_sum(a_weight: f64, a: &[f64], b_weight: f64, b: &[f64]) -> Vec<f64> {
    let pairs = a.iter().zip(b);
    pairs.map(|(a, b)| a_weight * a + b_weight * b).collect()
}
