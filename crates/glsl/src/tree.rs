//! The typed syntax tree, and the questions that passes ask of it.

use std::ops::{Index, Range};

use super::check::{check, check_expression};
use super::fold::{self, FoldBudget};
use super::grammar::Grammar;
use super::semantics::{Constant, Meaning, Problem, Semantics, Symbol, SymbolKind};
use super::shape::Scalar;
use super::syntax::{
    self, Declaration, DeclarationId, Declarator, Expected, Expression, ExpressionId, Function,
    LayoutItem, Statement, StatementId, StatementKind, Syntax, SyntaxError, TypeBody,
};
use super::token::Token;
use super::types::{SymbolId, Type};

/// A `Tree` is parsed and checked code.
///
/// Any tokens make a tree, and the tree keeps them all. So code that the parser or the checker
/// cannot follow still reaches the compiler, which has the last word on it.
#[derive(Debug)]
pub struct Tree {
    grammar: Grammar,
    syntax: Syntax,
    semantics: Semantics,
}

/// A `Global` is one variable that is declared outside any function.
#[derive(Clone, Copy)]
pub struct Global<'a> {
    /// This is the whole declaration, with its semicolon.
    pub statement: &'a Statement,
    pub declaration: &'a Declaration,
    pub declarator: &'a Declarator,
    pub symbol: SymbolId,
}

/// An `InterfaceBlock` is a global such as `uniform Params { float heat; } params;`.
pub struct InterfaceBlock<'a> {
    pub statement: &'a Statement,
    pub declaration: &'a Declaration,
    pub members: &'a [DeclarationId],
}

impl Tree {
    /// Parses and checks a whole shader.
    pub fn parse(tokens: Vec<Token>, grammar: Grammar) -> Self {
        let syntax = syntax::parse(tokens, grammar);
        let semantics = check(&syntax, grammar);
        Self {
            grammar,
            syntax,
            semantics,
        }
    }

    /// Reads `tokens` as one expression or list, if they are that. Only GLSL's own names are in scope.
    pub fn parse_expression(tokens: Vec<Token>) -> Option<(Self, ExpressionId)> {
        let grammar = Grammar::Desktop;
        let (syntax, whole) = syntax::parse_expression(tokens, grammar);
        if !syntax.errors.is_empty() {
            return None;
        }
        let semantics = check_expression(&syntax, whole, grammar);
        let tree = Self {
            grammar,
            syntax,
            semantics,
        };
        Some((tree, whole))
    }

    /// Gives the grammar that the code was read by.
    pub fn grammar(&self) -> Grammar {
        self.grammar
    }

    /// Gives the nodes, without their names and types.
    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    /// Gives all the tokens, which the nodes' ranges index.
    pub fn tokens(&self) -> &[Token] {
        &self.syntax.tokens
    }

    /// Gives the token at `index`.
    pub fn token(&self, index: usize) -> &Token {
        &self.syntax.tokens[index]
    }

    /// Gives what the checker found wrong.
    pub fn problems(&self) -> &[Problem] {
        &self.semantics.problems
    }

    /// Says whether neither the parser nor the checker found fault.
    pub fn is_accepted(&self) -> bool {
        self.syntax.errors.is_empty() && self.semantics.problems.is_empty()
    }

    /// Gives the first thing that did not parse in `statement`, or is missing at its end.
    pub fn syntax_error_in(&self, statement: &Statement) -> Option<SyntaxError> {
        let range = &statement.range;
        let errors = &self.syntax.errors;
        let error = *errors.get(errors.partition_point(|error| error.token <= range.start))?;
        let is_missing_end = error.token == range.end && error.expected != Expected::Statement;
        (error.token < range.end || is_missing_end).then_some(error)
    }

    /// Gives the statements outside any function, and the functions.
    pub fn top_level(&self) -> impl DoubleEndedIterator<Item = &Statement> {
        self.syntax.top_level.iter().map(|&id| &self[id])
    }

    /// Gives the functions and prototypes, each with the statement that it is.
    pub fn functions(&self) -> impl Iterator<Item = (&Statement, &Function)> {
        self.top_level()
            .filter_map(|statement| match &statement.kind {
                StatementKind::Function(function) => Some((statement, function)),
                _ => None,
            })
    }

    /// Gives the first function called `name` that has a body.
    pub fn definition(&self, name: &str) -> Option<&Function> {
        let mut functions = self.functions().map(|(_, function)| function);
        functions.find(|function| function.body.is_some() && self.token(function.name).is(name))
    }

