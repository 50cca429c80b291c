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
enum Term {
    Number(i32),
    /// Only a loose condition has these.
    Real(f64),
    DivisionByZero,
}

/// Says whether `tokens`, whose macros have been expanded, come to anything but zero.
pub(super) fn holds(
    mut tokens: Vec<Token>,
    directive: &Token,
    is_loose: bool,
) -> Result<bool, Fault> {
    let limit = limits::NESTING_DEPTH;
    let mut depth = 0_usize;
    for token in &mut tokens {
        depth = depth.saturating_add_signed(token.nesting());
        if depth > limit {
            let message = format!("this condition is nested past the limit of {limit}");
            return Err(Fault::past_limit(token.span, message));
        }
        let spelled = OPERATOR_WORDS.iter().find(|(word, _)| token.is(word));
        if is_loose && let Some((_, operator)) = spelled {
            token.kind = TokenKind::Punctuation;
            token.text = (*operator).into();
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
        Term::Number(number) => Ok(number != 0),
        Term::Real(number) => Ok(number != 0.0),
        Term::DivisionByZero => Err(Fault::at(directive, "this condition divides by zero")),
    }
}

fn unexpected(token: &Token) -> Fault {
    let rule = "a condition holds whole numbers and operators";
    Fault::at(token, format!("`{}` cannot stand here: {rule}", token.text))
}

/// `values` are those of the expressions before `id`.
fn evaluate(syntax: &Syntax, id: ExpressionId, values: &[Term]) -> Result<Term, Fault> {
    let first = &syntax.tokens[syntax[id].range.start];
    match syntax[id].kind {
        ExpressionKind::Literal => leaf(first).map(Term::Number),
        ExpressionKind::Parenthesised(inner) => Ok(values[inner.index()]),
        ExpressionKind::Prefix(operator, operand)
            if let Term::Real(number) = values[operand.index()] =>
        {
            match operator {
                UnaryOperator::Plus => Ok(Term::Real(number)),
                UnaryOperator::Negate => Ok(Term::Real(-number)),
                UnaryOperator::Not => Ok(Term::Number((number == 0.0).into())),
                _ => Err(unexpected(first)),
            }
        }
        ExpressionKind::Prefix(operator, operand) => {
            let Term::Number(number) = values[operand.index()] else {
                return Ok(Term::DivisionByZero);
            };
            Ok(Term::Number(match operator {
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
    let starts_name = |c: char| c.is_alphabetic() || c == '_';
    if token.text.starts_with(starts_name) {
        return Ok(i32::from(token.is("true")));
    }
    let bits = literal::integer(&token.text).ok_or_else(|| unexpected(token))?;
    Ok(bits as i32)
}

fn binary(operator: BinaryOperator, left: Term, right: Term) -> Term {
    match (operator, left, right) {
        (BinaryOperator::And, Term::Number(0), _) => Term::Number(0),
        (BinaryOperator::Or, Term::Number(left), _) if left != 0 => Term::Number(1),
        (_, Term::Number(left), Term::Number(right)) => operator
            .on_integers(left.into(), right.into())
            .map_or(Term::DivisionByZero, |number| Term::Number(number as i32)),
        (_, Term::Real(left), Term::Real(right)) => on_reals(operator, left, right),
        (_, Term::Real(left), Term::Number(right)) => on_reals(operator, left, right.into()),
        (_, Term::Number(left), Term::Real(right)) => on_reals(operator, left.into(), right),
        _ => Term::DivisionByZero,
    }
}

fn real_literal(syntax: &Syntax, id: ExpressionId) -> Option<Term> {
    let token = &syntax.tokens[syntax[id].range.start];
    let starts_number = |c: char| c.is_ascii_digit() || c == '.';
    let is_number =
        syntax[id].kind == ExpressionKind::Literal && token.text.starts_with(starts_number);
    let (scalar, number) = literal::number(&token.text).filter(|_| is_number)?;
    (scalar == Scalar::Float).then_some(Term::Real(number))
}

fn on_reals(operator: BinaryOperator, left: f64, right: f64) -> Term {
    let truth = |holds: bool| Term::Number(holds.into());
    let whole = |real: f64| Term::Number(real as i32);
    if let Some(holds) = operator.compare(left, right) {
        return truth(holds);
    }
    match operator {
        BinaryOperator::Add => Term::Real(left + right),
        BinaryOperator::Subtract => Term::Real(left - right),
        BinaryOperator::Multiply => Term::Real(left * right),
        BinaryOperator::Divide => Term::Real(left / right),

        BinaryOperator::And => truth(left != 0.0 && right != 0.0),
        BinaryOperator::Or => truth(left != 0.0 || right != 0.0),
        _ => binary(operator, whole(left), whole(right)),
    }
}
