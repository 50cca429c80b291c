//! Reads a Godot shader's declarations and statements, to respell what GLSL would refuse.
//!
//! It keeps track of scopes and types only as far as that needs. On anything that it cannot
//! read it leaves the rest of the function alone, and the compiler says what is wrong.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use smol_str::SmolStr;

use super::builtins;
use super::header::Header;
use crate::base::limits;
use crate::glsl::outline::{Function, Outline};
use crate::glsl::{Shape, Splices, Token, TokenKind, closing_bracket, generated_at, split_commas};
use crate::translate::Stage;

/// Names that Godot leaves free and GLSL ES does not.
const RESERVED: &str = "main corner attribute layout centroid invariant coherent volatile restrict readonly writeonly resource \
    atomic_uint noperspective patch sample subroutine common partition active asm class union enum typedef template this goto \
    inline noinline public static extern external interface long short double half fixed unsigned superp input output filter \
    sizeof cast namespace using";

const QUALIFIERS: [&str; 10] = [
    "const", "lowp", "mediump", "highp", "in", "out", "inout", "varying", "flat", "smooth",
];

/// What must change in a shader's tokens.
pub struct Program {
    pub splices: Splices,
    /// Variables that share a name with a function: Godot keeps the two apart, and GLSL does not.
    shadows: HashSet<SmolStr>,
}

impl Program {
    /// What a variable is called in GLSL.
    pub fn variable(&self, name: &str) -> String {
        if self.shadows.contains(name) || is_reserved(name) {
            format!("{name}_")
        } else {
            name.to_owned()
        }
    }

    /// Respells the names and numbers of tokens that the shader's author wrote.
    pub fn respell(&self, tokens: &mut [Token]) {
        let mut in_struct = false;
        for index in 0..tokens.len() {
            in_struct = tokens[index].is("struct") || (in_struct && !tokens[index].is("}"));
            let is_variable = !in_struct
                && !tokens.get(index + 1).is_some_and(|next| next.is("("))
                && (index == 0 || !tokens[index - 1].is("."));
            let token = &mut tokens[index];
            if token.is_word()
                && (is_reserved(&token.text) || (is_variable && self.shadows.contains(&token.text)))
            {
                token.text = format!("{}_", token.text).into();
            } else if let Some(digits) = token.text.strip_suffix('f').filter(|digits| {
                token.kind == TokenKind::Number
                    && digits.bytes().all(|digit| digit.is_ascii_digit())
            }) {
                token.text = format!("{digits}.0").into();
            }
        }
    }
}

fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').any(|reserved| reserved == name)
}

pub(super) struct Parser<'a> {
    pub tokens: &'a [Token],
    pub at: usize,
    pub depth: usize,
    pub splices: Splices,
    /// Variables by name, each with its type's name; an array has that of its elements. The innermost last.
    scopes: Vec<HashMap<&'a str, &'a str>>,
    /// The names and types of each struct's fields, in order.
    pub structs: HashMap<&'a str, Vec<(&'a str, &'a str)>>,
    /// The types of each function's result and parameters.
    pub functions: HashMap<&'a str, (&'a str, Vec<&'a str>)>,
    result: &'a str,
    /// The type that the innermost `switch` is on.
    switched: &'a str,
    declared: HashSet<&'a str>,
}

pub fn translate(tokens: &[Token], outline: &Outline, header: &Header) -> Program {
    let text = |index: usize| tokens[index].text.as_str();
    let mut parser = Parser {
        tokens,
        at: 0,
        depth: 0,
        splices: Splices::default(),
        scopes: vec![
            HashMap::new(),
            HashMap::from([
                ("TIME", "float"),
                ("PI", "float"),
                ("TAU", "float"),
                ("E", "float"),
            ]),
        ],
        structs: HashMap::new(),
        functions: HashMap::new(),
        result: "void",
        switched: "int",
        declared: HashSet::new(),
    };
    for definition in &outline.structs {
        let fields = definition.fields.iter().flat_map(|field| {
            field
                .declarators
                .iter()
                .map(|declarator| (text(declarator.name), text(field.type_name)))
        });
        parser
            .structs
            .insert(text(definition.name), fields.collect());
    }
    for declaration in &outline.variables {
        declaration.declarators.iter().for_each(|declarator| {
            parser.declare(text(declarator.name), text(declaration.type_name))
        });
        if declaration.is("const", tokens) {
            parser.at = declaration.range.start;
            parser.statement();
        }
    }
    for function in &outline.functions {
        let stage = if text(function.name) == "vertex" {
            Stage::Vertex
        } else {
            Stage::Fragment
        };
        parser.scopes[0] = builtins::variables(header.space, stage)
            .map(|variable| (variable.name, variable.type_name))
            .collect();
        parser.function(function);
    }
    let called = tokens
        .windows(2)
        .filter(|pair| pair[1].is("(") && parser.declared.contains(pair[0].text.as_str()));
    Program {
        shadows: called.map(|pair| pair[0].text.clone()).collect(),
        splices: parser.splices,
    }
}

