//! The value of each kind of expression, from the values of its parts.

use super::{functions, matrix};
use crate::semantics::{Constant, Meaning, Semantics, SymbolKind};
use crate::shape::{Scalar, Shape};
use crate::syntax::{BinaryOperator, ExpressionId, ExpressionKind, Syntax, UnaryOperator};
use crate::types::{Type, swizzle};
use crate::{limits, literal};

/// A `FoldBudget` counts the numbers that may still be worked on.
/// A few lines can name large constants many times over.
pub struct FoldBudget(usize);

impl FoldBudget {
    /// Makes a budget in proportion to the size of the code.
    pub fn for_tokens(tokens: usize) -> Self {
        Self(4 * limits::VARIABLE_NUMBERS + 32 * tokens)
    }

    fn spend(&mut self, numbers: usize) -> Option<()> {
        let left = self.0.checked_sub(numbers);
        self.0 = left.unwrap_or(0);
        left.map(drop)
    }
}

/// Gives the value of a checked expression, if it is a constant that can be worked out.
pub fn evaluate(
    syntax: &Syntax,
    semantics: &Semantics,
    whole: ExpressionId,
    budget: &mut FoldBudget,
) -> Option<Constant> {
    let mut folder = Folder {
        syntax,
        semantics,
        budget,
        first: syntax.parts(whole).next()?.index(),
        values: Vec::new(),
    };
    for part in syntax.parts(whole) {
        folder.budget.spend(1)?;
        // The rules for each kind rely on a value having as many numbers as its type.
        let value = folder.fold(part).filter(|value| {
            let value_type = semantics.type_of(part);
            let is_list = matches!(syntax[part].kind, ExpressionKind::List(_));
            is_list
                || (*value_type != Type::Unknown && value.len() == semantics.numbers_in(value_type))
        });
        folder.values.push(value);
    }
    folder.values.pop()?
}

struct Folder<'a> {
    syntax: &'a Syntax,
    semantics: &'a Semantics,
    budget: &'a mut FoldBudget,
    /// This is the index of the expression that `values` starts with.
    first: usize,
    values: Vec<Option<Constant>>,
}

