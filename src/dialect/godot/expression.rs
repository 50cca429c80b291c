//! Expressions, typed just enough to see where an integer literal stands for a float.

use std::ops::Range;

use super::syntax::Parser;
use crate::glsl::constant::integer;
use crate::glsl::{Scalar, Shape, TokenKind, generated_at, precedence};

const ASSIGNMENTS: [&str; 9] = ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="];

/// Built-in functions whose arguments and result are of whichever one scalar they are given.
const GENERIC: [&str; 5] = ["min", "max", "clamp", "abs", "sign"];
/// Those that do not take and give floats: what each gives, and whether it takes floats.
const NOT_FLOAT: [(&str, &str, bool); 5] = [
    ("texelFetch", "float", false),
    ("textureSize", "int", false),
    (
        "intBitsToFloat uintBitsToFloat unpackHalf2x16 unpackUnorm2x16 unpackSnorm2x16 unpackUnorm4x8",
        "float",
        false,
    ),
    ("floatBitsToInt", "int", true),
    (
        "floatBitsToUint packHalf2x16 packUnorm2x16 packSnorm2x16 packUnorm4x8",
        "uint",
        true,
    ),
];

pub struct Typed<'a> {
    pub range: Range<usize>,
    /// A type with the right scalar, though perhaps not the right size; or a struct's name.
    pub type_name: &'a str,
    /// Whether it is made of integer literals alone, and so may stand for a float or a uint.
    is_literal: bool,
}

