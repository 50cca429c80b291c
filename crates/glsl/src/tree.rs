//! The typed syntax tree, and the questions that passes ask of it.

use std::ops::{Index, Range};

use super::check::{check, check_expression};
use super::fold::{self, FoldBudget};
use super::grammar::Grammar;
use super::semantics::{Constant, Meaning, Problem, Semantics, Symbol, SymbolKind};
use super::shape::Scalar;
use super::syntax::{
    self, Declaration, DeclarationId, Declarator, Expected, Expression, ExpressionId, Function,
    LayoutItem, Statement, StatementId, StatementKind, Syntax, SyntaxError,
};
use super::token::Token;
use super::types::{SymbolId, Type};

/// Any tokens make a tree, and the tree keeps them all. So code that the parser or the checker
/// cannot follow still reaches the compiler, which has the last word on it.
#[derive(Debug)]
pub struct Tree {
    grammar: Grammar,
    syntax: Syntax,
    semantics: Semantics,
}

/// One variable that is declared outside any function.
#[derive(Clone, Copy)]
pub struct Global<'a> {
    /// The whole declaration, with its semicolon.
    pub statement: &'a Statement,
    pub declaration: &'a Declaration,
    pub declarator: &'a Declarator,
    pub symbol: SymbolId,
}

impl Tree {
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

    pub fn grammar(&self) -> Grammar {
        self.grammar
    }

    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    pub fn tokens(&self) -> &[Token] {
        &self.syntax.tokens
    }

    pub fn token(&self, index: usize) -> &Token {
        &self.syntax.tokens[index]
    }

    pub fn problems(&self) -> &[Problem] {
        &self.semantics.problems
    }

    /// Whether neither the parser nor the checker found fault.
    pub fn is_accepted(&self) -> bool {
        self.syntax.errors.is_empty() && self.semantics.problems.is_empty()
    }

    /// The first thing that did not parse in `statement`, or is missing at its end.
    pub fn syntax_error_in(&self, statement: &Statement) -> Option<SyntaxError> {
        let (range, errors) = (&statement.range, &self.syntax.errors);
        let error = *errors.get(errors.partition_point(|error| error.token <= range.start))?;
        let is_missing_end = error.token == range.end && error.expected != Expected::Statement;
        (error.token < range.end || is_missing_end).then_some(error)
    }

    pub fn top_level(&self) -> impl DoubleEndedIterator<Item = &Statement> {
        self.syntax.top_level.iter().map(|&id| &self[id])
    }

    /// The functions and prototypes, each with the statement that it is.
    pub fn functions(&self) -> impl Iterator<Item = (&Statement, &Function)> {
        self.top_level()
            .filter_map(|statement| match &statement.kind {
                StatementKind::Function(function) => Some((statement, function)),
                _ => None,
            })
    }

    /// The first function called `name` that has a body.
    pub fn definition(&self, name: &str) -> Option<&Function> {
        let mut functions = self.functions().map(|(_, function)| function);
        functions.find(|function| function.body.is_some() && self.token(function.name).is(name))
    }

    /// The declarations outside any function, each with the statement that it is.
    pub fn global_declarations(&self) -> impl Iterator<Item = (&Statement, &Declaration)> {
        self.top_level()
            .filter_map(|statement| match statement.kind {
                StatementKind::Declaration(id) => Some((statement, &self[id])),
                _ => None,
            })
    }

