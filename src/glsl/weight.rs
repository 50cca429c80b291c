//! Refuses code that is small as text and enormous once compiled. Drivers inline every call and
//! ANGLE spells out every field, and both die of it rather than say no.

use std::collections::HashMap;

use super::constant::Constants;
use super::outline::Outline;
use super::{Shape, Token, closing_bracket};
use crate::base::{Span, limits};

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Overweight {
    #[error(
        "with every call inlined, as drivers do, this function is past the limit of {} tokens",
        limits::INLINED_TOKENS
    )]
    Function,
    #[error(
        "this holds more numbers than the limit of {} for one variable",
        limits::VARIABLE_NUMBERS
    )]
    Variable,
}

pub fn check(tokens: &[Token]) -> Result<(), (Option<Span>, Overweight)> {
    let at = |index: usize, fault: Overweight| Err((tokens[index].span, fault));
    heavy_variable(tokens).map_or(Ok(()), |index| at(index, Overweight::Variable))?;
    heavy_function(tokens).map_or(Ok(()), |index| at(index, Overweight::Function))
}

fn heavy_function(tokens: &[Token]) -> Option<usize> {
    let outline = Outline::of(tokens);
    let defined: Vec<_> = outline
        .functions
        .iter()
        .filter_map(|function| Some((function.name, &tokens[function.body.clone()?])))
        .collect();
    // Of overloads, the last that was weighed stands for all.
    let mut weights: HashMap<&str, u64> = HashMap::new();
    // Prototypes let a caller come first, so the definitions are weighed in both orders.
    for &(name, body) in defined.iter().chain(defined.iter().rev()) {
        let own = tokens[name].text.as_str();
        let calls = body
            .windows(2)
            .filter(|pair| pair[1].is("(") && !pair[0].is(own));
        let weight = body.len() as u64
            + calls
                .filter_map(|pair| weights.get(pair[0].text.as_str()))
                .sum::<u64>();
        if weight > limits::INLINED_TOKENS {
            return Some(name);
        }
        weights.insert(own, weight);
    }
    None
}

fn heavy_variable(tokens: &[Token]) -> Option<usize> {
    let mut constants = Constants::default();
    let mut structs: HashMap<&str, f64> = HashMap::new();
    // The structs being defined: the name, the closing brace, and the numbers so far.
    let mut open: Vec<(&str, usize, f64)> = Vec::new();
    // The numbers in the type that the statement declares, once it has named one.
    let mut element: Option<f64> = None;

    for (index, token) in tokens.iter().enumerate() {
        let text = |ahead: usize| {
            tokens
                .get(index + ahead)
                .map_or("", |token| token.text.as_str())
        };
        let length = || {
            let close = closing_bracket(tokens, index + 1).filter(|_| text(1) == "[")?;
            constants.number(&tokens[index + 2..close])
        };
        let mut numbers = 0.0;
        match token.text.as_str() {
            ";" => element = None,
            "struct" if text(2) == "{" => {
                open.push((text(1), closing_bracket(tokens, index + 2)?, 0.0))
            }
            "const" if matches!(text(1), "int" | "uint") && text(3) == "=" => {
                let value = tokens[index + 4..]
                    .split(|token| token.is_any(&[";", "const"]))
                    .next()
                    .unwrap_or_default();
                constants.define(text(2), value, true);
            }
            "}" => {
                if let Some((name, _, total)) = open.pop_if(|(_, close, _)| *close == index) {
                    structs.insert(name, total);
                    element = Some(total);
                }
            }
            word if token.is_word() => {
                match Shape::named(word)
                    .map(|shape| shape.count() as f64)
                    .or(structs.get(word).copied())
                {
                    Some(size) if text(1) != "(" => element = Some(size * length().unwrap_or(1.0)),
                    Some(_) => {}
                    None if index > 0
                        && index + 1 < tokens.len()
                        && super::may_declare(tokens, index)
                        && open.last().is_none_or(|(name, ..)| *name != word) =>
                    {
                        numbers = element.unwrap_or(0.0) * length().unwrap_or(1.0);
                    }
                    None => {}
                }
            }
            _ => {}
        }
        if let Some((.., total)) = open.last_mut() {
            *total += numbers;
            numbers = *total;
        }
        if numbers > limits::VARIABLE_NUMBERS as f64 {
            return Some(index);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::glsl::generated;

    fn fault(code: &str) -> Option<Overweight> {
        check(&generated(code)).err().map(|(_, fault)| fault)
    }

    #[test]
    fn what_doubles_is_refused_only_once_it_is_large() {
        let functions = |count: u32| {
            (1..count)
                .map(|n| format!("float f{n}() {{ return f{0}() + f{0}(); }}", n - 1))
                .collect::<String>()
        };
        let structs = |count: u32| {
            (1..count)
                .map(|n| format!("struct S{n} {{ S{} a, b; }};", n - 1))
                .fold("struct S0 { vec4 a; };".to_owned(), |all, one| all + &one)
        };
        assert_eq!(
            (fault(&functions(12)), fault(&functions(40))),
            (None, Some(Overweight::Function))
        );
        assert_eq!(
            (fault(&structs(12)), fault(&structs(40))),
            (None, Some(Overweight::Variable))
        );
    }

    #[test]
    fn an_array_is_weighed_however_it_is_spelled() {
        for code in [
            "void f() { mat4 a[9999]; }",
            "float[1000000] a;",
            "void f() { const int n = 1000 * 1000; float b, a[n]; }",
        ] {
            assert_eq!(fault(code), Some(Overweight::Variable), "{code}");
        }
        assert_eq!(fault("vec4 a[4096]; float b = a[4095].x;"), None);
    }
}
