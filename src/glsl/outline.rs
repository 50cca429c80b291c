//! The top level of a shader: its functions, structs and global variables.
//!
//! This reads any tokens without complaint. What makes no sense here is left for the compiler,
//! which has the better message.

use std::collections::HashSet;
use std::ops::Range;

use super::{Token, closing_bracket, split_commas};

const QUALIFIERS: [&str; 19] = [
    "uniform",
    "varying",
    "attribute",
    "in",
    "out",
    "inout",
    "const",
    "highp",
    "mediump",
    "lowp",
    "flat",
    "smooth",
    "noperspective",
    "centroid",
    "invariant",
    "precise",
    "layout",
    "instance",
    "global",
];

/// Everything here is an index into the tokens that were read.
#[derive(Debug, Default)]
pub struct Outline {
    pub functions: Vec<Function>,
    pub structs: Vec<Struct>,
    pub variables: Vec<Declaration>,
    /// Statements that are none of those, such as `precision highp float;`.
    pub others: Vec<Range<usize>>,
}

#[derive(Debug)]
pub struct Function {
    pub range: Range<usize>,
    pub name: usize,
    /// Between the brackets.
    pub parameters: Range<usize>,
    /// With its braces. A prototype has none.
    pub body: Option<Range<usize>>,
}

#[derive(Debug)]
pub struct Struct {
    pub name: usize,
    pub fields: Vec<Declaration>,
}

/// `uniform highp float a, b[2] = ...;`
#[derive(Debug)]
pub struct Declaration {
    /// With the semicolon.
    pub range: Range<usize>,
    pub qualifiers: Range<usize>,
    pub type_name: usize,
    pub declarators: Vec<Declarator>,
}

#[derive(Debug)]
pub struct Declarator {
    pub range: Range<usize>,
    pub name: usize,
    /// Between the square brackets, whether they follow the name or the type.
    pub length: Option<Range<usize>>,
    /// Godot's, after the colon.
    pub hints: Option<Range<usize>>,
    /// After the equals sign.
    pub initialiser: Option<Range<usize>>,
}

impl Declaration {
    pub fn is(&self, qualifier: &str, tokens: &[Token]) -> bool {
        tokens[self.qualifiers.clone()]
            .iter()
            .any(|token| token.is(qualifier))
    }
}

impl Outline {
    pub fn of(tokens: &[Token]) -> Self {
        let mut outline = Self::default();
        for range in statements(tokens, 0..tokens.len()) {
            if let Some(function) = function(tokens, range.clone()) {
                outline.functions.push(function);
            } else if let Some((declaration, definition)) = declaration(tokens, range.clone()) {
                outline.structs.extend(definition);
                outline
                    .variables
                    .extend((!declaration.declarators.is_empty()).then_some(declaration));
            } else {
                outline.others.push(range);
            }
        }
        outline
    }

    /// The function called `name` that has a body.
    pub fn definition(&self, name: &str, tokens: &[Token]) -> Option<&Function> {
        self.functions
            .iter()
            .find(|function| function.body.is_some() && tokens[function.name].is(name))
    }

    /// Every name that the top level gives a meaning to.
    pub fn names<'a>(&self, tokens: &'a [Token]) -> HashSet<&'a str> {
        let variables = self
            .variables
            .iter()
            .flat_map(|declaration| &declaration.declarators)
            .map(|declarator| declarator.name);
        let functions = self.functions.iter().map(|function| function.name);
        let structs = self.structs.iter().map(|definition| definition.name);
        variables
            .chain(functions)
            .chain(structs)
            .map(|index| tokens[index].text.as_str())
            .collect()
    }
}

/// Splits `range` after each semicolon and each function body.
fn statements(tokens: &[Token], range: Range<usize>) -> Vec<Range<usize>> {
    let (mut found, mut start, mut at) = (Vec::new(), range.start, range.start);
    while at < range.end {
        let is_body = tokens[at].is("{") && at > start && tokens[at - 1].is(")");
        let ends = is_body || tokens[at].is(";");
        if tokens[at].nesting() > 0 {
            at = closing_bracket(&tokens[..range.end], at).unwrap_or(range.end - 1);
        }
        at += 1;
        if ends || at == range.end {
            found.push(start..at);
            start = at;
        }
    }
    found
}

