//! Copies a tree's expressions, and writes out the conversions that the language made unasked.

use firebox_core::rewrite::modernise::OLD_FUNCTIONS;
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::{BinaryOperator, ExpressionId, ExpressionKind, UnaryOperator};
use firebox_glsl::{Meaning, Scalar, Shape, literal, swizzle};

use super::macros::ConstantMacro;
use super::stage::StageConverter;
use crate::module::{Expr, ExprKind, NameId, NameKind, Stmt};

/// Every later step recurses over an expression, so a deeper one could overflow the stack.
const DEEPEST: usize = 1024;

impl StageConverter<'_, '_> {
    /// Copies an expression, in the type that its place needs.
    pub fn expression(&mut self, id: ExpressionId) -> Result<Expr, Failure> {
        let start = self.tree[id].range.start;
        if self.depth > DEEPEST {
            return Err(self.refuse(
                start,
                format!("this expression is nested past the limit of {DEEPEST}"),
            ));
        }
        self.depth += 1;
        let mut expr = match self.macros.get(&id) {
            Some(&found) => {
                let name = self.macro_constant(id, found)?;
                self.module.read(name)
            }
            None => self.unconverted(id)?,
        };
        self.depth -= 1;
        expr.span = self.tree.token(start).span;
        Ok(match self.tree.conversion(id) {
            Some(Scalar::Double) => return Err(self.refuse(start, "there are no doubles there")),
            Some(scalar) => expr.cast(scalar),
            None => expr,
        })
    }

    fn macro_constant(
        &mut self,
        id: ExpressionId,
        found: ConstantMacro,
    ) -> Result<NameId, Failure> {
        if let Some(&known) = self.constants.get(&found.name) {
            return Ok(known);
        }
        let value = self.unconverted(id)?.ungrouped();
        let text = self.module.sources.text(found.name).to_owned();
        let name = self
            .module
            .names
            .add(text, value.value_type.clone(), NameKind::Constant);
        self.module.names[name].span = Some(found.name);
        self.constants.insert(found.name, name);
        let above = self.comments.take_above_directive(found.name);
        let after = self.comments.take_at_end(found.end);
        self.hoisted
            .extend([above, vec![Stmt::Declare(name, Some(value))], after].concat());
        Ok(name)
    }

    fn unconverted(&mut self, id: ExpressionId) -> Result<Expr, Failure> {
        let tree = self.tree;
        let first = tree[id].range.start;
        let last = tree[id].range.end - 1;
        let kind = match tree[id].kind {
            ExpressionKind::Literal => return Ok(self.literal(id)),
            ExpressionKind::Name => {
                let name = match tree.meaning(first) {
                    Meaning::Refers(symbol) => self.name(symbol)?,
                    _ => self.builtin_variable(first, tree.type_of(id))?,
                };
                return Ok(self.module.read(name));
            }
            ExpressionKind::Parenthesised(inner) => {
                let inner = self.expression(inner)?;
                // A macro has parentheses round each argument, which mostly are not needed once it is expanded.
                if tree.token(first).macro_call.is_some() {
                    return Ok(inner);
                }
                ExprKind::Group(Box::new(inner))
            }
            ExpressionKind::Prefix(UnaryOperator::Plus, operand) => {
                return self.expression(operand);
            }
            ExpressionKind::Prefix(operator, operand) => {
                ExprKind::Prefix(operator, self.part(operand)?)
            }
            ExpressionKind::Postfix(operator, operand) => {
                ExprKind::Postfix(operator, self.part(operand)?)
            }
            ExpressionKind::Binary(operator, left, right) => {
                // No other language has `^^`.
                let operator = if operator == BinaryOperator::Xor {
                    BinaryOperator::NotEqual
                } else {
                    operator
                };
                ExprKind::Binary(
                    operator,
                    self.part(left)?,
                    Box::new(self.after(left, right)?),
                )
            }
            ExpressionKind::Assignment {
                operator,
                target,
                value,
            } => ExprKind::Assign(operator, self.part(target)?, self.part(value)?),
            ExpressionKind::Conditional {
                condition,
                when_true,
                when_false,
            } => ExprKind::Conditional(
                self.part(condition)?,
                Box::new(self.after(condition, when_true)?),
                Box::new(self.after(when_true, when_false)?),
            ),
            ExpressionKind::Comma(left, right) => {
                ExprKind::Comma(self.part(left)?, self.part(right)?)
            }
            ExpressionKind::Call(ref arguments) => self.call(first, arguments)?,
            ExpressionKind::ArrayConstructor(_, ref parts) | ExpressionKind::List(ref parts) => {
                ExprKind::Construct(self.list(parts)?)
            }
            ExpressionKind::Field(base) => match tree.meaning(last) {
                Meaning::Refers(field) => ExprKind::Field(self.part(base)?, self.name(field)?),
                _ => return self.swizzle(base, &tree.token(last).text),
            },
            ExpressionKind::Length(base) => match tree.type_of(base).length() {
                Some(length) => return Ok(Expr::number(Scalar::Int, length as f64)),
                None => return Err(self.refuse(first, "firebox cannot work out this length")),
            },
            ExpressionKind::Index(base, index) => {
                ExprKind::Index(self.part(base)?, self.part(index)?)
            }
            ExpressionKind::Error => {
                return Err(self.refuse(first, "firebox cannot follow this code"));
            }
        };
        Ok(Expr::new(kind, self.value_type(tree.type_of(id), first)?))
    }

