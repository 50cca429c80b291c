//! The types of values.

use std::sync::Arc;

use smol_str::SmolStr;

use super::shape::{Scalar, Shape};

/// A sampler or an image has one of these in its name.
const DIMENSIONS: &str = "1D 2D 3D Cube 2DRect 1DArray 2DArray CubeArray Buffer 2DMS 2DMSArray \
    1DShadow 2DShadow CubeShadow 2DRectShadow 1DArrayShadow 2DArrayShadow CubeArrayShadow ExternalOES";

/// A `SymbolId` is the number of something that a shader declares. A struct is known by its symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(pub(super) u32);

/// A `Type` is the type of a value, as far as the checker can tell.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Type {
    /// The code is wrong, or the checker cannot follow it. This fits anywhere.
    #[default]
    Unknown,
    Void,
    /// This is a scalar, a vector or a matrix. The shape has no length.
    Numeric(Shape),
    /// This is a sampler, an image or an atomic counter, by its type's name.
    Opaque(SmolStr),
    Struct(SymbolId),
    /// An array has its length, if that is known.
    Array(Arc<Type>, Option<usize>),
}

impl Type {
    /// This is the type of one `bool`.
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    /// This is the type of one `int`.
    pub const INT: Self = Self::Numeric(Shape::INT);

    /// Makes the type of a vector, or of a scalar if `rows` is 1.
    pub const fn vector(scalar: Scalar, rows: usize) -> Self {
        Self::Numeric(Shape::vector(scalar, rows))
    }

    /// Gives the type that some version of GLSL calls `name`.
    pub fn builtin(name: &str) -> Option<Self> {
        if let Some(shape) = Shape::named(name).or_else(|| double_shape(name)) {
            return Some(Self::Numeric(shape));
        }
        if name == "void" {
            return Some(Self::Void);
        }
        is_opaque(name).then(|| Self::Opaque(name.into()))
    }

    /// Makes the type of an array of these.
    pub fn array(self, length: Option<usize>) -> Self {
        Self::Array(Arc::new(self), length)
    }

    /// Gives the shape of a scalar, a vector or a matrix.
    pub fn numeric(&self) -> Option<Shape> {
        match self {
            Self::Numeric(shape) => Some(*shape),
            _ => None,
        }
    }

    /// Gives the shape of a numeric value, or of an array of those with a known length.
    pub fn shape(&self) -> Option<Shape> {
        match self {
            Self::Array(element, length) => Some(element.numeric()?.array((*length)?)),
            other => other.numeric(),
        }
    }

    /// Gives what an index picks out of a value of this type.
    pub fn element(&self) -> Option<Self> {
        match self {
            Self::Unknown => Some(Self::Unknown),
            Self::Array(element, _) => Some(element.as_ref().clone()),
            Self::Numeric(shape) if shape.columns > 1 => {
                Some(Self::vector(shape.scalar, shape.rows))
            }
            Self::Numeric(shape) if shape.rows > 1 => Some(Self::vector(shape.scalar, 1)),
            _ => None,
        }
    }

    /// Gives what `.length()` gives.
    pub fn length(&self) -> Option<usize> {
        match self {
            Self::Array(_, length) => *length,
            Self::Numeric(shape) if shape.columns > 1 => Some(shape.columns),
            Self::Numeric(shape) => Some(shape.rows),
            _ => None,
        }
    }

    /// Gives `[2][3]` for an array of two arrays of three, if every length is known. Other types have none.
    pub fn brackets(&self) -> Option<String> {
        match self {
            Self::Array(element, length) => {
                Some(format!("[{}]{}", (*length)?, element.brackets()?))
            }
            _ => Some(String::new()),
        }
    }

    /// Gives this type, with the lengths that it leaves open taken from `given`.
    pub fn completed_by(&self, given: &Self) -> Self {
        match (self, given) {
            (Self::Array(element, length), Self::Array(given_element, given_length)) => element
                .completed_by(given_element)
                .array(length.or(*given_length)),
            _ => self.clone(),
        }
    }

    /// Says whether the two are the same, as far as each is known.
    pub fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::Array(element, length), Self::Array(other_element, other_length)) => {
                let is_open = length.is_none() || other_length.is_none();
                (is_open || length == other_length) && element.matches(other_element)
            }
            _ => self == other,
        }
    }
}

fn double_shape(name: &str) -> Option<Shape> {
    let as_floats = match name {
        "double" => Shape::floats(1),
        _ => Shape::named(name.strip_prefix('d')?)
            .filter(|shape| shape.scalar == Scalar::Float && shape.rows > 1)?,
    };
    Some(Shape {
        scalar: Scalar::Double,
        ..as_floats
    })
}

fn is_opaque(name: &str) -> bool {
    let has_dimension = |name: &str| {
        let rest = name.strip_prefix("sampler").or(name.strip_prefix("image"));
        rest.is_some_and(|rest| DIMENSIONS.split(' ').any(|known| known == rest))
    };
    name == "atomic_uint"
        || has_dimension(name)
        || name.strip_prefix(['i', 'u']).is_some_and(has_dimension)
}

/// Gives the components that a swizzle such as `yx` picks from a vector of `rows`.
pub fn swizzle(name: &str, rows: usize) -> Option<Vec<usize>> {
    if !(1..=4).contains(&name.len()) {
        return None;
    }
    ["xyzw", "rgba", "stpq"].into_iter().find_map(|letters| {
        let picks = name.chars().map(|letter| letters[..rows].find(letter));
        picks.collect()
    })
}
