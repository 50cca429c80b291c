//! A side of a buffer, as arithmetic on the picture's size and the parameters.

use super::parameter::Values;
use crate::geometry::Size;

/// A `Formula` works out one side of a buffer.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub enum Formula {
    Number(f64),
    Width,
    Height,
    /// This holds the parameter's name and its default.
    Parameter(String, f64),
    Operation(FormulaOperation, Vec<Formula>),
}

/// A `FormulaOperation` is an operator or a function of one or two numbers.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub enum FormulaOperation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Power,
    Floor,
    Ceil,
    Round,
    Abs,
    Sqrt,
}

impl Formula {
    /// Gives the result in whole pixels, and at least one.
    pub fn side(&self, picture: Size, values: &Values) -> u32 {
        (self.value(picture, values) as u32).max(1)
    }

    fn value(&self, picture: Size, values: &Values) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Width => picture.width.into(),
            Self::Height => picture.height.into(),
            Self::Parameter(name, default) => {
                let tuned = values.get(name).and_then(|value| value.first());
                *tuned.unwrap_or(default)
            }
            Self::Operation(operation, operands) => {
                let mut numbers = operands.iter().map(|each| each.value(picture, values));
                operation.apply(numbers.next().unwrap_or(0.0), numbers.next().unwrap_or(0.0))
            }
        }
    }
}

impl FormulaOperation {
    fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Power => a.powf(b),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Round => a.round(),
            Self::Abs => a.abs(),
            Self::Sqrt => a.sqrt(),
        }
    }
}