impl Folder<'_> {
    fn value(&self, part: ExpressionId) -> Option<Constant> {
        self.values[part.index() - self.first].clone()
    }

    fn shape(&self, part: ExpressionId) -> Option<Shape> {
        self.semantics.type_of(part).numeric()
    }

    /// Gives the value of a scalar, a vector or a matrix, with its shape.
    fn numeric(&self, part: ExpressionId) -> Option<(Constant, Shape)> {
        let value = self.value(part)?;
        let shape = self.shape(part)?;
        (value.len() == shape.count()).then_some((value, shape))
    }

    fn fold(&mut self, id: ExpressionId) -> Option<Constant> {
        let expression = &self.syntax[id];
        let first = expression.range.start;
        let numbers = match expression.kind {
            ExpressionKind::Literal => vec![self.literal(first)?],
            ExpressionKind::Name => return self.named(first),
            ExpressionKind::Parenthesised(inner) => return self.value(inner),
            ExpressionKind::Conditional {
                condition,
                when_true,
                when_false,
            } => {
                let holds = *self.value(condition)?.first()? != 0.0;
                return self.value(if holds { when_true } else { when_false });
            }
            ExpressionKind::Prefix(operator, operand) => self.prefix(operator, operand)?,
            ExpressionKind::Binary(operator, left, right) => {
                self.binary(operator, left, right, self.shape(id)?)?
            }
            ExpressionKind::Call(ref arguments) => self.call(id, arguments)?,
            ExpressionKind::ArrayConstructor(_, ref parts) | ExpressionKind::List(ref parts) => {
                self.joined(parts)?
            }
            ExpressionKind::Field(base) => self.field(base, expression.range.end - 1)?,
            ExpressionKind::Length(base) => vec![self.semantics.type_of(base).length()? as f64],
            ExpressionKind::Index(base, index) => {
                let size = self.semantics.numbers_in(self.semantics.type_of(id));
                let index = usize::try_from(*self.value(index)?.first()? as i64).ok()?;
                self.slice(base, index.checked_mul(size)?, size)?
            }
            ExpressionKind::Postfix(..)
            | ExpressionKind::Assignment { .. }
            | ExpressionKind::Comma(..)
            | ExpressionKind::Error => return None,
        };
        Some(match self.shape(id) {
            Some(shape) => numbers.into_iter().map(|n| shape.scalar.cast(n)).collect(),
            None => numbers.into(),
        })
    }

    fn literal(&self, token: usize) -> Option<f64> {
        match self.syntax.tokens[token].text.as_str() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            text => Some(literal::number(text)?.1),
        }
    }

    fn named(&self, token: usize) -> Option<Constant> {
        match &self.semantics[self.semantics.meanings[token].symbol()?].kind {
            SymbolKind::Variable { value, .. } => value.clone(),
            _ => None,
        }
    }

    fn prefix(&self, operator: UnaryOperator, operand: ExpressionId) -> Option<Vec<f64>> {
        let apply = |&number: &f64| match operator {
            UnaryOperator::Plus => Some(number),
            // Plain negation would make `-0.0` a default that prints with its sign.
            UnaryOperator::Negate => Some(0.0 - number),
            UnaryOperator::Not => Some(f64::from(number == 0.0)),
            UnaryOperator::BitNot => Some(!(number as i64) as f64),
            UnaryOperator::Increment | UnaryOperator::Decrement => None,
        };
        self.numeric(operand)?.0.iter().map(apply).collect()
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        left: ExpressionId,
        right: ExpressionId,
        result: Shape,
    ) -> Option<Vec<f64>> {
        if operator.is_comparison() {
            let (left, right) = (self.value(left)?, self.value(right)?);
            self.budget.spend(left.len())?;
            return Some(vec![f64::from(operator.compare(left, right)?)]);
        }
        let (left, left_shape) = self.numeric(left)?;
        let (right, right_shape) = self.numeric(right)?;
        let has_matrix = left_shape.columns > 1 || right_shape.columns > 1;
        if operator == BinaryOperator::Multiply && has_matrix && left.len().min(right.len()) > 1 {
            return Some(matrix::product(&left, &right, right_shape));
        }
        let component = |index: usize| {
            let (a, b) = (left[index % left.len()], right[index % right.len()]);
            on_scalars(operator, a, b, result.scalar)
        };
        (0..result.count()).map(component).collect()
    }

    fn call(&mut self, id: ExpressionId, arguments: &[ExpressionId]) -> Option<Vec<f64>> {
        let name = self.syntax[id].range.start;
        match self.semantics.meanings[name] {
            Meaning::BuiltinType => self.construct(self.shape(id)?, arguments),
            Meaning::BuiltinFunction => {
                // Without a type, no overload takes these arguments.
                self.shape(id)?;
                let values: Vec<(Constant, Shape)> = arguments
                    .iter()
                    .map(|&argument| self.numeric(argument))
                    .collect::<Option<_>>()?;
                let slices: Vec<&[f64]> = values.iter().map(|(value, _)| &value[..]).collect();
                functions::call(&self.syntax.tokens[name].text, &slices, values.first()?.1)
            }
            Meaning::Refers(symbol) if !self.semantics[symbol].is_function() => {
                self.joined(arguments)
            }
            _ => None,
        }
    }

    fn construct(&mut self, shape: Shape, arguments: &[ExpressionId]) -> Option<Vec<f64>> {
        if let [only] = *arguments {
            let (value, given) = self.numeric(only)?;
            if given.count() == 1 {
                return Some(shape.filled(value[0]));
            }
            if given.columns > 1 && shape.columns > 1 {
                return Some(matrix::resized(&value, given, shape));
            }
        }
        let mut numbers = self.joined(arguments)?;
        numbers.truncate(shape.count());
        Some(numbers)
    }

    fn joined(&mut self, parts: &[ExpressionId]) -> Option<Vec<f64>> {
        let mut numbers = Vec::new();
        for &part in parts {
            let value = self.value(part)?;
            self.budget.spend(value.len())?;
            numbers.extend_from_slice(&value);
        }
        Some(numbers)
    }

    fn field(&mut self, base: ExpressionId, name: usize) -> Option<Vec<f64>> {
        let semantics = self.semantics;
        let Type::Struct(owner) = semantics.type_of(base) else {
            let (value, shape) = self.numeric(base)?;
            let picks = swizzle(&self.syntax.tokens[name].text, shape.rows)?;
            return Some(picks.into_iter().map(|index| value[index]).collect());
        };
        let field = semantics.meanings[name].symbol()?;
        let size = |&field: &_| semantics.numbers_in(&semantics[field].value_type);
        let earlier = semantics[*owner].fields().iter();
        let start = earlier
            .take_while(|&&each| each != field)
            .map(size)
            .fold(0, usize::saturating_add);
        self.slice(base, start, size(&field))
    }

    fn slice(&mut self, base: ExpressionId, start: usize, count: usize) -> Option<Vec<f64>> {
        let value = self.value(base)?;
        let numbers = value.get(start..start.checked_add(count)?)?;
        self.budget.spend(count)?;
        Some(numbers.to_vec())
    }
}

fn on_scalars(operator: BinaryOperator, a: f64, b: f64, result: Scalar) -> Option<f64> {
    if !matches!(result, Scalar::Float | Scalar::Double) {
        let (a, b) = (result.cast(a) as i64, result.cast(b) as i64);
        return Some(f64::from(operator.on_integers(a, b)? as u32));
    }
    match operator {
        BinaryOperator::Add => Some(a + b),
        BinaryOperator::Subtract => Some(a - b),
        BinaryOperator::Multiply => Some(a * b),
        BinaryOperator::Divide => Some(a / b),
        _ => None,
    }
}
