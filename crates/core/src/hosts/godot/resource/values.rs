//! Turns a value in a Godot file into the numbers of a uniform, as the engine's renderer does.

use firebox_glsl::{Scalar, Shape};

use super::document::Variant;
use crate::sketch::Value;

/// Gives what a uniform of `shape` holds for want of a value: zeros, or the identity for a matrix.
pub fn blank(shape: Shape) -> Value {
    shape.filled(if shape.columns > 1 { 1.0 } else { 0.0 })
}

/// Gives the numbers that a material's `value` puts in a uniform, or `None` if Godot has no such conversion.
pub fn convert(value: &Variant, shape: Shape) -> Option<Value> {
    let mut numbers = match shape.length {
        Some(_) => array(value, shape.element())?,
        None => element(value, shape)?,
    };
    numbers.truncate(shape.count());
    numbers.extend_from_slice(&blank(shape)[numbers.len()..]);
    let cast = |number: f64| {
        let is_finite = (number as f32).is_finite();
        shape.scalar.cast(if is_finite { number } else { 0.0 })
    };
    Some(numbers.into_iter().map(cast).collect())
}

/// Does as `convert` for a project's global, which has two more ways to write a matrix.
pub fn convert_global(value: &Variant, shape: Shape) -> Option<Value> {
    let flat = match (value.kind(), &value.numbers()[..], shape.columns) {
        ("Transform2D", &[a, b, c, d, x, y], 3) => vec![a, b, 0.0, c, d, 0.0, x, y, 1.0],
        ("PackedFloat32Array", numbers, 2) => numbers.to_vec(),
        _ => return convert(value, shape),
    };
    let flat = flat.into_iter().map(Variant::Number).collect();
    convert(&Variant::Compound(String::new(), flat), shape.array(1))
}

/// Tells whether `value` is a `Color`, or an array of them.
pub fn holds_colours(value: &Variant) -> bool {
    value.kind().contains("Color") || value.items().iter().any(|item| item.kind() == "Color")
}

/// An element that is given only in part is dropped.
fn array(value: &Variant, shape: Shape) -> Option<Value> {
    let kind = value.kind();
    if !matches!(value, Variant::Compound(..)) || !(kind.is_empty() || kind.ends_with("Array")) {
        return None;
    }
    let items = value.items();
    let widths = [("Vector2", 2), ("Vector3", 3), ("Vector4", 4), ("Color", 4)];
    if let Some((_, width)) = widths.into_iter().find(|(name, _)| kind.contains(name)) {
        let numbers = value.numbers();
        let vectors = numbers.chunks_exact(width);
        return Some(vectors.flat_map(|each| resized(each, shape)).collect());
    }
    if items.iter().all(|item| matches!(item, Variant::Number(_))) {
        let mut numbers = value.numbers();
        numbers.truncate(numbers.len() / shape.count() * shape.count());
        return Some(numbers);
    }
    let converted = |item: &Variant| element(item, shape).unwrap_or_else(|| blank(shape));
    Some(items.iter().flat_map(converted).collect())
}

fn element(value: &Variant, shape: Shape) -> Option<Value> {
    if shape.columns > 1 {
        let columns = matrix(value, shape.rows)?;
        let kept = columns.iter().take(shape.columns);
        return Some(kept.flat_map(|each| each[..shape.rows].to_vec()).collect());
    }
    let is_bool = shape.scalar == Scalar::Bool;
    match value {
        Variant::Number(number) if shape.rows == 1 => Some(vec![*number]),
        Variant::Number(flags) if is_bool => {
            let bit = |row: usize| ((*flags as i64 >> row) & 1) as f64;
            Some((0..shape.rows).map(bit).collect())
        }
        Variant::Compound(kind, _) if shape.rows > 1 && !is_bool && is_vector(kind) => {
            Some(resized(&value.numbers(), shape))
        }
        _ => None,
    }
}

fn is_vector(kind: &str) -> bool {
    let starts = ["Vector", "Color", "Rect2", "Plane", "Quat"];
    kind.is_empty() || kind.ends_with("Array") || starts.iter().any(|each| kind.starts_with(each))
}

fn resized(numbers: &[f64], shape: Shape) -> Value {
    let mut numbers = numbers.to_vec();
    numbers.resize(shape.count(), 0.0);
    numbers
}

/// Gives the columns of `value` as a 4×4 matrix, if Godot takes it for a matrix of this `side`.
fn matrix(value: &Variant, side: usize) -> Option<[[f64; 4]; 4]> {
    let affine = |columns: [[f64; 3]; 4]| {
        let mut columns = columns.map(|[x, y, z]| [x, y, z, 0.0]);
        columns[3][3] = 1.0;
        columns
    };
    Some(match (value.kind(), &value.numbers()[..], side) {
        ("Transform2D", &[a, b, c, d, x, y], 2 | 4) => {
            affine([[a, b, 0.0], [c, d, 0.0], [0.0, 0.0, 1.0], [x, y, 0.0]])
        }
        // A basis is written row by row.
        ("Basis", &[a, b, c, d, e, f, g, h, i], 3 | 4) => {
            affine([[a, d, g], [b, e, h], [c, f, i], [0.0; 3]])
        }
        ("Transform" | "Transform3D", &[a, b, c, d, e, f, g, h, i, x, y, z], _) => {
            affine([[a, d, g], [b, e, h], [c, f, i], [x, y, z]])
        }
        ("Quat" | "Quaternion", &[x, y, z, w], 3 | 4) => {
            let s = 2.0 / (x * x + y * y + z * z + w * w);
            let [xx, yy, zz, xy, xz, yz] = [x * x, y * y, z * z, x * y, x * z, y * z];
            affine([
                [1.0 - s * (yy + zz), s * (xy + z * w), s * (xz - y * w)],
                [s * (xy - z * w), 1.0 - s * (xx + zz), s * (yz + x * w)],
                [s * (xz + y * w), s * (yz - x * w), 1.0 - s * (xx + yy)],
                [0.0; 3],
            ])
        }
        ("Projection", numbers, 4) => numbers.as_chunks::<4>().0.try_into().ok()?,
        _ => return None,
    })
}