    /// Gives the declarations outside any function, each with the statement that it is.
    pub fn global_declarations(&self) -> impl Iterator<Item = (&Statement, &Declaration)> {
        self.top_level()
            .filter_map(|statement| match statement.kind {
                StatementKind::Declaration(id) => Some((statement, &self[id])),
                _ => None,
            })
    }

    /// Gives each variable that is declared outside any function.
    pub fn globals(&self) -> impl Iterator<Item = Global<'_>> {
        let declarations = self.global_declarations();
        declarations.flat_map(move |(statement, declaration)| {
            let declarators = declaration.declarators.iter();
            declarators.filter_map(move |declarator| {
                Some(Global {
                    statement,
                    declaration,
                    declarator,
                    symbol: self.meaning(declarator.name()).symbol()?,
                })
            })
        })
    }

    /// Gives the tokens of those qualifiers of `declaration` that are among `words`.
    pub fn keywords(
        &self,
        declaration: &Declaration,
        words: &[&str],
    ) -> impl Iterator<Item = usize> {
        let keywords = declaration.keywords.iter().copied();
        keywords.filter(|&keyword| self.token(keyword).is_any(words))
    }

    /// Gives each well-formed interface block that has `qualifier`, with its statement and its members.
    pub fn interface_blocks(&self, qualifier: &str) -> impl Iterator<Item = InterfaceBlock<'_>> {
        let declarations = self.global_declarations();
        declarations.filter_map(move |(statement, declaration)| {
            let TypeBody::InterfaceBlock(members) = &declaration.specifier.body else {
                return None;
            };
            let is_whole = self.syntax_error_in(statement).is_none();
            (is_whole && self.has_qualifier(declaration, qualifier)).then_some(InterfaceBlock {
                statement,
                declaration,
                members,
            })
        })
    }

    /// Gives the symbols that the member declarations of a block or a struct declare.
    pub fn member_symbols(&self, members: &[DeclarationId]) -> impl Iterator<Item = SymbolId> {
        let declarators = members.iter().flat_map(|&id| &self[id].declarators);
        declarators.filter_map(|declarator| self.meaning(declarator.name()).symbol())
    }

    /// Says whether `declaration` has the one-word `qualifier`.
    pub fn has_qualifier(&self, declaration: &Declaration, qualifier: &str) -> bool {
        self.syntax.has_qualifier(declaration, qualifier)
    }

    /// Finds the item called `name` in a declaration's layouts. Of several, the last counts.
    pub fn layout_item<'a>(
        &self,
        declaration: &'a Declaration,
        name: &str,
    ) -> Option<&'a LayoutItem> {
        let mut items = declaration.layout_items();
        items.rfind(|item| self.token(item.range.start).is(name))
    }

    /// Gives the number in a declaration's `layout(location = ...)`.
    pub fn location(&self, declaration: &Declaration) -> Option<usize> {
        let value = self.layout_item(declaration, "location")?.value?;
        Some(*self.value(value)?.first()? as usize)
    }

    /// Gives the name of a declaration's type as it is written, without any array's brackets.
    pub fn type_name(&self, declaration: &Declaration) -> &str {
        let name = declaration.specifier.name;
        name.map_or("struct", |name| &self.token(name).text)
    }

    /// Gives what the token with this index stands for.
    pub fn meaning(&self, token: usize) -> Meaning {
        self.semantics.meanings[token]
    }

    /// Gives each word that means something, with its index.
    pub fn words(&self) -> impl Iterator<Item = (usize, &Token, Meaning)> {
        let meanings = self.semantics.meanings.iter().copied().enumerate();
        meanings
            .filter(|(_, meaning)| *meaning != Meaning::None)
            .map(|(index, meaning)| (index, self.token(index), meaning))
    }

    /// Gives the words that the code uses without declaring them: GLSL's own, and a host's.
    pub fn undeclared_words(&self) -> impl Iterator<Item = &Token> {
        let words = self.words();
        words.filter_map(|(_, token, meaning)| meaning.symbol().is_none().then_some(token))
    }

    /// Says whether the code uses `name` without declaring it.
    pub fn uses_undeclared(&self, name: &str) -> bool {
        self.undeclared_words().any(|word| word.is(name))
    }

    /// Gives everything that the shader declares, in any scope.
    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        (0..).map(SymbolId).zip(&self.semantics.symbols)
    }

    /// Gives the variables, functions and structs called `name`, in any scope.
    pub fn symbols_named(&self, name: &str) -> &[SymbolId] {
        self.semantics.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// Gives the first variable, function or struct of the outermost scope that is called `name`.
    pub fn global(&self, name: &str) -> Option<SymbolId> {
        let mut named = self.symbols_named(name).iter().copied();
        named.find(|&id| self[id].is_global)
    }

    /// Gives what `name` would refer to if it stood before the token `at`.
    pub fn lookup(&self, name: &str, at: usize) -> Option<SymbolId> {
        let named = self.symbols_named(name).iter().copied();
        named
            .filter(|&id| self[id].scope.contains(&at))
            .max_by_key(|&id| self[id].scope.start)
    }

    /// Gives where a variable or a field is declared.
    pub fn declaration_of(&self, symbol: SymbolId) -> Option<(&Declaration, &Declarator)> {
        let (SymbolKind::Variable { declaration, .. } | SymbolKind::Field { declaration }) =
            self[symbol].kind
        else {
            return None;
        };
        let declarators = &self[declaration].declarators;
        let found = declarators.binary_search_by_key(&self[symbol].token, Declarator::name);
        Some((&self[declaration], &declarators[found.ok()?]))
    }

    /// Says whether `symbol` is a variable that is declared with `qualifier`.
    pub fn is_qualified(&self, symbol: SymbolId, qualifier: &str) -> bool {
        self.declaration_of(symbol)
            .is_some_and(|(declaration, _)| self.has_qualifier(declaration, qualifier))
    }

    /// Gives the shader's own functions that the tokens of `range` call, once for each call.
    pub fn callees(&self, range: Range<usize>) -> impl Iterator<Item = SymbolId> {
        range.filter_map(|token| match self.meaning(token) {
            Meaning::Refers(symbol) if self[symbol].is_function() => Some(symbol),
            _ => None,
        })
    }

    /// Gives, for each call among the tokens of `range`, the shader's own symbols that it may mean.
    /// There are several only while a host's name among its arguments has no type.
    pub fn possible_callees(&self, range: Range<usize>) -> impl Iterator<Item = &[SymbolId]> {
        range.filter_map(|token| {
            let named = || self.symbols_named(&self.token(token).text);
            match self.meaning(token) {
                Meaning::Refers(_) | Meaning::BuiltinFunction
                    if self.semantics.uncertain_calls.contains(&token) =>
                {
                    Some(named())
                }
                Meaning::Refers(symbol) if self[symbol].is_function() => {
                    let position = named().iter().position(|&each| each == symbol)?;
                    Some(&named()[position..=position])
                }
                _ => None,
            }
        })
    }

    /// Gives the tokens of a function's body. A function that is only declared has none.
    pub fn body(&self, function: SymbolId) -> Range<usize> {
        match self[function].kind {
            SymbolKind::Function {
                body: Some(body), ..
            } => self[body].range.clone(),
            _ => 0..0,
        }
    }

    /// Gives the declarations of a function's parameters. Anything else has none.
    pub fn parameters(&self, function: SymbolId) -> &[DeclarationId] {
        match &self[function].kind {
            SymbolKind::Function { declarations, .. } => declarations,
            _ => &[],
        }
    }

    /// Gives the code that declares a variable called `name`, if one can hold a value of `value_type`.
    pub fn declare(&self, value_type: &Type, name: &str) -> Option<String> {
        let mut element = value_type;
        while let Type::Array(inner, _) = element {
            element = inner;
        }
        let type_name = match element {
            Type::Numeric(shape) => shape.to_string(),
            Type::Struct(id) if self[*id].is_global => self[*id].name.to_string(),
            _ => return None,
        };
        Some(format!("{type_name} {name}{}", value_type.brackets()?))
    }

    /// Gives the type of `expression`, before any conversion.
    pub fn type_of(&self, expression: ExpressionId) -> &Type {
        self.semantics.type_of(expression)
    }

    /// Gives what the language turns the numbers of `expression` into, unasked.
    pub fn conversion(&self, expression: ExpressionId) -> Option<Scalar> {
        self.semantics.typings[expression.index()].converted_to
    }

    /// Counts the numbers that a value of this type holds.
    pub fn numbers_in(&self, value_type: &Type) -> usize {
        self.semantics.numbers_in(value_type)
    }

    /// Gives the value of a constant expression, if it can be worked out and is finite.
    pub fn value(&self, expression: ExpressionId) -> Option<Constant> {
        let mut budget = FoldBudget::for_tokens(self[expression].range.len());
        fold::evaluate(&self.syntax, &self.semantics, expression, &mut budget)
            .filter(|value| value.iter().all(|number| number.is_finite()))
    }
}

macro_rules! index_tree_by {
    ($id:ty, $node:ty, $part:ident) => {
        impl Index<$id> for Tree {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$part[id]
            }
        }
    };
}

index_tree_by!(ExpressionId, Expression, syntax);
index_tree_by!(StatementId, Statement, syntax);
index_tree_by!(DeclarationId, Declaration, syntax);
index_tree_by!(SymbolId, Symbol, semantics);
