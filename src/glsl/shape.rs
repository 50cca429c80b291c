//! The types that a uniform can be fed.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Scalar {
    Float,
    Int,
    Uint,
    Bool,
}

/// A scalar, a vector or a matrix, or an array of one of those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Shape {
    pub scalar: Scalar,
    pub rows: usize,
    pub columns: usize,
    pub length: Option<usize>,
}

const SPELLINGS: [(Scalar, &str, &str); 4] = [
    (Scalar::Float, "float", "vec"),
    (Scalar::Int, "int", "ivec"),
    (Scalar::Uint, "uint", "uvec"),
    (Scalar::Bool, "bool", "bvec"),
];

impl Shape {
    pub const INT: Self = Self::vector(Scalar::Int, 1);

    pub const fn vector(scalar: Scalar, rows: usize) -> Self {
        Self {
            scalar,
            rows,
            columns: 1,
            length: None,
        }
    }

    pub const fn floats(rows: usize) -> Self {
        Self::vector(Scalar::Float, rows)
    }

    pub const fn array(self, length: usize) -> Self {
        Self {
            length: Some(length),
            ..self
        }
    }

    /// The shape that a GLSL type name stands for.
    pub fn named(name: &str) -> Option<Self> {
        let side = |digit: &str| {
            matches!(digit, "2" | "3" | "4").then(|| usize::from(digit.as_bytes()[0] - b'0'))
        };
        if let Some(sides) = name.strip_prefix("mat") {
            let (columns, rows) = sides.split_once('x').unwrap_or((sides, sides));
            return Some(Self {
                columns: side(columns)?,
                ..Self::floats(side(rows)?)
            });
        }
        SPELLINGS.iter().find_map(|&(scalar, single, vector)| {
            let rows = if name == single {
                1
            } else {
                side(name.strip_prefix(vector)?)?
            };
            Some(Self::vector(scalar, rows))
        })
    }

    /// The shape of one element of the array.
    pub fn element(self) -> Self {
        Self {
            length: None,
            ..self
        }
    }

    /// How many numbers a value holds.
    pub fn count(self) -> usize {
        self.rows * self.columns * self.length.unwrap_or(1)
    }

    /// What a constructor makes of one number: it fills a vector, and the diagonal of a matrix.
    pub fn filled(self, number: f64) -> Vec<f64> {
        let is_set = |index: usize| {
            self.columns == 1 || index % self.rows == index / self.rows % self.columns
        };
        (0..self.count())
            .map(|index| if is_set(index) { number } else { 0.0 })
            .collect()
    }

    /// `vec3 name[4]`
    pub fn declare(self, name: &str) -> String {
        format!(
            "{} {name}{}",
            self.element(),
            self.length
                .map(|length| format!("[{length}]"))
                .unwrap_or_default()
        )
    }

    /// `numbers` as a GLSL constant of this shape.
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
    fn literal(self, number: f64) -> String {
        match self {
            Self::Float => format!("{:?}", number as f32),
            Self::Int => (number as i32).to_string(),
            Self::Uint => format!("{}u", number as u32),
            Self::Bool => (number != 0.0).to_string(),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, single, vector) = SPELLINGS[self.scalar as usize];
        match (self.columns, self.rows) {
            (1, 1) => write!(formatter, "{single}"),
            (1, rows) => write!(formatter, "{vector}{rows}"),
            (columns, rows) if columns == rows => write!(formatter, "mat{rows}"),
            (columns, rows) => write!(formatter, "mat{columns}x{rows}"),
        }?;
        self.length
            .map_or(Ok(()), |length| write!(formatter, "[{length}]"))
    }
}
