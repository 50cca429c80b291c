//! What a module declares: its variables, functions, structs and fields.

use std::ops::{Index, IndexMut};

use firebox_core::sketch::TextureKind;
use firebox_glsl::{Scalar, Shape, Span};

/// A `NameId` is the number of one thing that a module declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameId(usize);

/// A `Name` is one thing that a module declares.
#[derive(Clone, Debug)]
pub struct Name {
    /// This is what it would like to be called, until `lower::settle_names` has made it unique.
    pub text: String,
    /// For a function, this is the type of its result.
    pub value_type: ValueType,
    pub kind: NameKind,
    /// This is where the user declared it. What firebox added has no span.
    pub span: Option<Span>,
}

/// A `NameKind` says what sort of thing a name stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum NameKind {
    Local,
    Parameter(Direction),
    /// This is a local or a global whose value is known before the shader runs.
    Constant,
    /// This is a global that the shader writes. Its declaration has no value, and the entry function gives it one.
    Global,
    /// This is one of `Module::controls`.
    Control,
    /// This is one of `Module::textures`.
    Texture,
    /// A function has these parameters.
    Function(Vec<NameId>),
    /// A struct has these fields.
    Struct(Vec<NameId>),
    Field,
}

/// A `Direction` says which way a parameter's value is copied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

/// A `ValueType` is the type of a value in a module. Every array has a length.
#[derive(Clone, Debug, PartialEq)]
pub enum ValueType {
    Void,
    /// This is a scalar, a vector or a matrix, so the shape has no length.
    Numeric(Shape),
    Array(Box<ValueType>, usize),
    Struct(NameId),
    Sampler(TextureKind),
}

/// `Names` holds everything that a module declares, or has declared.
#[derive(Default)]
pub struct Names(Vec<Name>);

impl ValueType {
    /// This is the type of a condition.
    pub const BOOL: Self = Self::Numeric(Shape::vector(Scalar::Bool, 1));

    /// Gives the type of a float, or of a vector of floats.
    pub const fn floats(rows: usize) -> Self {
        Self::Numeric(Shape::floats(rows))
    }

    /// Gives the shape of a scalar, a vector or a matrix.
    pub fn shape(&self) -> Option<Shape> {
        match self {
            Self::Numeric(shape) => Some(*shape),
            _ => None,
        }
    }

    /// Says whether this is one number or one bool.
    pub fn is_scalar(&self) -> bool {
        self.shape().is_some_and(|shape| shape.count() == 1)
    }

    /// Says whether this is a matrix.
    pub fn is_matrix(&self) -> bool {
        self.shape().is_some_and(|shape| shape.columns > 1)
    }
}

impl From<Shape> for ValueType {
    fn from(shape: Shape) -> Self {
        let element = Self::Numeric(shape.element());
        match shape.length {
            Some(length) => Self::Array(Box::new(element), length),
            None => element,
        }
    }
}

impl Names {
    /// Declares something that the user did not write.
    pub fn add(
        &mut self,
        text: impl Into<String>,
        value_type: ValueType,
        kind: NameKind,
    ) -> NameId {
        self.0.push(Name {
            text: text.into(),
            value_type,
            kind,
            span: None,
        });
        NameId(self.0.len() - 1)
    }

    /// Gives the parameters of a function. Anything else has none.
    pub fn parameters(&self, function: NameId) -> &[NameId] {
        match &self[function].kind {
            NameKind::Function(parameters) => parameters,
            _ => &[],
        }
    }

    /// Gives the fields of a struct. Anything else has none.
    pub fn fields(&self, owner: NameId) -> &[NameId] {
        match &self[owner].kind {
            NameKind::Struct(fields) => fields,
            _ => &[],
        }
    }

    /// Says whether `name` is an `out` or an `inout` parameter.
    pub fn is_output(&self, name: NameId) -> bool {
        matches!(
            self[name].kind,
            NameKind::Parameter(Direction::Out | Direction::InOut)
        )
    }
}

impl Index<NameId> for Names {
    type Output = Name;

    fn index(&self, id: NameId) -> &Name {
        &self.0[id.0]
    }
}

impl IndexMut<NameId> for Names {
    fn index_mut(&mut self, id: NameId) -> &mut Name {
        &mut self.0[id.0]
    }
}
