//! Spells out the overloads of a built-in function, the first time that a shader calls it.

use std::collections::HashMap;
use std::sync::{LazyLock, OnceLock};

use super::functions::{FUNCTIONS, FunctionRow};
use crate::shape::{Scalar, Shape};
use crate::types::Type;

/// A `Signature` holds the types of one overload.
#[derive(Debug, PartialEq)]
pub struct Signature {
    pub result: Type,
    pub parameters: Vec<Type>,
}

#[derive(Default)]
struct Overloads {
    rows: Vec<&'static FunctionRow>,
    signatures: OnceLock<Vec<Signature>>,
}

static BY_NAME: LazyLock<HashMap<&str, Overloads>> = LazyLock::new(|| {
    let mut by_name: HashMap<&str, Overloads> = HashMap::with_capacity(256);
    for row in FUNCTIONS {
        for name in row.0.split(' ') {
            by_name.entry(name).or_default().rows.push(row);
        }
    }
    by_name
});

/// Says whether some version of GLSL has a function called `name`.
pub fn is_builtin_function(name: &str) -> bool {
    BY_NAME.contains_key(name)
}

/// Gives the overloads of `name`. There are none if it is no built-in function.
pub fn signatures(name: &str) -> &'static [Signature] {
    match BY_NAME.get(name) {
        Some(overloads) => overloads.signatures.get_or_init(|| expand(&overloads.rows)),
        None => &[],
    }
}

fn expand(rows: &[&FunctionRow]) -> Vec<Signature> {
    let mut signatures = Vec::new();
    for (_, scalars, patterns) in rows {
        for letter in scalars.chars() {
            for pattern in patterns.split('|') {
                let words: Vec<&str> = pattern.split_whitespace().collect();
                for shape in shapes(&words, letter) {
                    add_signatures(&words, letter, shape, &mut signatures);
                }
            }
        }
    }
    signatures
}

/// Gives the shapes that the generic letters among `words` range over.
fn shapes(words: &[&str], letter: char) -> Vec<Shape> {
    let scalar = match letter {
        'd' => Scalar::Double,
        'i' => Scalar::Int,
        'u' => Scalar::Uint,
        'b' => Scalar::Bool,
        _ => Scalar::Float,
    };
    let vector = |rows: usize| Shape::vector(scalar, rows);
    let matrix = |columns: usize, rows: usize| Shape {
        columns,
        ..vector(rows)
    };
    if words.contains(&"M") {
        (0..9).map(|n| matrix(2 + n / 3, 2 + n % 3)).collect()
    } else if words.contains(&"Q") {
        (2..=4).map(|side| matrix(side, side)).collect()
    } else if words.contains(&"V") {
        (2..=4).map(vector).collect()
    } else if words.contains(&"T") {
        (1..=4).map(vector).collect()
    } else {
        vec![vector(1)]
    }
}

fn add_signatures(words: &[&str], letter: char, shape: Shape, signatures: &mut Vec<Signature>) {
    let types: Vec<Type> = words
        .iter()
        .map(|word| type_of(word.trim_end_matches('?'), letter, shape))
        .collect();
    for end in 1..=words.len() {
        if words.get(end).is_none_or(|next| next.ends_with('?')) {
            signatures.push(Signature {
                result: types[0].clone(),
                parameters: types[1..end].to_vec(),
            });
        }
    }
}

fn type_of(word: &str, letter: char, shape: Shape) -> Type {
    match word {
        "T" | "V" | "M" | "Q" => Type::Numeric(shape),
        "S" => Type::vector(shape.scalar, 1),
        "F" => Type::vector(Scalar::Float, shape.rows),
        "I" => Type::vector(Scalar::Int, shape.rows),
        "U" => Type::vector(Scalar::Uint, shape.rows),
        "B" => Type::vector(Scalar::Bool, shape.rows),
        "C" => Type::vector(shape.scalar, shape.rows),
        "R" => Type::vector(shape.scalar, shape.columns),
        "W" => Type::Numeric(Shape {
            rows: shape.columns,
            columns: shape.rows,
            ..shape
        }),
        name => match name.strip_prefix('g') {
            Some(plain) if letter == 'f' => Type::builtin(plain),
            Some(plain) => Type::builtin(&format!("{letter}{plain}")),
            None => Type::builtin(name),
        }
        .unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_of_the_table_is_a_type() {
        for name in BY_NAME.keys() {
            for signature in signatures(name) {
                let is_known = |each: &Type| *each != Type::Unknown;
                assert!(is_known(&signature.result), "{name}");
                assert!(signature.parameters.iter().all(is_known), "{name}");
            }
        }
    }
}
