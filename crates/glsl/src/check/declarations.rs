//! Makes the symbols of variables, structs and functions.

use super::checker::Checker;
use crate::fold;
use crate::semantics::{Constant, Meaning, SymbolKind};
use crate::syntax::{
    ArrayLength, Declaration, DeclarationId, Declarator, ExpressionId, Function, TypeBody,
};
use crate::types::{SymbolId, Type};

/// An array of more dimensions than this has no known type, which keeps types shallow.
const MOST_DIMENSIONS: usize = 8;

impl Checker<'_> {
    /// Declares the variables of `id`. Gives the type of the last, or the type alone if there is none.
    pub(super) fn variables(&mut self, id: DeclarationId) -> Type {
        let declaration = &self.syntax[id];
        let specified = self.specified_type(id);
        let mut last = specified.clone();
        for declarator in &declaration.declarators {
            last = self.variable(id, declarator, specified.clone());
        }
        last
    }

    fn variable(&mut self, id: DeclarationId, declarator: &Declarator, specified: Type) -> Type {
        let mut value_type = self.with_lengths(specified, &declarator.lengths);
        for &argument in declarator.hints.iter().flat_map(|hint| &hint.arguments) {
            self.expression(argument);
        }
        let mut value = None;
        if let Some(initialiser) = declarator.initialiser {
            self.value_of(initialiser, &value_type);
            value_type = value_type.completed_by(self.semantics.type_of(initialiser));
            if self.syntax.has_qualifier(&self.syntax[id], "const") {
                let numbers = self.semantics.numbers_in(&value_type);
                value = self
                    .fold(initialiser)
                    .filter(|value| value.len() == numbers);
            }
        }
        let kind = SymbolKind::Variable {
            declaration: id,
            value,
        };
        let symbol = self.add_symbol(declarator.name(), kind, value_type.clone());
        // In `float x = x;` the second `x` is still an outer one.
        self.bring_into_scope(symbol, declarator.range.end);
        value_type
    }

    fn specified_type(&mut self, id: DeclarationId) -> Type {
        let declaration = &self.syntax[id];
        for value in declaration.layout_items().filter_map(|item| item.value) {
            self.expression(value);
        }
        let specifier = &declaration.specifier;
        let element = match (&specifier.body, specifier.name) {
            (TypeBody::None, Some(name)) => self.resolve_type(name),
            (TypeBody::None, None) => Type::Unknown,
            (TypeBody::Struct(fields), name) => {
                let symbol = self.struct_type(declaration, fields);
                if name.is_some() {
                    self.bring_into_scope(symbol, specifier.range.end);
                }
                Type::Struct(symbol)
            }
            // The members of a block with no instance name are globals.
            (TypeBody::InterfaceBlock(members), _) if declaration.declarators.is_empty() => {
                for &member in members {
                    self.variables(member);
                }
                Type::Unknown
            }
            (TypeBody::InterfaceBlock(members), _) => {
                Type::Struct(self.struct_type(declaration, members))
            }
        };
        self.with_lengths(element, &specifier.lengths)
    }

    fn struct_type(&mut self, declaration: &Declaration, members: &[DeclarationId]) -> SymbolId {
        let mut fields = Vec::new();
        let mut numbers = 0_usize;
        for &member in members {
            let specified = self.specified_type(member);
            for declarator in &self.syntax[member].declarators {
                let field_type = self.with_lengths(specified.clone(), &declarator.lengths);
                numbers = numbers.saturating_add(self.semantics.numbers_in(&field_type));
                let kind = SymbolKind::Field {
                    declaration: member,
                };
                fields.push(self.add_symbol(declarator.name(), kind, field_type));
                if let Some(stray) = declarator.initialiser {
                    self.expression(stray);
                }
            }
        }
        let specifier = &declaration.specifier;
        let token = specifier.name.unwrap_or(specifier.range.start);
        let own_type = Type::Struct(self.next_symbol());
        for &field in &fields {
            let key = (self.next_symbol(), self.text(self.semantics[field].token));
            self.fields.entry(key).or_insert(field);
        }
        let symbol = self.add_symbol(token, SymbolKind::Struct { fields, numbers }, own_type);
        if specifier.name.is_none() {
            self.semantics.meanings[token] = Meaning::None;
        }
        symbol
    }

    fn with_lengths(&mut self, element: Type, lengths: &[ArrayLength]) -> Type {
        for value in lengths.iter().filter_map(|length| length.value) {
            self.expression(value);
        }
        self.array_type(element, lengths)
    }

    /// Gives `element` with `lengths`, which have been checked. The first is the outermost.
    pub(super) fn array_type(&mut self, element: Type, lengths: &[ArrayLength]) -> Type {
        if lengths.len() > MOST_DIMENSIONS {
            return Type::Unknown;
        }
        lengths.iter().rev().fold(element, |element, length| {
            let value = length.value.and_then(|value| self.fold(value));
            let count = match value.as_deref() {
                Some(&[count]) if count >= 1.0 => Some(count as usize),
                _ => None,
            };
            element.array(count)
        })
    }

    fn fold(&mut self, expression: ExpressionId) -> Option<Constant> {
        fold::evaluate(self.syntax, &self.semantics, expression, &mut self.budget)
    }

    /// Declares and checks a function, which ends before the token `end`.
    pub(super) fn function(&mut self, function: &Function, end: usize) {
        let result = self.specified_type(function.result);
        let earlier = self.symbols_named(self.text(function.name)).to_vec();
        let mut symbol = None;
        self.scoped(end, |checker| {
            let declared = function.parameters.iter();
            let parameters = declared.map(|&id| checker.variables(id)).collect();
            symbol = checker.function_symbol(function, &earlier, parameters, &result);
            let outer = checker.result.replace(result);
            if let Some(body) = function.body {
                checker.statement(body);
            }
            checker.result = outer;
        });
        // GLSL has no recursion, so a function need not be in scope in its own body.
        if let Some(symbol) = symbol {
            self.bring_into_scope(symbol, end);
        }
    }

    /// Makes a new symbol for `function`, unless it shares that of a prototype among `earlier`.
    fn function_symbol(
        &mut self,
        function: &Function,
        earlier: &[SymbolId],
        parameters: Vec<Type>,
        result: &Type,
    ) -> Option<SymbolId> {
        for &id in earlier {
            if let SymbolKind::Function {
                parameters: declared,
                body,
                ..
            } = &mut self.semantics[id].kind
                && *declared == parameters
            {
                *body = body.or(function.body);
                self.semantics.meanings[function.name] = Meaning::Declares(id);
                return None;
            }
        }
        let kind = SymbolKind::Function {
            parameters,
            declarations: function.parameters.clone(),
            body: function.body,
        };
        Some(self.add_symbol(function.name, kind, result.clone()))
    }
}
