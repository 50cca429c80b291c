//! Works out the constant expressions that give a uniform its default or its length.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::outline::Outline;
use super::{Scalar, Shape, Token, TokenKind, closing_bracket, split_commas};
use crate::base::limits;

/// Deeper defaults than this are left for the compiler to work out.
const DEEPEST: usize = 32;

/// The value of an integer literal: decimal, octal or hexadecimal.
pub fn integer(literal: &str) -> Option<u32> {
    let digits = literal.trim_end_matches(['u', 'U']);
    match digits
        .strip_prefix("0x")
        .or_else(|| digits.strip_prefix("0X"))
    {
        Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16).ok(),
        None => u32::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

#[derive(Clone)]
struct Constant {
    numbers: Vec<f64>,
    /// Integers divide without a remainder.
    is_integer: bool,
}

/// The constants that a shader has named so far.
#[derive(Default)]
pub struct Constants(HashMap<SmolStr, Constant>);

impl Constants {
    /// Adds each global `const` whose value can be worked out.
    pub fn learn(&mut self, tokens: &[Token], outline: &Outline) {
        for declaration in outline
            .variables
            .iter()
            .filter(|declaration| declaration.is("const", tokens))
        {
            let shape = Shape::named(&tokens[declaration.type_name].text);
            for declarator in declaration
                .declarators
                .iter()
                .filter(|declarator| declarator.length.is_none())
            {
                if let (Some(shape), Some(value)) = (shape, &declarator.initialiser) {
                    self.define(
                        &tokens[declarator.name].text,
                        &tokens[value.clone()],
                        shape.scalar != Scalar::Float,
                    );
                }
            }
        }
    }

    /// Adds one constant, if its value can be worked out.
    pub fn define(&mut self, name: &str, value: &[Token], is_integer: bool) {
        if let Some(numbers) = self.evaluate(value) {
            self.0.insert(
                name.into(),
                Constant {
                    numbers,
                    is_integer,
                },
            );
        }
    }

    /// The numbers that `tokens` come to, column by column.
    pub fn evaluate(&self, tokens: &[Token]) -> Option<Vec<f64>> {
        let numbers = self.whole(tokens, 0)?.numbers;
        numbers
            .iter()
            .all(|number| number.is_finite())
            .then_some(numbers)
    }

    pub fn number(&self, tokens: &[Token]) -> Option<f64> {
        self.evaluate(tokens)
            .filter(|numbers| numbers.len() == 1)
            .map(|numbers| numbers[0])
    }

    fn whole(&self, mut tokens: &[Token], depth: usize) -> Option<Constant> {
        self.chain(&mut tokens, &[["<<", ">>"], ["+", "-"], ["*", "/"]], depth)
            .filter(|_| tokens.is_empty())
    }

    /// Operands joined by the first level of operators, each made with the tighter levels.
    fn chain(&self, rest: &mut &[Token], levels: &[[&str; 2]], depth: usize) -> Option<Constant> {
        let Some((operators, tighter)) = levels.split_first() else {
            return self.operand(rest, depth);
        };
        let mut left = self.chain(rest, tighter, depth)?;
        while rest.first().is_some_and(|token| token.is_any(operators)) {
            let operator = rest.split_off_first()?;
            left = combine(&operator.text, &left, &self.chain(rest, tighter, depth)?)?;
        }
        Some(left)
    }

    fn operand(&self, rest: &mut &[Token], depth: usize) -> Option<Constant> {
        let first = rest.first().filter(|_| depth < DEEPEST)?;
        let scalar = |number: f64, is_integer: bool| {
            Some(Constant {
                numbers: vec![number],
                is_integer,
            })
        };
        if first.is("(") {
            return self
                .list(rest, depth)
                .filter(|inner| inner.len() == 1)?
                .pop();
        }
        if first.is("{") {
            return array(self.list(rest, depth)?);
        }
        rest.split_off_first();
        match first.text.as_str() {
            "+" => self.operand(rest, depth + 1),
            "-" => combine("-", &scalar(0.0, true)?, &self.operand(rest, depth + 1)?),
            "true" | "false" => scalar(f64::from(first.is("true")), true),
            literal if first.kind == TokenKind::Number => match integer(literal) {
                Some(whole) => scalar(f64::from(whole), true),
                None => scalar(literal.trim_end_matches(['f', 'F']).parse().ok()?, false),
            },
            _ if rest.first().is_some_and(|open| open.is("[")) => {
                *rest = &rest[closing_bracket(rest, 0)? + 1..];
                array(self.list(rest, depth)?)
            }
            name if rest.first().is_some_and(|open| open.is("(")) => {
                let arguments = self.list(rest, depth)?;
                Shape::named(name).map_or_else(
                    || call(name, &arguments),
                    |shape| construct(shape, &arguments),
                )
            }
            name => self.0.get(name).cloned(),
        }
    }

    /// The values in the bracketed list that `rest` starts with.
    fn list(&self, rest: &mut &[Token], depth: usize) -> Option<Vec<Constant>> {
        let (tokens, close) = (*rest, closing_bracket(rest, 0).filter(|close| *close > 0)?);
        *rest = &tokens[close + 1..];
        split_commas(tokens, 1..close)
            .into_iter()
            .map(|part| self.whole(&tokens[part], depth + 1))
            .collect()
    }
}

fn array(elements: Vec<Constant>) -> Option<Constant> {
    let numbers: Vec<f64> = elements
        .into_iter()
        .flat_map(|element| element.numbers)
        .collect();
    (1..=limits::VARIABLE_NUMBERS)
        .contains(&numbers.len())
        .then_some(Constant {
            numbers,
            is_integer: false,
        })
}

fn call(function: &str, arguments: &[Constant]) -> Option<Constant> {
    let [Constant { numbers, .. }] = arguments else {
        return None;
    };
    let length = numbers
        .iter()
        .map(|number| number * number)
        .sum::<f64>()
        .sqrt();
    let apply = |number: f64| {
        Some(match function {
            "radians" => number.to_radians(),
            "degrees" => number.to_degrees(),
            "sin" => number.sin(),
            "cos" => number.cos(),
            "sqrt" => number.sqrt(),
            "normalize" => number / length,
            _ => return None,
        })
    };
    Some(Constant {
        numbers: numbers.iter().copied().map(apply).collect::<Option<_>>()?,
        is_integer: false,
    })
}

fn construct(shape: Shape, arguments: &[Constant]) -> Option<Constant> {
    let given: Vec<f64> = arguments
        .iter()
        .flat_map(|argument| argument.numbers.iter().copied())
        .collect();
    let numbers = match given[..] {
        [only] => shape.filled(only),
        _ => given.get(..shape.count())?.to_vec(),
    };
    let convert = |number: f64| match shape.scalar {
        Scalar::Float => number,
        Scalar::Int | Scalar::Uint => number.trunc(),
        Scalar::Bool => f64::from(number != 0.0),
    };
    Some(Constant {
        numbers: numbers.into_iter().map(convert).collect(),
        is_integer: shape.scalar != Scalar::Float,
    })
}

fn combine(operator: &str, left: &Constant, right: &Constant) -> Option<Constant> {
    let (shorter, longer) = (
        left.numbers.len().min(right.numbers.len()),
        left.numbers.len().max(right.numbers.len()),
    );
    // Four numbers or more may be a matrix, which does not multiply number by number.
    if shorter != 1 && (shorter != longer || (operator == "*" && longer >= 4)) {
        return None;
    }
    let is_integer = left.is_integer && right.is_integer;
    let pairs = left
        .numbers
        .iter()
        .cycle()
        .zip(right.numbers.iter().cycle())
        .take(longer);
    let numbers = pairs.map(|(a, b)| match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "<<" => a * b.exp2(),
        ">>" => (a / b.exp2()).floor(),
        _ if is_integer => (a / b).trunc(),
        _ => a / b,
    });
    Some(Constant {
        numbers: numbers.collect(),
        is_integer,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::glsl::generated;

    #[test]
    fn defaults_are_worked_out() {
        let tokens = generated("const float HALF = 1.0 / 2.0; const int N = 7;");
        let mut constants = Constants::default();
        constants.learn(&tokens, &Outline::of(&tokens));
        for (expression, numbers) in [
            ("-(1 + 2) * HALF", Some(vec![-1.5])),
            ("N / 2", Some(vec![3.0])),
            ("vec3(vec2(1.f), 0x10) * 2.0", Some(vec![2.0, 2.0, 32.0])),
            ("mat2(3.0)", Some(vec![3.0, 0.0, 0.0, 3.0])),
            ("float[2](1.0, 2.0)", Some(vec![1.0, 2.0])),
            ("normalize(vec2(3, 4))", Some(vec![0.6, 0.8])),
            ("noise(1.0)", None),
            ("1.0 / 0.0", None),
        ] {
            assert_eq!(
                constants.evaluate(&generated(expression)),
                numbers,
                "{expression}"
            );
        }
    }
}
