//! Works out the type of each expression from those of its parts.

use std::ops::Range;

use super::checker::Checker;
use crate::literal;
use crate::semantics::{Meaning, ProblemKind};
use crate::shape::{Scalar, Shape};
use crate::syntax::{BinaryOperator, ExpressionId, ExpressionKind, UnaryOperator};
use crate::token::TokenKind;
use crate::types::{Type, swizzle};

impl Checker<'_> {
    /// Gives `whole` and each of its parts a type.
    pub(super) fn expression(&mut self, whole: ExpressionId) {
        for id in self.syntax.parts(whole) {
            let value_type = self.type_of(id).unwrap_or_else(|(token, kind)| {
                self.problem(token, kind);
                Type::Unknown
            });
            let is_integer_literal = value_type == Type::INT && self.is_made_of_literals(id);
            let typing = &mut self.semantics.typings[id.index()];
            typing.value_type = value_type;
            typing.is_integer_literal = is_integer_literal;
        }
    }

    /// Gives the type of `id`, whose parts have theirs, or a problem and its token.
    fn type_of(&mut self, id: ExpressionId) -> Result<Type, (usize, ProblemKind)> {
        let expression = &self.syntax[id];
        let Range { start: first, end } = expression.range;
        let wrong_operands = |left: ExpressionId| {
            let operator = self.syntax[left].range.end;
            (operator, ProblemKind::WrongOperands)
        };
        match expression.kind {
            ExpressionKind::Literal => self.literal(first).ok_or((first, ProblemKind::NotANumber)),
            ExpressionKind::Name => Ok(self.resolve_value(first)),
            ExpressionKind::Parenthesised(last) | ExpressionKind::Comma(_, last) => {
                Ok(self.semantics.type_of(last).clone())
            }
            ExpressionKind::Prefix(operator, operand)
            | ExpressionKind::Postfix(operator, operand) => {
                unary(operator, self.semantics.type_of(operand))
                    .ok_or((first, ProblemKind::WrongOperands))
            }
            ExpressionKind::Binary(operator, left, right) => {
                let problem = wrong_operands(left);
                self.binary(operator, left, right).ok_or(problem)
            }
            ExpressionKind::Assignment {
                operator,
                target,
                value,
            } => {
                let problem = wrong_operands(target);
                self.assignment(operator, target, value).ok_or(problem)
            }
            ExpressionKind::Conditional {
                condition,
                when_true,
                when_false,
            } => {
                let problem = wrong_operands(when_true);
                self.convert(condition, &Type::BOOL);
                self.share_type(when_true, when_false).ok_or(problem)
            }
            ExpressionKind::Call(ref arguments) => Ok(self.call(first, arguments)),
            ExpressionKind::ArrayConstructor(ref lengths, ref arguments) => {
                Ok(self.array_constructor(first, lengths, arguments))
            }
            ExpressionKind::Field(base) => {
                let name = end - 1;
                self.field(base, name).ok_or((name, ProblemKind::NoField))
            }
            ExpressionKind::Length(_) => Ok(Type::INT),
            ExpressionKind::Index(base, _) => {
                let element = self.semantics.type_of(base).element();
                element.ok_or((first, ProblemKind::NotIndexable))
            }
            ExpressionKind::List(_) => Ok(Type::Unknown),
            ExpressionKind::Error => {
                self.resolve_loose_words(first..end);
                Ok(Type::Unknown)
            }
        }
    }

    fn is_made_of_literals(&self, id: ExpressionId) -> bool {
        let is_literal =
            |part: &ExpressionId| self.semantics.typings[part.index()].is_integer_literal;
        let expression = &self.syntax[id];
        match &expression.kind {
            ExpressionKind::Literal => true,
            ExpressionKind::Parenthesised(inner) | ExpressionKind::Prefix(_, inner) => {
                is_literal(inner)
            }
            ExpressionKind::Binary(_, left, right)
            | ExpressionKind::Conditional {
                when_true: left,
                when_false: right,
                ..
            } => is_literal(left) && is_literal(right),
            ExpressionKind::Call(arguments) => {
                self.semantics.meanings[expression.range.start] == Meaning::BuiltinFunction
                    && arguments.iter().all(is_literal)
            }
            _ => false,
        }
    }

    fn literal(&self, token: usize) -> Option<Type> {
        let token = &self.syntax.tokens[token];
        Some(match token.kind {
            TokenKind::Number => Type::vector(literal::number(&token.text)?.0, 1),
            TokenKind::Word => Type::BOOL,
            _ => Type::Unknown,
        })
    }

    fn field(&mut self, base: ExpressionId, name: usize) -> Option<Type> {
        let text = self.text(name);
        match self.semantics.type_of(base) {
            Type::Unknown => Some(Type::Unknown),
            Type::Numeric(shape) if shape.columns == 1 => {
                Some(Type::vector(shape.scalar, swizzle(text, shape.rows)?.len()))
            }
            Type::Struct(id) => {
                let field = *self.fields.get(&(*id, text))?;
                self.semantics.meanings[name] = Meaning::Refers(field);
                Some(self.semantics[field].value_type.clone())
            }
            _ => None,
        }
    }

    fn assignment(
        &mut self,
        operator: Option<BinaryOperator>,
        target: ExpressionId,
        value: ExpressionId,
    ) -> Option<Type> {
        let wanted = self.semantics.type_of(target).clone();
        let Some(operator) = operator else {
            self.convert(value, &wanted);
            return Some(wanted);
        };
        let result = self.binary(operator, target, value)?;
        result.matches(&wanted).then_some(wanted)
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        left: ExpressionId,
        right: ExpressionId,
    ) -> Option<Type> {
        use BinaryOperator::{Equal, NotEqual, ShiftLeft, ShiftRight};

        if operator.is_logical() {
            self.convert(left, &Type::BOOL);
            self.convert(right, &Type::BOOL);
            return Some(Type::BOOL);
        }
        if operator.is_comparison() {
            let shared = self.share_type(left, right)?;
            let is_ordered = match shared {
                Type::Numeric(shape) => shape.count() == 1 && shape.scalar != Scalar::Bool,
                other => other == Type::Unknown,
            };
            return (is_ordered || matches!(operator, Equal | NotEqual)).then_some(Type::BOOL);
        }
        let types = [left, right].map(|operand| self.semantics.type_of(operand));
        if types.contains(&&Type::Unknown) {
            return Some(Type::Unknown);
        }
        if matches!(operator, ShiftLeft | ShiftRight) {
            let (shifted, count) = (types[0].numeric()?, types[1].numeric()?);
            let are_integers = shifted.scalar.is_integer() && count.scalar.is_integer();
            return are_integers.then_some(Type::Numeric(shifted));
        }
        let (left, right) = self.share_scalar(left, right)?;
        arithmetic(operator, left, right).map(Type::Numeric)
    }
}