impl<'a> Parser<'a> {
    /// The token `ahead` of the next, or nothing past the end.
    pub fn peek(&self, ahead: usize) -> &'a str {
        self.tokens
            .get(self.at + ahead)
            .map_or("", |token| token.text.as_str())
    }

    pub fn take(&mut self, text: &str) -> Option<()> {
        (self.peek(0) == text).then(|| self.at += 1)
    }

    pub fn word(&mut self) -> Option<&'a str> {
        let word = self.tokens.get(self.at).filter(|token| token.is_word())?;
        self.at += 1;
        Some(&word.text)
    }

    pub fn type_of(&self, variable: &str) -> Option<&'a str> {
        self.scopes
            .iter()
            .rev()
            .find_map(|scope| scope.get(variable).copied())
    }

    pub fn is_type(&self, name: &str) -> bool {
        Shape::named(name).is_some() || self.structs.contains_key(name) || name.contains("sampler")
    }

    fn declare(&mut self, name: &'a str, type_name: &'a str) {
        let innermost = self.scopes.len() - 1;
        self.scopes[innermost].insert(name, type_name);
        self.declared.insert(name);
    }

    /// Steps over `[length]` if it is there.
    pub fn skip_length(&mut self) -> Option<()> {
        if self.peek(0) == "[" {
            self.at = closing_bracket(self.tokens, self.at)? + 1;
        }
        Some(())
    }

    /// Reads `qualifiers type[length]`, and gives the type.
    fn type_name(&mut self) -> Option<&'a str> {
        while QUALIFIERS.contains(&self.peek(0)) {
            self.at += 1;
        }
        self.word().filter(|_| self.skip_length().is_some())
    }

    fn function(&mut self, function: &Function) -> Option<()> {
        self.scopes.truncate(2);
        self.scopes.push(HashMap::new());
        (self.at, self.depth) = (function.range.start, 0);
        self.result = self.type_name()?;
        let mut parameters = Vec::new();
        for Range { start, .. } in split_commas(self.tokens, function.parameters.clone()) {
            self.at = start;
            let type_name = self.type_name()?;
            let name = self.word()?;
            self.declare(name, type_name);
            parameters.push(type_name);
        }
        self.functions
            .insert(&self.tokens[function.name].text, (self.result, parameters));
        self.at = function.body.as_ref()?.start;
        self.statement()
    }

    fn statement(&mut self) -> Option<()> {
        self.nested(|parser| match parser.peek(0) {
            "{" => parser.scoped(|parser| {
                while parser.take("}").is_none() {
                    parser.statement()?;
                }
                Some(())
            }),
            "for" => parser.scoped(|parser| {
                parser.take("(")?;
                parser.statement()?;
                parser.statement()?;
                parser
                    .take(")")
                    .or_else(|| parser.expression().and_then(|_| parser.take(")")))?;
                parser.statement()
            }),
            "if" | "while" | "switch" => {
                let keyword = parser.word()?;
                parser.take("(")?;
                let tested = parser.expression()?;
                parser.switched = if keyword == "switch" {
                    tested.type_name
                } else {
                    parser.switched
                };
                parser.take(")")?;
                parser.statement()
            }
            // What follows these reads as the next statement.
            "else" | "do" => parser.word().map(drop),
            "default" => parser.word().and_then(|_| parser.case()),
            "case" => parser
                .word()
                .and_then(|_| parser.value_of(parser.switched))
                .and_then(|()| parser.case()),
            "return" if parser.peek(1) != ";" => parser
                .word()
                .and_then(|_| parser.value_of(parser.result))
                .and_then(|()| parser.take(";")),
            ";" => parser.take(";"),
            first
                if QUALIFIERS.contains(&first)
                    || (parser.is_type(first) && parser.peek(1) != "(") =>
            {
                parser.declaration()
            }
            _ => parser.expression().and_then(|_| parser.take(";")),
        })
    }

    /// Reads from a label's colon to the next label. Godot makes that a scope, and GLSL needs braces to.
    fn case(&mut self) -> Option<()> {
        let (colon, switched) = ((self.peek(0) == ":").then_some(self.at)?, self.switched);
        self.scoped(|parser| {
            while !matches!(parser.peek(0), "case" | "default" | "}") {
                parser.statement()?;
            }
            Some(())
        })?;
        self.switched = switched;
        self.splices.replace(
            colon..colon + 1,
            generated_at(": {", self.tokens[colon].span),
        );
        self.splices
            .insert(self.at, generated_at("}", self.tokens[self.at].span));
        Some(())
    }

    /// Steps over the token that opens a scope, and reads the rest inside it.
    fn scoped(&mut self, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.at += 1;
        self.scopes.push(HashMap::new());
        read(self)?;
        self.scopes.pop().map(drop)
    }

    /// Gives up rather than overflow the stack.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth = Some(self.depth + 1).filter(|depth| *depth < limits::NESTING_DEPTH)?;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn declaration(&mut self) -> Option<()> {
        let type_name = self.type_name()?;
        loop {
            let name = self.word()?;
            self.skip_length()?;
            if self.take("=").is_some() {
                self.value_of(type_name)?;
            }
            self.declare(name, type_name);
            if self.take(",").is_none() {
                return self.take(";");
            }
        }
    }

    /// Reads a value for something of type `type_name`. Braces become GLSL's array constructor.
    pub fn value_of(&mut self, type_name: &'a str) -> Option<()> {
        let open = self.at;
        if self.take("{").is_none() {
            let value = self.assignment()?;
            self.convert(&value, type_name);
            return Some(());
        }
        let elements = self.list("}", &[])?;
        elements
            .iter()
            .for_each(|element| self.convert(element, type_name));
        self.splices.replace(
            open..open + 1,
            generated_at(&format!("{type_name}[]("), self.tokens[open].span),
        );
        // Godot allows a comma after the last element.
        let end = elements.last()?.range.end;
        self.splices.replace(
            end..self.at,
            generated_at(")", self.tokens[self.at - 1].span),
        );
        Some(())
    }
}