impl<'a> Parser<'a> {
    pub fn expression(&mut self) -> Option<Typed<'a>> {
        let mut last = self.assignment()?;
        while self.take(",").is_some() {
            last = self.assignment()?;
        }
        Some(last)
    }

    /// Values between commas, up to and past `close`. One whose type is among `types` may be an array in braces.
    pub fn list(&mut self, close: &str, types: &[&'a str]) -> Option<Vec<Typed<'a>>> {
        let mut values = Vec::new();
        while self.take(close).is_none() {
            let start = self.at;
            values.push(
                match types.get(values.len()).filter(|_| self.peek(0) == "{") {
                    Some(type_name) => self
                        .value_of(type_name)
                        .map(|()| self.typed(start, type_name))?,
                    None => self.assignment()?,
                },
            );
            self.take(",").or((self.peek(0) == close).then_some(()))?;
        }
        Some(values)
    }

    /// Converts `value` if it is an integer literal where a `type_name` of floats or uints is wanted.
    pub fn convert(&mut self, value: &Typed<'a>, type_name: &str) {
        let constructor = match Shape::named(type_name)
            .filter(|_| value.is_literal)
            .map(|shape| shape.scalar)
        {
            Some(Scalar::Float) => "float(",
            Some(Scalar::Uint) => "uint(",
            _ => return,
        };
        let Range { start, end } = value.range;
        self.splices
            .insert(start, generated_at(constructor, self.tokens[start].span));
        self.splices
            .insert(end, generated_at(")", self.tokens[end - 1].span));
    }

    /// Converts the literals among `values` to suit the others, and gives the type that they then share.
    fn unify(&mut self, start: usize, values: &[Typed<'a>]) -> Typed<'a> {
        let leader = values
            .iter()
            .find(|value| !value.is_literal)
            .map(|value| value.type_name);
        values
            .iter()
            .for_each(|value| self.convert(value, leader.unwrap_or("int")));
        Typed {
            is_literal: leader.is_none(),
            ..self.typed(start, leader.unwrap_or("int"))
        }
    }

    fn typed(&self, start: usize, type_name: &'a str) -> Typed<'a> {
        Typed {
            range: start..self.at,
            type_name,
            is_literal: false,
        }
    }

    pub fn assignment(&mut self) -> Option<Typed<'a>> {
        self.nested(|parser| {
            let (start, left) = (parser.at, parser.binary(0)?);
            if parser.take("?").is_some() {
                let when_true = parser.expression()?;
                parser.take(":")?;
                let when_false = parser.assignment()?;
                return Some(parser.unify(start, &[when_true, when_false]));
            }
            let wanted = match parser.peek(0) {
                "<<=" | ">>=" => "int",
                operator if ASSIGNMENTS.contains(&operator) => left.type_name,
                _ => return Some(left),
            };
            parser.at += 1;
            parser.value_of(wanted)?;
            Some(parser.typed(start, left.type_name))
        })
    }

    fn binary(&mut self, loosest: usize) -> Option<Typed<'a>> {
        let (start, mut left) = (self.at, self.unary()?);
        while let Some(level) = precedence(self.peek(0)).filter(|level| *level >= loosest) {
            let operator = self.peek(0);
            self.at += 1;
            let right = self.binary(level + 1)?;
            left = match operator {
                "<<" | ">>" => Typed {
                    range: start..self.at,
                    ..left
                },
                "||" | "&&" | "==" | "!=" | "<" | ">" | "<=" | ">=" => {
                    self.unify(start, &[left, right]);
                    self.typed(start, "bool")
                }
                _ => self.unify(start, &[left, right]),
            };
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<Typed<'a>> {
        let start = self.at;
        while matches!(self.peek(0), "-" | "+" | "!" | "~" | "++" | "--") {
            self.at += 1;
        }
        let mut value = self.primary()?;
        loop {
            if self.take(".").is_some() {
                let member = self.word()?;
                let field = self
                    .structs
                    .get(value.type_name)
                    .and_then(|fields| fields.iter().find(|(name, _)| *name == member));
                value.type_name = field.map_or(value.type_name, |(_, type_name)| type_name);
                if self.take("(").is_some() {
                    self.take(")")?;
                    value.type_name = "int";
                }
            } else if self.take("[").is_some() {
                self.expression()?;
                self.take("]")?;
            } else if self.take("++").or_else(|| self.take("--")).is_none() {
                return Some(Typed {
                    range: start..self.at,
                    ..value
                });
            }
        }
    }

    fn primary(&mut self) -> Option<Typed<'a>> {
        let (start, token) = (self.at, self.tokens.get(self.at)?);
        if token.kind == TokenKind::Number {
            self.at += 1;
            let type_name = integer(&token.text).map_or("float", |_| {
                if token.text.ends_with(['u', 'U']) {
                    "uint"
                } else {
                    "int"
                }
            });
            return Some(Typed {
                is_literal: type_name == "int",
                ..self.typed(start, type_name)
            });
        }
        if self.take("(").is_some() {
            let inner = self.expression()?;
            return self.take(")").map(|()| Typed {
                range: start..self.at,
                ..inner
            });
        }
        let name = self.word()?;
        let is_array = self.is_type(name) && self.peek(0) == "[" && self.skip_length().is_some();
        if self.take("(").is_none() {
            return Some(self.typed(start, self.type_of(name).unwrap_or("bool")));
        }
        let types = self
            .signature(name)
            .map(|(_, parameters)| parameters)
            .unwrap_or_default();
        let arguments = self.list(")", &types)?;
        Some(self.call(start, name, is_array, &arguments))
    }

    /// The types of the result and the parameters of one of the shader's own functions or constructors.
    fn signature(&self, name: &'a str) -> Option<(&'a str, Vec<&'a str>)> {
        let constructor = self.structs.get(name).map(|fields| {
            (
                name,
                fields.iter().map(|(_, type_name)| *type_name).collect(),
            )
        });
        constructor.or_else(|| self.functions.get(name).cloned())
    }

    fn call(
        &mut self,
        start: usize,
        name: &'a str,
        is_array: bool,
        arguments: &[Typed<'a>],
    ) -> Typed<'a> {
        let all = |type_name: &'a str| vec![type_name; arguments.len()];
        let (result, parameters) = if is_array {
            (name, all(name))
        } else if let Some(signature) = self.signature(name) {
            signature
        } else if self.is_type(name) {
            (name, Vec::new())
        } else if GENERIC.contains(&name) {
            return self.unify(start, arguments);
        } else {
            let other = NOT_FLOAT
                .iter()
                .find(|(names, ..)| names.split(' ').any(|known| known == name));
            other.map_or(("float", all("float")), |&(_, result, takes_floats)| {
                (result, all(if takes_floats { "float" } else { "int" }))
            })
        };
        arguments
            .iter()
            .zip(parameters)
            .for_each(|(argument, type_name)| self.convert(argument, type_name));
        self.typed(start, result)
    }
}