    pub fn globals(&self) -> impl Iterator<Item = Global<'_>> {
        self.global_declarations()
            .flat_map(move |(statement, declaration)| {
                declaration
                    .declarators
                    .iter()
                    .filter_map(move |declarator| {
                        Some(Global {
                            statement,
                            declaration,
                            declarator,
                            symbol: self.meaning(declarator.name()).symbol()?,
                        })
                    })
            })
    }

    pub fn has_qualifier(&self, declaration: &Declaration, qualifier: &str) -> bool {
        self.syntax.has_qualifier(declaration, qualifier)
    }

    /// This finds the item called `name` in a declaration's layouts. Of several, the last counts.
    pub fn layout_item<'a>(
        &self,
        declaration: &'a Declaration,
        name: &str,
    ) -> Option<&'a LayoutItem> {
        let mut items = declaration.layout_items();
        items.rfind(|item| self.token(item.range.start).is(name))
    }

    /// This gives the number in a declaration's `layout(location = ...)`.
    pub fn location(&self, declaration: &Declaration) -> Option<usize> {
        let value = self.layout_item(declaration, "location")?.value?;
        Some(*self.value(value)?.first()? as usize)
    }

    /// The name of a declaration's type as it is written, without any array's brackets.
    pub fn type_name(&self, declaration: &Declaration) -> &str {
        let name = declaration.specifier.name;
        name.map_or("struct", |name| &self.token(name).text)
    }

    pub fn meaning(&self, token: usize) -> Meaning {
        self.semantics.meanings[token]
    }

    /// Each word that means something, with its index.
    pub fn words(&self) -> impl Iterator<Item = (usize, &Token, Meaning)> {
        let meanings = self.semantics.meanings.iter().copied().enumerate();
        meanings
            .filter(|(_, meaning)| *meaning != Meaning::None)
            .map(|(index, meaning)| (index, self.token(index), meaning))
    }

    /// The words that the code uses without declaring them: GLSL's own, and a host's.
    pub fn undeclared_words(&self) -> impl Iterator<Item = &Token> {
        let words = self.words();
        words.filter_map(|(_, token, meaning)| meaning.symbol().is_none().then_some(token))
    }

    pub fn uses_undeclared(&self, name: &str) -> bool {
        self.undeclared_words().any(|word| word.is(name))
    }

    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        (0..).map(SymbolId).zip(&self.semantics.symbols)
    }

    /// The variables, functions and structs called `name`, in any scope.
    pub fn symbols_named(&self, name: &str) -> &[SymbolId] {
        self.semantics.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The first variable, function or struct of the outermost scope that is called `name`.
    pub fn global(&self, name: &str) -> Option<SymbolId> {
        let mut named = self.symbols_named(name).iter().copied();
        named.find(|&id| self[id].is_global)
    }

    /// What `name` would refer to if it stood before the token `at`.
    pub fn lookup(&self, name: &str, at: usize) -> Option<SymbolId> {
        let named = self.symbols_named(name).iter().copied();
        named
            .filter(|&id| self[id].scope.contains(&at))
            .max_by_key(|&id| self[id].scope.start)
    }

    /// Where a variable or a field is declared.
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

    /// Whether `symbol` is a variable that is declared with `qualifier`.
    pub fn is_qualified(&self, symbol: SymbolId, qualifier: &str) -> bool {
        self.declaration_of(symbol)
            .is_some_and(|(declaration, _)| self.has_qualifier(declaration, qualifier))
    }

    /// The shader's own functions that the tokens of `range` call, once for each call.
    pub fn callees(&self, range: Range<usize>) -> impl Iterator<Item = SymbolId> {
        range.filter_map(|token| match self.meaning(token) {
            Meaning::Refers(symbol) if self[symbol].is_function() => Some(symbol),
            _ => None,
        })
    }

    /// For each call among the tokens of `range`, the shader's own symbols that it may mean. There are
    /// several only while a host's name among its arguments has no type.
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

    /// The tokens of a function's body. A function that is only declared has none.
    pub fn body(&self, function: SymbolId) -> Range<usize> {
        match self[function].kind {
            SymbolKind::Function {
                body: Some(body), ..
            } => self[body].range.clone(),
            _ => 0..0,
        }
    }

    /// The declarations of a function's parameters. Anything else has none.
    pub fn parameters(&self, function: SymbolId) -> &[DeclarationId] {
        match &self[function].kind {
            SymbolKind::Function { declarations, .. } => declarations,
            _ => &[],
        }
    }

    /// The code that declares a variable called `name`, if one can hold a value of `value_type`.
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

    pub fn type_of(&self, expression: ExpressionId) -> &Type {
        self.semantics.type_of(expression)
    }

    /// What the language turns the numbers of `expression` into, unasked.
    pub fn conversion(&self, expression: ExpressionId) -> Option<Scalar> {
        self.semantics.typings[expression.index()].converted_to
    }

    pub fn numbers_in(&self, value_type: &Type) -> usize {
        self.semantics.numbers_in(value_type)
    }

    /// The value of a constant expression, if it can be worked out and is finite.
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
