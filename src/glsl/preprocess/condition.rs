//! The integer expression after `#if`.

use super::Fault;
use crate::base::limits;
use crate::glsl::constant::integer;
use crate::glsl::{Token, TokenKind, precedence};

/// Whether `tokens`, with their macros expanded, come to anything but zero.
pub(super) fn holds(tokens: &[Token], directive: &Token) -> Result<bool, Fault> {
    let mut parser = Parser {
        rest: tokens,
        directive,
    };
    let value = parser.expression(0, 0)?;
    match parser.rest.first() {
        Some(extra) => Err(unexpected(extra)),
        None => {
            Ok(value.ok_or_else(|| Fault::at(directive, "this condition divides by zero"))? != 0)
        }
    }
}

fn unexpected(token: &Token) -> Fault {
    Fault::at(
        token,
        format!(
            "`{}` cannot stand here: a condition holds whole numbers and operators",
            token.text
        ),
    )
}

struct Parser<'a> {
    rest: &'a [Token],
    directive: &'a Token,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Result<&'a Token, Fault> {
        self.rest
            .split_off_first()
            .ok_or_else(|| Fault::at(self.directive, "this condition stops short"))
    }

    /// `None` stands for a division by zero, which only matters if it is not short-circuited.
    fn expression(&mut self, loosest: usize, depth: usize) -> Result<Option<i32>, Fault> {
        let mut left = self.operand(depth)?;
        while let Some(level) = self.rest.first().and_then(|token| precedence(&token.text))
            && level >= loosest
        {
            let operator = self.next()?;
            left = apply(&operator.text, left, self.expression(level + 1, depth)?);
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Option<i32>, Fault> {
        let token = self.next()?;
        if depth > limits::NESTING_DEPTH {
            return Err(Fault::at(
                token,
                format!(
                    "this condition is nested past the limit of {}",
                    limits::NESTING_DEPTH
                ),
            ));
        }
        Ok(match token.text.as_str() {
            "(" => {
                let value = self.expression(0, depth + 1)?;
                let close = self.next()?;
                if !close.is(")") {
                    return Err(unexpected(close));
                }
                value
            }
            "+" => self.operand(depth + 1)?,
            "-" => self.operand(depth + 1)?.map(i32::wrapping_neg),
            "~" => self.operand(depth + 1)?.map(|value| !value),
            "!" => self.operand(depth + 1)?.map(|value| i32::from(value == 0)),
            // As in C and on desktop drivers, a name that is no macro counts as zero.
            text if token.kind == TokenKind::Word => Some(i32::from(text == "true")),
            text => Some(integer(text).ok_or_else(|| unexpected(token))? as i32),
        })
    }
}

fn apply(operator: &str, left: Option<i32>, right: Option<i32>) -> Option<i32> {
    let left = left?;
    Some(match operator {
        "||" => i32::from(left != 0 || right? != 0),
        "&&" => i32::from(left != 0 && right? != 0),
        "|" => left | right?,
        "^" => left ^ right?,
        "&" => left & right?,
        "==" => i32::from(left == right?),
        "!=" => i32::from(left != right?),
        "<" => i32::from(left < right?),
        ">" => i32::from(left > right?),
        "<=" => i32::from(left <= right?),
        ">=" => i32::from(left >= right?),
        "<<" => left.wrapping_shl(right? as u32),
        ">>" => left.wrapping_shr(right? as u32),
        "+" => left.wrapping_add(right?),
        "-" => left.wrapping_sub(right?),
        "*" => left.wrapping_mul(right?),
        "/" => left.checked_div(right?)?,
        _ => left.checked_rem(right?)?,
    })
}
