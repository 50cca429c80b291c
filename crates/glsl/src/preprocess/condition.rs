//! The expression after `#if`.

use super::fault::Fault;
use crate::grammar::Grammar;
use crate::shape::Scalar;
use crate::syntax::{
    BinaryOperator, ExpressionId, ExpressionKind, Syntax, UnaryOperator, parse_expression,
};
use crate::token::{Token, TokenKind};
use crate::{limits, literal};

const OPERATOR_WORDS: [(&str, &str); 3] = [("and", "&&"), ("or", "||"), ("not", "!")];

/// A division by zero is a fault only if `&&` or `||` does not pass over it.
#[derive(Clone, Copy)]
enum Value {
    Number(i32),
    /// Only in a loose condition.
    Real(f64),
    DivisionByZero,
}

/// Whether `tokens`, whose macros have been expanded, come to anything but zero.
pub(super) fn holds(
    mut tokens: Vec<Token>,
    directive: &Token,
    is_loose: bool,
) -> Result<bool, Fault> {
    let (limit, mut depth) = (limits::NESTING_DEPTH, 0_usize);
    for token in &mut tokens {
        depth = depth.saturating_add_signed(token.nesting());
        if depth > limit {
            let message = format!("this condition is nested past the limit of {limit}");
            return Err(Fault::past_limit(token.span, message));
        }
        if let Some((_, operator)) = OPERATOR_WORDS
            .iter()
            .find(|(word, _)| is_loose && token.is(word))
        {
            (token.kind, token.text) = (TokenKind::Punctuation, (*operator).into());
        }
        // Here a keyword is a name like any other.
        if token.is_word() {
            token.kind = TokenKind::Number;
        }
    }
    let (syntax, whole) = parse_expression(tokens, Grammar::Es);
    if let Some(error) = syntax.errors.first() {
        return Err(match syntax.tokens.get(error.token) {
            Some(token) => unexpected(token),
            None => Fault::at(directive, "this condition stops short"),
        });
    }
    let mut values = Vec::new();
    for part in syntax.parts(whole) {
        let real = real_literal(&syntax, part).filter(|_| is_loose);
        values.push(real.map_or_else(|| evaluate(&syntax, part, &values), Ok)?);
    }
    match values[whole.index()] {
        Value::Number(number) => Ok(number != 0),
        Value::Real(number) => Ok(number != 0.0),
        Value::DivisionByZero => Err(Fault::at(directive, "this condition divides by zero")),
    }
}

fn unexpected(token: &Token) -> Fault {
    let rule = "a condition holds whole numbers and operators";
    Fault::at(token, format!("`{}` cannot stand here: {rule}", token.text))
}

/// `values` are those of the expressions before `id`.
fn evaluate(syntax: &Syntax, id: ExpressionId, values: &[Value]) -> Result<Value, Fault> {
    let first = &syntax.tokens[syntax[id].range.start];
    match syntax[id].kind {
        ExpressionKind::Literal => leaf(first).map(Value::Number),
        ExpressionKind::Parenthesised(inner) => Ok(values[inner.index()]),
        ExpressionKind::Prefix(operator, operand)
            if let Value::Real(number) = values[operand.index()] =>
        {
            match operator {
                UnaryOperator::Plus => Ok(Value::Real(number)),
                UnaryOperator::Negate => Ok(Value::Real(-number)),
                UnaryOperator::Not => Ok(Value::Number((number == 0.0).into())),
                _ => Err(unexpected(first)),
            }
        }
        ExpressionKind::Prefix(operator, operand) => {
            let Value::Number(number) = values[operand.index()] else {
                return Ok(Value::DivisionByZero);
            };
            Ok(Value::Number(match operator {
                UnaryOperator::Plus => number,
                UnaryOperator::Negate => number.wrapping_neg(),
                UnaryOperator::Not => i32::from(number == 0),
                UnaryOperator::BitNot => !number,
                UnaryOperator::Increment | UnaryOperator::Decrement => {
                    return Err(unexpected(first));
                }
            }))
        }
        ExpressionKind::Binary(operator, left, right) => Ok(binary(
            operator,
            values[left.index()],
            values[right.index()],
        )),
        ExpressionKind::Conditional {
            condition: left, ..
        }
        | ExpressionKind::Assignment { target: left, .. }
        | ExpressionKind::Comma(left, _) => Err(unexpected(&syntax.tokens[syntax[left].range.end])),
        _ => Err(unexpected(&syntax.tokens[syntax[id].range.end - 1])),
    }
}

fn leaf(token: &Token) -> Result<i32, Fault> {
    // As in C and on desktop drivers, a name that is no macro counts as zero.
    if token
        .text
        .starts_with(|c: char| c.is_alphabetic() || c == '_')
    {
        return Ok(i32::from(token.is("true")));
    }
    let bits = literal::integer(&token.text).ok_or_else(|| unexpected(token))?;
    Ok(bits as i32)
}

fn binary(operator: BinaryOperator, left: Value, right: Value) -> Value {
    match (operator, left, right) {
        (BinaryOperator::And, Value::Number(0), _) => Value::Number(0),
        (BinaryOperator::Or, Value::Number(left), _) if left != 0 => Value::Number(1),
        (_, Value::Number(left), Value::Number(right)) => operator
            .on_integers(left.into(), right.into())
            .map_or(Value::DivisionByZero, |number| Value::Number(number as i32)),
        (_, Value::Real(left), Value::Real(right)) => on_reals(operator, left, right),
        (_, Value::Real(left), Value::Number(right)) => on_reals(operator, left, right.into()),
        (_, Value::Number(left), Value::Real(right)) => on_reals(operator, left.into(), right),
        _ => Value::DivisionByZero,
    }
}

fn real_literal(syntax: &Syntax, id: ExpressionId) -> Option<Value> {
    let token = &syntax.tokens[syntax[id].range.start];
    let is_number = syntax[id].kind == ExpressionKind::Literal
        && token
            .text
            .starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let (scalar, number) = literal::number(&token.text).filter(|_| is_number)?;
    (scalar == Scalar::Float).then_some(Value::Real(number))
}

fn on_reals(operator: BinaryOperator, left: f64, right: f64) -> Value {
    let truth = |holds: bool| Value::Number(holds.into());
    match operator {
        BinaryOperator::Add => Value::Real(left + right),
        BinaryOperator::Subtract => Value::Real(left - right),
        BinaryOperator::Multiply => Value::Real(left * right),
        BinaryOperator::Divide => Value::Real(left / right),
        BinaryOperator::Less => truth(left < right),
        BinaryOperator::LessOrEqual => truth(left <= right),
        BinaryOperator::Greater => truth(left > right),
        BinaryOperator::GreaterOrEqual => truth(left >= right),
        BinaryOperator::Equal => truth(left == right),
        BinaryOperator::NotEqual => truth(left != right),
        BinaryOperator::And => truth(left != 0.0 && right != 0.0),
        BinaryOperator::Or => truth(left != 0.0 || right != 0.0),
        _ => binary(
            operator,
            Value::Number(left as i32),
            Value::Number(right as i32),
        ),
    }
}
