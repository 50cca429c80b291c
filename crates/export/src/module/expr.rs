//! A module's expressions, and the ways to make them.

use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};
use firebox_glsl::{Scalar, Shape, Span, literal};

use super::names::{NameId, ValueType};

/// An `Expr` is an expression with its type. No conversion in it is implicit.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub value_type: ValueType,
    /// This is where the user wrote it.
    pub span: Option<Span>,
    /// This says whether the user broke the line before it.
    pub starts_line: bool,
}

/// An `ExprKind` is one form of expression, with its parts.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// This is a number, `true` or `false`, spelled as in GLSL.
    Literal(String),
    /// This is the struct or the array in which every number is zero.
    Zero,
    Variable(NameId),
    /// These are parentheses that the user wrote. The writer adds any others that are needed.
    Group(Box<Expr>),
    Prefix(UnaryOperator, Box<Expr>),
    Postfix(UnaryOperator, Box<Expr>),
    Binary(BinaryOperator, Box<Expr>, Box<Expr>),
    /// The operator is the `+` of `+=`. The target and the value follow.
    Assign(Option<BinaryOperator>, Box<Expr>, Box<Expr>),
    /// The condition is followed by the value for true, and the value for false.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),
    Call(NameId, Vec<Expr>),
    /// This calls a function of the language: at first by its name in GLSL ES 3.00, and at last by the target's.
    Builtin(String, Vec<Expr>),
    /// This calls the constructor of the expression's own type.
    Construct(Vec<Expr>),
    /// The letters are of `xyzw` or of `rgba`.
    Swizzle(Box<Expr>, String),
    Field(Box<Expr>, NameId),
    Index(Box<Expr>, Box<Expr>),
}

/// Lists the direct parts of an `ExprKind`, through a shared or a mutable reference.
macro_rules! parts_of {
    ($kind:expr, $($reference:tt)+) => {{
        use ExprKind::*;
        match $kind {
            Literal(_) | Zero | Variable(_) => Vec::new(),
            Group(a) | Prefix(_, a) | Postfix(_, a) | Swizzle(a, _) | Field(a, _) => vec![$($reference)+ **a],
            Binary(_, a, b) | Assign(_, a, b) | Comma(a, b) | Index(a, b) => {
                vec![$($reference)+ **a, $($reference)+ **b]
            }
            Conditional(a, b, c) => vec![$($reference)+ **a, $($reference)+ **b, $($reference)+ **c],
            Call(_, all) | Builtin(_, all) | Construct(all) => all.into_iter().collect(),
        }
    }};
}

impl Expr {
    /// Makes an expression that the user did not write.
    pub fn new(kind: ExprKind, value_type: impl Into<ValueType>) -> Self {
        Self {
            kind,
            value_type: value_type.into(),
            span: None,
            starts_line: false,
        }
    }

    /// Makes the literal of `number`, which is negated where it is below zero.
    pub fn number(scalar: Scalar, number: f64) -> Self {
        let shape = Shape::vector(scalar, 1);
        // The least int has no positive twin to negate.
        if scalar == Scalar::Int && number == f64::from(i32::MIN) {
            return Self::number(scalar, number + 1.0)
                .binary(BinaryOperator::Subtract, Self::number(scalar, 1.0));
        }
        let magnitude = Self::new(ExprKind::Literal(shape.literal(&[number.abs()])), shape);
        if number < 0.0 && scalar != Scalar::Bool {
            magnitude.prefixed(UnaryOperator::Negate)
        } else {
            magnitude
        }
    }

    /// Makes the literal of a float.
    pub fn float(number: f64) -> Self {
        Self::number(Scalar::Float, number)
    }

    /// Makes the constant of `shape` that holds `numbers`, column by column.
    pub fn constant(shape: Shape, numbers: &[f64]) -> Self {
        let part = match (shape.length, shape.columns, shape.rows) {
            (Some(_), ..) => shape.element(),
            (None, 1, 1) => return Self::number(shape.scalar, numbers[0]),
            (None, 1, _) => Shape::vector(shape.scalar, 1),
            (None, _, rows) => Shape::vector(shape.scalar, rows),
        };
        let parts = numbers
            .chunks(part.count())
            .map(|each| Self::constant(part, each));
        Self::construct(shape, parts.collect())
    }

    /// Makes the value of `value_type` in which every number is zero.
    pub fn zero(value_type: &ValueType) -> Self {
        match value_type.shape() {
            Some(shape) if shape.count() == 1 => Self::number(shape.scalar, 0.0),
            Some(shape) => Self::construct(shape, vec![Self::number(shape.scalar, 0.0)]),
            None => Self::new(ExprKind::Zero, value_type.clone()),
        }
    }

    /// Makes a call of a constructor.
    pub fn construct(value_type: impl Into<ValueType>, arguments: Vec<Self>) -> Self {
        Self::new(ExprKind::Construct(arguments), value_type)
    }

    /// Makes a call of a function of the language.
    pub fn builtin(name: &str, result: impl Into<ValueType>, arguments: Vec<Self>) -> Self {
        Self::new(ExprKind::Builtin(name.to_owned(), arguments), result)
    }

    /// Puts an operator before this.
    pub fn prefixed(self, operator: UnaryOperator) -> Self {
        let value_type = self.value_type.clone();
        Self::new(ExprKind::Prefix(operator, Box::new(self)), value_type)
    }

