//! Scalars, vectors and matrices, and arrays of them: the types that a uniform can be fed.

use std::fmt;

/// A `Scalar` is the type of one component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Scalar {
    Float,
    Int,
    Uint,
    Bool,
    /// Code may use these, but `Shape::named` leaves them out: no uniform of them is fed.
    Double,
}

/// A `Shape` is a scalar, a vector or a matrix, or an array of one of those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Shape {
    pub scalar: Scalar,
    pub rows: usize,
    pub columns: usize,
    pub length: Option<usize>,
}

impl Shape {
    /// This is the shape of one `int`.
    pub const INT: Self = Self::vector(Scalar::Int, 1);

    /// Makes a vector, or a scalar if `rows` is 1.
    pub const fn vector(scalar: Scalar, rows: usize) -> Self {
        Self {
            scalar,
            rows,
            columns: 1,
            length: None,
        }
    }

    /// Makes a `float`, `vec2`, `vec3` or `vec4`.
    pub const fn floats(rows: usize) -> Self {
        Self::vector(Scalar::Float, rows)
    }

    /// Makes an array of this shape.
    pub const fn array(self, length: usize) -> Self {
        let length = Some(length);
        Self { length, ..self }
    }

    /// Gives the shape that a GLSL type name stands for.
    pub fn named(name: &str) -> Option<Self> {
        let side = |digit: &u8| matches!(digit, b'2'..=b'4').then(|| usize::from(digit - b'0'));
        let (scalar, rows, columns) = match name.as_bytes() {
            b"float" => (Scalar::Float, 1, 1),
            b"int" => (Scalar::Int, 1, 1),
            b"uint" => (Scalar::Uint, 1, 1),
            b"bool" => (Scalar::Bool, 1, 1),
            [b'v', b'e', b'c', rows] => (Scalar::Float, side(rows)?, 1),
            [b'i', b'v', b'e', b'c', rows] => (Scalar::Int, side(rows)?, 1),
            [b'u', b'v', b'e', b'c', rows] => (Scalar::Uint, side(rows)?, 1),
            [b'b', b'v', b'e', b'c', rows] => (Scalar::Bool, side(rows)?, 1),
            [b'm', b'a', b't', both] => (Scalar::Float, side(both)?, side(both)?),
            [b'm', b'a', b't', columns, b'x', rows] => (Scalar::Float, side(rows)?, side(columns)?),
            _ => return None,
        };
        Some(Self {
            columns,
            ..Self::vector(scalar, rows)
        })
    }

    /// Gives the shape of one element of the array.
    pub fn element(self) -> Self {
        Self {
            length: None,
            ..self
        }
    }

    /// Counts the numbers that a value holds.
    pub fn count(self) -> usize {
        self.rows * self.columns * self.length.unwrap_or(1)
    }

    /// Gives what a constructor makes of one number: it fills a vector, and the diagonal of a matrix.
    pub fn filled(self, number: f64) -> Vec<f64> {
        let is_set = |index: usize| {
            self.columns == 1 || index % self.rows == index / self.rows % self.columns
        };
        (0..self.count())
            .map(|index| if is_set(index) { number } else { 0.0 })
            .collect()
    }

    /// Gives a declaration such as `vec3 name[4]`.
    pub fn declare(self, name: &str) -> String {
        match self.length {
            Some(length) => format!("{} {name}[{length}]", self.element()),
            None => format!("{self} {name}"),
        }
    }

    /// Writes `numbers` as a GLSL constant of this shape.
    pub fn literal(self, numbers: &[f64]) -> String {
        let parts: Vec<String> = match self.length {
            Some(_) => numbers
                .chunks(self.element().count())
                .map(|element| self.element().literal(element))
                .collect(),
            None => numbers
                .iter()
                .map(|&number| self.scalar.literal(number))
                .collect(),
        };
        if self.count() == 1 && self.length.is_none() {
            parts.concat()
        } else {
            format!("{self}({})", parts.join(", "))
        }
    }
}

impl Scalar {
    /// Says whether this is `int` or `uint`.
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    /// Gives what a constructor of this scalar makes of `number`. Integers wrap at 32 bits.
    pub fn cast(self, number: f64) -> f64 {
        match self {
            Self::Float | Self::Double => number,
            Self::Int => f64::from(number as i64 as i32),
            Self::Uint => f64::from(number as i64 as u32),
            Self::Bool => f64::from(number != 0.0),
        }
    }

    fn literal(self, number: f64) -> String {
        match self {
            Self::Float => format!("{:?}", number as f32),
            Self::Double => format!("{number:?}lf"),
            Self::Int => (number as i32).to_string(),
            Self::Uint => format!("{}u", number as u32),
            Self::Bool => (number != 0.0).to_string(),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (single, prefix) = match self.scalar {
            Scalar::Float => ("float", ""),
            Scalar::Int => ("int", "i"),
            Scalar::Uint => ("uint", "u"),
            Scalar::Bool => ("bool", "b"),
            Scalar::Double => ("double", "d"),
        };
        match (self.columns, self.rows) {
            (1, 1) => write!(formatter, "{single}"),
            (1, rows) => write!(formatter, "{prefix}vec{rows}"),
            (columns, rows) if columns == rows => write!(formatter, "{prefix}mat{rows}"),
            (columns, rows) => write!(formatter, "{prefix}mat{columns}x{rows}"),
        }?;
        self.length
            .map_or(Ok(()), |length| write!(formatter, "[{length}]"))
    }
}
