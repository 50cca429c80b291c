//! Writes expressions, with the user's parentheses and any others that are needed.

use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};

use super::Writer;
use crate::module::{Expr, ExprKind, ValueType};

/// A `Precedence` says how tightly an expression binds. A later one binds more tightly.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    Comma,
    Assignment,
    Conditional,
    /// The number is that of `BinaryOperator::precedence`.
    Binary(u8),
    Prefix,
    /// A call, an index or a swizzle binds this tightly, and so does anything that has no operator.
    Primary,
}

impl Writer<'_> {
    /// Writes an expression that stands by itself, as a statement or a condition does.
    pub fn expression(&self, expr: &Expr) -> String {
        self.operand(expr, Precedence::Comma)
    }

    /// Writes an expression, in parentheses unless it binds at least as tightly as `needed`.
    pub fn operand(&self, expr: &Expr, needed: Precedence) -> String {
        let (text, precedence) = self
            .language
            .expression(self, expr)
            .unwrap_or_else(|| self.as_glsl(expr));
        if precedence < needed {
            format!("({text})")
        } else {
            text
        }
    }

    /// Writes a list of arguments, with the line breaks that the user put in it.
    pub fn arguments(&self, arguments: &[Expr]) -> String {
        let mut text = String::new();
        for (index, argument) in arguments.iter().enumerate() {
            if index > 0 {
                text.extend([",", gap(argument)]);
            }
            text += &self.operand(argument, Precedence::Assignment);
        }
        text
    }

    fn as_glsl(&self, expr: &Expr) -> (String, Precedence) {
        use Precedence::{Assignment, Binary, Comma, Conditional, Prefix, Primary};

        let base = |base: &Expr| self.operand(base, Primary);
        let call = |name: &str, arguments: &[Expr]| {
            (format!("{name}({})", self.arguments(arguments)), Primary)
        };
        match &expr.kind {
            ExprKind::Literal(text) => (text.clone(), Primary),
            ExprKind::Zero => call(
                &self.type_name(&expr.value_type),
                &self.zeros(&expr.value_type),
            ),
            ExprKind::Variable(name) => (self.name(*name).to_owned(), Primary),
            ExprKind::Group(inner) => (format!("({})", self.expression(inner)), Primary),
            // Two signs in a row would be read as an increment.
            ExprKind::Prefix(operator, operand) => (
                format!("{}{}", unary_symbol(*operator), base(operand)),
                Prefix,
            ),
            ExprKind::Postfix(operator, operand) => {
                (base(operand) + unary_symbol(*operator), Primary)
            }
            ExprKind::Binary(operator, left, right) => {
                let level = operator.precedence();
                let left = self.operand(left, Binary(level));
                let text = format!(
                    "{left} {}{}{}",
                    binary_symbol(*operator),
                    gap(right),
                    self.operand(right, Binary(level + 1))
                );
                (text, Binary(level))
            }
            ExprKind::Assign(operator, target, value) => {
                let symbol = operator.map_or("", binary_symbol);
                (
                    format!(
                        "{} {symbol}= {}",
                        base(target),
                        self.operand(value, Assignment)
                    ),
                    Assignment,
                )
            }
            ExprKind::Conditional(condition, when_true, when_false) => {
                let arm = |arm: &Expr, needed| gap(arm).to_owned() + &self.operand(arm, needed);
                let condition = self.operand(condition, Binary(0));
                (
                    format!(
                        "{condition} ?{} :{}",
                        arm(when_true, Binary(0)),
                        arm(when_false, Conditional)
                    ),
                    Conditional,
                )
            }
            ExprKind::Comma(left, right) => (
                format!(
                    "{}, {}",
                    self.expression(left),
                    self.operand(right, Assignment)
                ),
                Comma,
            ),
            ExprKind::Call(function, arguments) => call(self.name(*function), arguments),
            ExprKind::Builtin(name, arguments) => call(name, arguments),
            ExprKind::Construct(arguments) => call(&self.type_name(&expr.value_type), arguments),
            ExprKind::Swizzle(vector, letters) => (format!("{}.{letters}", base(vector)), Primary),
            ExprKind::Field(owner, field) => {
                (format!("{}.{}", base(owner), self.name(*field)), Primary)
            }
            ExprKind::Index(array, index) => (
                format!("{}[{}]", base(array), self.expression(index)),
                Primary,
            ),
        }
    }

    /// Gives a zero for each element of an array, or each field of a struct.
    pub fn zeros(&self, value_type: &ValueType) -> Vec<Expr> {
        let names = &self.module.names;
        match value_type {
            ValueType::Array(element, length) => vec![Expr::zero(element); *length],
            ValueType::Struct(owner) => names
                .fields(*owner)
                .iter()
                .map(|&field| Expr::zero(&names[field].value_type))
                .collect(),
            _ => Vec::new(),
        }
    }
}

fn gap(before: &Expr) -> &'static str {
    if before.starts_line { "\n\t" } else { " " }
}

fn unary_symbol(operator: UnaryOperator) -> &'static str {
    match operator {
        UnaryOperator::Plus => "+",
        UnaryOperator::Negate => "-",
        UnaryOperator::Not => "!",
        UnaryOperator::BitNot => "~",
        UnaryOperator::Increment => "++",
        UnaryOperator::Decrement => "--",
    }
}

/// Gives the text of a binary operator.
pub fn binary_symbol(operator: BinaryOperator) -> &'static str {
    let symbols = [
        "||", "^^", "&&", "|", "^", "&", "==", "!=", "<", ">", "<=", ">=", "<<", ">>", "+", "-",
        "*", "/", "%",
    ];
    let found = symbols
        .into_iter()
        .find(|symbol| BinaryOperator::spelled(symbol) == Some(operator));
    found.expect("every operator has a spelling")
}