    fn literal(&self, id: ExpressionId) -> Expr {
        let text = self.tree.token(self.tree[id].range.start).text.as_str();
        let shape = self.tree.type_of(id).numeric().unwrap_or(Shape::INT);
        let spelling = match literal::number(text) {
            Some((Scalar::Float, number)) if !(number as f32).is_finite() => {
                format!("{:e}", f32::MAX)
            }
            Some((Scalar::Float, _)) => text.trim_end_matches(['f', 'F']).to_lowercase(),
            // Other languages do not read an int's top bit as its sign, or a leading zero as octal.
            Some((Scalar::Int, number)) if number < 0.0 => {
                let bits = Expr::number(Scalar::Uint, Scalar::Uint.cast(number));
                return Expr::construct(Shape::INT, vec![bits]);
            }
            Some((scalar, number)) if text.starts_with('0') && !text.contains(['x', 'X']) => {
                return Expr::number(scalar, number);
            }
            _ => text.replace('U', "u").replace('X', "x"),
        };
        Expr::new(ExprKind::Literal(spelling), shape)
    }

    fn call(&mut self, name: usize, arguments: &[ExpressionId]) -> Result<ExprKind, Failure> {
        let tree = self.tree;
        let arguments = self.list(arguments)?;
        Ok(match tree.meaning(name) {
            Meaning::Refers(symbol) if tree[symbol].is_function() => {
                ExprKind::Call(self.name(symbol)?, arguments)
            }
            Meaning::BuiltinFunction => {
                let text = tree.token(name).text.as_str();
                let modern = OLD_FUNCTIONS
                    .iter()
                    .find(|(old, _)| *old == text)
                    .map_or(text, |(_, new)| new);
                ExprKind::Builtin(modern.to_owned(), arguments)
            }
            _ => ExprKind::Construct(arguments),
        })
    }

    fn swizzle(&mut self, base: ExpressionId, letters: &str) -> Result<Expr, Failure> {
        let value = self.expression(base)?;
        let picks = swizzle(letters, 4).unwrap_or_default();
        if value.value_type.is_scalar() && picks.len() == 1 {
            return Ok(value);
        }
        if value.value_type.is_scalar() {
            return Ok(Expr::construct(
                Shape::vector(value.shape().scalar, picks.len()),
                vec![value],
            ));
        }
        let names = if letters.contains(['r', 'g', 'b', 'a']) {
            "rgba"
        } else {
            "xyzw"
        };
        let letters: String = picks.into_iter().map(|pick| &names[pick..=pick]).collect();
        Ok(value.swizzle(&letters))
    }

    fn part(&mut self, id: ExpressionId) -> Result<Box<Expr>, Failure> {
        self.expression(id).map(Box::new)
    }

    fn list(&mut self, parts: &[ExpressionId]) -> Result<Vec<Expr>, Failure> {
        let convert = |(index, &id): (usize, &ExpressionId)| match index {
            0 => self.expression(id),
            _ => self.after(parts[index - 1], id),
        };
        parts.iter().enumerate().map(convert).collect()
    }

    /// Copies `id`, and notes whether the user broke the line between it and the expression `before`.
    fn after(&mut self, before: ExpressionId, id: ExpressionId) -> Result<Expr, Failure> {
        let tree = self.tree;
        let spans = self
            .written_span(&tree[before].range)
            .zip(self.written_span(&tree[id].range));
        let starts_line = spans.is_some_and(|(above, own)| {
            let source = &self.module.sources[own.file];
            above.file == own.file
                && source.line_number(above.range().end) < source.line_number(own.range().start)
        });
        Ok(Expr {
            starts_line,
            ..self.expression(id)?
        })
    }
}