    /// Joins this to `right`. The operator must compare, or else work on each component by itself.
    pub fn binary(self, operator: BinaryOperator, right: Self) -> Self {
        let value_type = match &self.value_type {
            _ if operator.is_comparison() => ValueType::BOOL,
            left if left.is_scalar() => right.value_type.clone(),
            left => left.clone(),
        };
        Self::new(
            ExprKind::Binary(operator, Box::new(self), Box::new(right)),
            value_type,
        )
    }

    /// Makes the assignment of `value` to this.
    pub fn assign(self, value: Self) -> Self {
        let value_type = self.value_type.clone();
        Self::new(
            ExprKind::Assign(None, Box::new(self), Box::new(value)),
            value_type,
        )
    }

    /// Makes the choice of one value or another by this condition.
    pub fn choose(self, when_true: Self, when_false: Self) -> Self {
        let value_type = when_true.value_type.clone();
        let kind = ExprKind::Conditional(Box::new(self), Box::new(when_true), Box::new(when_false));
        Self::new(kind, value_type)
    }

    /// Picks the components of a vector that `letters` name.
    pub fn swizzle(self, letters: &str) -> Self {
        let scalar = self.shape().scalar;
        let kind = ExprKind::Swizzle(Box::new(self), letters.to_owned());
        Self::new(kind, Shape::vector(scalar, letters.len()))
    }

    /// Picks one element of an array, or one column of a matrix.
    pub fn index(self, index: usize) -> Self {
        let element = match &self.value_type {
            ValueType::Array(element, _) => (**element).clone(),
            _ => ValueType::floats(self.shape().rows),
        };
        let index = Self::number(Scalar::Int, index as f64);
        Self::new(ExprKind::Index(Box::new(self), Box::new(index)), element)
    }

    /// Converts each number to `scalar`. A literal becomes a literal of that type.
    pub fn cast(self, scalar: Scalar) -> Self {
        let shape = self.shape();
        if shape.scalar == scalar {
            return self;
        }
        let converted = match self.literal_value() {
            Some(number) if number >= 0.0 || scalar != Scalar::Uint => {
                Self::number(scalar, scalar.cast(number))
            }
            _ => Self::construct(Shape { scalar, ..shape }, vec![self.clone().ungrouped()]),
        };
        self.replaced_by(converted)
    }

    /// Gives `other`, in the place in the user's text that this has.
    pub fn replaced_by(&self, other: Self) -> Self {
        Self {
            span: self.span,
            starts_line: self.starts_line,
            ..other
        }
    }

    /// Takes the expression out, and leaves one that means nothing.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(ExprKind::Zero, ValueType::Void))
    }

    /// Gives this without any parentheses round the whole of it.
    pub fn ungrouped(self) -> Self {
        match self.kind {
            ExprKind::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }

    /// Gives the shape of a value that is known to be a scalar, a vector or a matrix.
    pub fn shape(&self) -> Shape {
        self.value_type
            .shape()
            .expect("the checker has found a number here")
    }

    /// Gives the number that a literal stands for, with any sign before it.
    pub fn literal_value(&self) -> Option<f64> {
        match &self.kind {
            ExprKind::Literal(text) if text == "true" => Some(1.0),
            ExprKind::Literal(text) if text == "false" => Some(0.0),
            ExprKind::Literal(text) => literal::number(text).map(|(_, number)| number),
            ExprKind::Prefix(UnaryOperator::Negate, operand) => Some(-operand.literal_value()?),
            _ => None,
        }
    }

    /// Gives the variable that this is, or is a part of.
    pub fn root_variable(&self) -> Option<NameId> {
        match &self.kind {
            ExprKind::Variable(name) => Some(*name),
            ExprKind::Group(base)
            | ExprKind::Swizzle(base, _)
            | ExprKind::Field(base, _)
            | ExprKind::Index(base, _) => base.root_variable(),
            _ => None,
        }
    }

    /// Says whether this is a literal or a part of a variable, which costs nothing to write twice.
    pub fn is_simple(&self) -> bool {
        match &self.kind {
            ExprKind::Variable(_) => true,
            ExprKind::Swizzle(base, _) | ExprKind::Field(base, _) => base.is_simple(),
            ExprKind::Index(base, index) => base.is_simple() && index.is_simple(),
            _ => self.literal_value().is_some(),
        }
    }

    /// Gives the direct parts, in the order that they are written.
    pub fn parts(&self) -> Vec<&Self> {
        parts_of!(&self.kind, &)
    }

    /// Gives the direct parts to be changed, in the order that they are written.
    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        parts_of!(&mut self.kind, &mut)
    }

    /// Calls `visit` on every part at any depth, each after its own parts, and then on this.
    pub fn visit(&self, visit: &mut dyn FnMut(&Self)) {
        self.parts().into_iter().for_each(|part| part.visit(visit));
        visit(self);
    }

    /// Does what `visit` does, and lets each part be changed.
    pub fn visit_mut(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        self.parts_mut()
            .into_iter()
            .for_each(|part| part.visit_mut(visit));
        visit(self);
    }

    /// Says whether `test` holds for this, or for a part at any depth.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    /// Says whether this reads, writes or calls `name`.
    pub fn mentions(&self, name: NameId) -> bool {
        self.any(&|part| matches!(part.kind, ExprKind::Variable(own) | ExprKind::Call(own, _) if own == name))
    }
}
