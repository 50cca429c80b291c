//! Implicit conversions.
//!
//! One that the language lacks is a problem, and is then taken as made. So `1 / 2.0` still has a
//! type and a value in GLSL ES, and one slip does not leave the rest of a statement untyped.

use super::checker::Checker;
use crate::grammar::Grammar;
use crate::semantics::ProblemKind;
use crate::shape::{Scalar, Shape};
use crate::syntax::{ExpressionId, ExpressionKind};
use crate::types::Type;

/// A `Fit` says how well a value suits a type. The best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Exact,
    Converted,
    ConvertedToDouble,
    /// Desktop GLSL would convert it, and this language does not.
    Forbidden,
    Impossible,
}

/// A scalar converts to those of a higher rank.
fn rank(scalar: Scalar) -> Option<u8> {
    match scalar {
        Scalar::Bool => None,
        Scalar::Int => Some(0),
        Scalar::Uint => Some(1),
        Scalar::Float => Some(2),
        Scalar::Double => Some(3),
    }
}

impl Checker<'_> {
    /// Checks an expression that stands where a value of type `wanted` should.
    pub(super) fn value_of(&mut self, value: ExpressionId, wanted: &Type) {
        self.expression(value);
        self.convert(value, wanted);
    }

    /// Says how well a checked `value` suits the type `wanted`.
    pub(super) fn fit(&self, value: ExpressionId, wanted: &Type) -> Fit {
        let typing = &self.semantics.typings[value.index()];
        let (Type::Numeric(from), Type::Numeric(to)) = (&typing.value_type, wanted) else {
            let is_same = typing.value_type.matches(wanted);
            return if is_same { Fit::Exact } else { Fit::Impossible };
        };
        if from == to {
            return Fit::Exact;
        }
        let ranks = rank(from.scalar).zip(rank(to.scalar));
        let widens = ranks.is_some_and(|(from, to)| from < to);
        if !widens || (from.rows, from.columns) != (to.rows, to.columns) {
            return Fit::Impossible;
        }
        match self.grammar {
            Grammar::Desktop if to.scalar == Scalar::Double => Fit::ConvertedToDouble,
            Grammar::Desktop => Fit::Converted,
            Grammar::Gdshader if typing.is_integer_literal && to.scalar != Scalar::Double => {
                Fit::Converted
            }
            Grammar::Gdshader | Grammar::Es => Fit::Forbidden,
        }
    }

    /// Notes the conversion that makes a checked `value` a `wanted`, or the problem if there is none.
    pub(super) fn convert(&mut self, value: ExpressionId, wanted: &Type) {
        let expression = &self.syntax[value];
        if let ExpressionKind::List(elements) = &expression.kind {
            return self.convert_list(value, elements, wanted);
        }
        match self.fit(value, wanted) {
            Fit::Exact => {}
            Fit::Converted | Fit::ConvertedToDouble => {
                let scalar = wanted.numeric().map(|shape| shape.scalar);
                self.semantics.typings[value.index()].converted_to = scalar;
            }
            Fit::Forbidden | Fit::Impossible => {
                self.problem(expression.range.start, ProblemKind::WrongType);
            }
        }
    }

    /// A list in braces takes its type from where it stands.
    fn convert_list(&mut self, list: ExpressionId, elements: &[ExpressionId], wanted: &Type) {
        for (index, &element) in elements.iter().enumerate() {
            let element_type = match wanted {
                Type::Struct(id) => {
                    let field = self.semantics[*id].fields().get(index);
                    field.map(|&field| self.semantics[field].value_type.clone())
                }
                _ => wanted.element(),
            };
            self.convert(element, &element_type.unwrap_or_default());
        }
        self.semantics.typings[list.index()].value_type = match wanted {
            Type::Array(element, _) => element
                .completed_by(self.semantics.type_of(elements[0]))
                .array(Some(elements.len())),
            other => other.clone(),
        };
    }

    /// Converts whichever of two operands has the narrower scalar, and gives their shapes then.
    pub(super) fn share_scalar(
        &mut self,
        left: ExpressionId,
        right: ExpressionId,
    ) -> Option<(Shape, Shape)> {
        let mut left_shape = self.semantics.type_of(left).numeric()?;
        let mut right_shape = self.semantics.type_of(right).numeric()?;
        if left_shape.scalar == right_shape.scalar {
            return Some((left_shape, right_shape));
        }
        if rank(left_shape.scalar)? < rank(right_shape.scalar)? {
            left_shape.scalar = right_shape.scalar;
            self.convert(left, &Type::Numeric(left_shape));
        } else {
            right_shape.scalar = left_shape.scalar;
            self.convert(right, &Type::Numeric(right_shape));
        }
        Some((left_shape, right_shape))
    }

    /// Gives the one type that two values have, once either has been converted.
    pub(super) fn share_type(&mut self, left: ExpressionId, right: ExpressionId) -> Option<Type> {
        if let Some((left, right)) = self.share_scalar(left, right) {
            return (left == right).then_some(Type::Numeric(left));
        }
        match (self.semantics.type_of(left), self.semantics.type_of(right)) {
            (Type::Unknown, known) => Some(known.clone()),
            (left, right) => left.matches(right).then(|| left.clone()),
        }
    }
}