fn function(tokens: &[Token], range: Range<usize>) -> Option<Function> {
    let tokens = &tokens[..range.end];
    let mut at = skip_qualifiers(tokens, range.start)?;
    tokens
        .get(at)
        .filter(|return_type| return_type.is_word() && !return_type.is("struct"))?;
    at += 1;
    take_length(tokens, &mut at)?;
    let name = at;
    if !(tokens.get(name)?.is_word() && tokens.get(name + 1)?.is("(")) {
        return None;
    }
    let close = closing_bracket(tokens, name + 1)?;
    let body = tokens
        .get(close + 1)?
        .is("{")
        .then_some(close + 1..range.end);
    Some(Function {
        range,
        name,
        parameters: name + 2..close,
        body,
    })
}

/// Reads a declaration that ends in a semicolon, with the struct that it defines on the way.
fn declaration(tokens: &[Token], range: Range<usize>) -> Option<(Declaration, Option<Struct>)> {
    let end = range.end - 1;
    let tokens = &tokens[..tokens[end].is(";").then_some(end)?];
    let qualifiers = range.start..skip_qualifiers(tokens, range.start)?;
    let (mut type_name, mut at, mut definition) = (qualifiers.end, qualifiers.end + 1, None);
    tokens.get(type_name).filter(|word| {
        word.is_word()
            && !word.is_any(&[
                "precision",
                "shader_type",
                "render_mode",
                "stencil_mode",
                "group_uniforms",
            ])
    })?;

    if tokens[type_name].is("struct") {
        let is_named = tokens.get(at)?.is_word();
        type_name += usize::from(is_named);
        let open = type_name + 1;
        let close = closing_bracket(tokens, open).filter(|_| tokens[open].is("{"))?;
        let fields = statements(tokens, open + 1..close)
            .into_iter()
            .filter_map(|field| declaration(tokens, field));
        definition = Some(Struct {
            name: type_name,
            fields: fields.map(|(field, _)| field).collect(),
        });
        at = close + 1;
    }
    let type_length = take_length(tokens, &mut at)?;
    // Godot separates hints with commas too, and has one name to a declaration that has any.
    let has_hints = tokens[at..]
        .iter()
        .take_while(|token| !token.is("="))
        .any(|token| token.is(":"));
    let parts = if has_hints {
        std::iter::once(at..end).collect()
    } else {
        split_commas(tokens, at..end)
    };
    let declarators = parts
        .into_iter()
        .map(|part| declarator(tokens, part, type_length.clone()))
        .collect::<Option<_>>()?;
    Some((
        Declaration {
            range,
            qualifiers,
            type_name,
            declarators,
        },
        definition,
    ))
}

fn declarator(
    tokens: &[Token],
    range: Range<usize>,
    type_length: Option<Range<usize>>,
) -> Option<Declarator> {
    let tokens = &tokens[..range.end];
    tokens.get(range.start).filter(|name| name.is_word())?;
    let mut at = range.start + 1;
    let length = take_length(tokens, &mut at)?.or(type_length);
    let equals = (at..range.end).find(|&index| tokens[index].is("="));
    let before_value = equals.unwrap_or(range.end);
    let hints = if at < before_value {
        Some(tokens[at].is(":").then_some(at + 1..before_value)?)
    } else {
        None
    };
    Some(Declarator {
        name: range.start,
        length,
        hints,
        initialiser: equals.map(|equals| equals + 1..range.end),
        range,
    })
}

fn skip_qualifiers(tokens: &[Token], mut at: usize) -> Option<usize> {
    while tokens.get(at)?.is_any(&QUALIFIERS) {
        at = if tokens[at].is("layout") {
            closing_bracket(tokens, at + 1)?
        } else {
            at
        } + 1;
    }
    Some(at)
}

/// Steps over `[length]` if it is there. The outer `None` is for a bracket that never closes.
fn take_length(tokens: &[Token], at: &mut usize) -> Option<Option<Range<usize>>> {
    if !tokens.get(*at).is_some_and(|open| open.is("[")) {
        return Some(None);
    }
    let length = *at + 1..closing_bracket(tokens, *at)?;
    *at = length.end + 1;
    Some(Some(length))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::glsl::generated;

    #[test]
    fn only_the_top_level_gives_names() {
        let tokens = generated(
            "precision highp float; layout(location = 0) out vec4 a; uniform float b, c[2];
             struct D { float field; } e; const vec2 f = vec2(1, 2), g = f;
             float[2] h(float parameter); void i() { float local; } ;",
        );
        let mut names: Vec<&str> = Outline::of(&tokens).names(&tokens).into_iter().collect();
        names.sort_unstable();
        assert_eq!(names, ["D", "a", "b", "c", "e", "f", "g", "h", "i"]);
    }
}