fn unary(operator: UnaryOperator, operand: &Type) -> Option<Type> {
    let Type::Numeric(shape) = operand else {
        return (*operand == Type::Unknown).then_some(Type::Unknown);
    };
    let is_allowed = match operator {
        UnaryOperator::Not => *operand == Type::BOOL,
        UnaryOperator::BitNot => shape.scalar.is_integer(),
        _ => shape.scalar != Scalar::Bool,
    };
    is_allowed.then(|| operand.clone())
}

/// Gives the result for two operands of one scalar.
fn arithmetic(operator: BinaryOperator, left: Shape, right: Shape) -> Option<Shape> {
    use BinaryOperator::{Add, Divide, Multiply, Subtract};

    let takes_floats = matches!(operator, Add | Subtract | Multiply | Divide);
    if left.scalar == Scalar::Bool || !(takes_floats || left.scalar.is_integer()) {
        return None;
    }
    if left.count() == 1 {
        return Some(right);
    }
    if right.count() == 1 {
        return Some(left);
    }
    if operator != Multiply || (left.columns == 1 && right.columns == 1) {
        return (left == right).then_some(left);
    }
    if left.columns == 1 {
        // A vector on the left is a row.
        return (left.rows == right.rows).then(|| Shape::vector(left.scalar, right.columns));
    }
    (left.columns == right.rows).then_some(Shape {
        columns: right.columns,
        ..left
    })
}
