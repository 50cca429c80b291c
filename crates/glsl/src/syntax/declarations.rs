//! The rules for declarations and functions.
//!
//! Two names in a row can only be a type and what it declares, so no table of types is needed.

use super::nodes::{
    ArrayLength, Declaration, DeclarationId, Declarator, Expected, Function, Hint, StatementKind,
    TypeBody, TypeSpecifier,
};
use super::parser::Parser;
use super::qualifiers::Qualifiers;
use crate::grammar::Grammar;
use crate::types::Type;

impl Parser<'_> {
    /// Says whether a declaration or a function comes next.
    pub(super) fn starts_declaration(&self) -> bool {
        // `float;` and `float, a;` are legal.
        let is_bare_type =
            matches!(self.text(self.at + 1), ";" | ",") && Type::builtin(self.peek()).is_some();
        self.peek() == "struct"
            || self.qualifier_end(self.at).is_some()
            || self.declared_name(self.at).is_some()
            || is_bare_type
    }

    /// Says whether `type name(...) {` comes next, which ends any block that was left open.
    pub(super) fn starts_function_definition(&self) -> bool {
        self.declared_name(self.at)
            .filter(|name| self.text(name + 1) == "(")
            .and_then(|name| self.bracket_end(name + 1))
            .is_some_and(|end| self.text(end) == "{")
    }

    /// Reads a declaration, a function, or qualifiers that stand alone.
    pub(super) fn declaration_statement(&mut self) -> StatementKind {
        let qualifiers = self.qualifiers();
        if self.qualifies_existing_names(&qualifiers) {
            while self.is_name(self.at) || self.peek() == "," {
                self.at += 1;
            }
            self.expect(";");
            return StatementKind::Qualification;
        }
        let specifier = self.type_specifier(&qualifiers);
        if self.is_name(self.at) && self.text(self.at + 1) == "(" {
            let result = self.add_declaration(qualifiers, specifier, Vec::new());
            return StatementKind::Function(self.function(result));
        }
        let declarators = self.declarators();
        let declaration = self.add_declaration(qualifiers, specifier, declarators);
        self.expect(";");
        StatementKind::Declaration(declaration)
    }

    /// Reads a parameter, or what a loop's condition declares.
    pub(super) fn single_declaration(&mut self) -> DeclarationId {
        let qualifiers = self.qualifiers();
        let specifier = self.type_specifier(&qualifiers);
        let declarator = self.is_name(self.at).then(|| self.declarator());
        self.add_declaration(qualifiers, specifier, Vec::from_iter(declarator))
    }

    /// Reads any run of `[...]`.
    pub(super) fn array_lengths(&mut self) -> Vec<ArrayLength> {
        let mut lengths = Vec::new();
        while self.take("[") {
            let start = self.at - 1;
            let value = (self.peek() != "]").then(|| self.assignment());
            self.expect("]");
            let range = start..self.at;
            lengths.push(ArrayLength { range, value });
        }
        lengths
    }

    /// Gives the index of the second name, if `type[...] name` starts at `index`.
    fn declared_name(&self, index: usize) -> Option<usize> {
        if !self.is_name(index) {
            return None;
        }
        let name = self.after_lengths(index + 1);
        self.is_name(name).then_some(name)
    }

    fn type_specifier(&mut self, qualifiers: &Qualifiers) -> TypeSpecifier {
        let start = self.at;
        let (name, body) = if self.take("struct") {
            let name = (self.peek() != "{").then(|| self.name()).flatten();
            (name, TypeBody::Struct(self.fields()))
        } else if !qualifiers.range.is_empty() && self.text(self.at + 1) == "{" {
            (self.name(), TypeBody::InterfaceBlock(self.fields()))
        } else {
            (self.name(), TypeBody::None)
        };
        let lengths = self.array_lengths();
        TypeSpecifier {
            range: start..self.at,
            name,
            body,
            lengths,
        }
    }

    fn fields(&mut self) -> Vec<DeclarationId> {
        let mut fields = Vec::new();
        if !self.take("{") {
            self.error(Expected::Token("{"));
            return fields;
        }
        while self.is_word(self.at) && !self.starts_function_definition() {
            let start = self.at;
            fields.extend(self.nested(Self::field));
            if self.at == start {
                break;
            }
        }
        self.expect("}");
        fields
    }

    fn field(&mut self) -> DeclarationId {
        let qualifiers = self.qualifiers();
        let specifier = self.type_specifier(&qualifiers);
        let declarators = self.declarators();
        let field = self.add_declaration(qualifiers, specifier, declarators);
        self.expect(";");
        field
    }

    fn declarators(&mut self) -> Vec<Declarator> {
        let mut declarators = Vec::new();
        // What follows a struct that lacks its semicolon is the next declaration.
        if self.is_name(self.at) && !self.starts_next_declaration() {
            declarators.push(self.declarator());
        }
        while self.take(",") {
            if self.is_name(self.at) && !self.starts_next_declaration() {
                declarators.push(self.declarator());
            } else {
                self.error(Expected::Name);
            }
        }
        declarators
    }

    fn starts_next_declaration(&self) -> bool {
        self.declared_name(self.at).is_some() && Type::builtin(self.peek()).is_some()
    }

    /// The next token is the name.
    fn declarator(&mut self) -> Declarator {
        let start = self.at;
        self.at += 1;
        let lengths = self.array_lengths();
        let hints = self.hints();
        let initialiser = self.take("=").then(|| self.initialiser());
        Declarator {
            range: start..self.at,
            lengths,
            hints,
            initialiser,
        }
    }

    fn hints(&mut self) -> Vec<Hint> {
        let mut hints = Vec::new();
        if self.grammar != Grammar::Gdshader || !self.take(":") {
            return hints;
        }
        while let Some(name) = self.name() {
            let arguments = if self.peek() == "(" {
                self.arguments()
            } else {
                Vec::new()
            };
            hints.push(Hint { name, arguments });
            if !self.take(",") {
                break;
            }
        }
        hints
    }

    /// The next tokens are the name and its bracket.
    fn function(&mut self, result: DeclarationId) -> Function {
        let name = self.at;
        self.at += 2;
        let parameters = self.list_to_bracket(Self::single_declaration);
        let body = (self.peek() == "{").then(|| self.statement());
        if body.is_none() {
            self.expect(";");
        }
        Function {
            result,
            name,
            parameters,
            body,
        }
    }

    fn add_declaration(
        &mut self,
        qualifiers: Qualifiers,
        specifier: TypeSpecifier,
        declarators: Vec<Declarator>,
    ) -> DeclarationId {
        self.nodes.declarations.push(Declaration {
            range: qualifiers.range.start..self.at,
            qualifiers: qualifiers.range,
            keywords: qualifiers.keywords,
            layouts: qualifiers.layouts,
            specifier,
            declarators,
        });
        DeclarationId(self.nodes.declarations.len() as u32 - 1)
    }
}
