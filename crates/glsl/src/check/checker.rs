//! The checker's state: the scopes that are open, and the names in them.

use std::collections::HashMap;
use std::ops::Range;

use crate::builtins;
use crate::fold::FoldBudget;
use crate::grammar::Grammar;
use crate::semantics::{Meaning, Problem, ProblemKind, Semantics, Symbol, SymbolKind, Typing};
use crate::syntax::Syntax;
use crate::types::{SymbolId, Type};

/// A `Checker` walks the syntax once, and fills in its `Semantics`.
pub(super) struct Checker<'a> {
    pub syntax: &'a Syntax,
    pub grammar: Grammar,
    pub semantics: Semantics,
    pub budget: FoldBudget,
    /// This is what the function that is being checked returns.
    pub result: Option<Type>,
    /// This is the type that the innermost `switch` is on.
    pub switch_type: Type,
    /// A field is found by its struct and its name.
    pub fields: HashMap<(SymbolId, &'a str), SymbolId>,
    /// Each name has its symbols that are in scope, with the innermost last.
    in_scope: HashMap<&'a str, Vec<SymbolId>>,
    /// These are the symbols of all the open scopes, in the order of their declarations.
    declared: Vec<SymbolId>,
    depth: usize,
}

impl<'a> Checker<'a> {
    /// Starts in the global scope, with nothing declared.
    pub fn new(syntax: &'a Syntax, grammar: Grammar) -> Self {
        let semantics = Semantics {
            meanings: vec![Meaning::None; syntax.tokens.len()],
            typings: vec![Typing::default(); syntax.expressions.len()],
            ..Semantics::default()
        };
        Self {
            syntax,
            grammar,
            semantics,
            budget: FoldBudget::for_tokens(syntax.tokens.len()),
            result: None,
            switch_type: Type::Unknown,
            fields: HashMap::new(),
            in_scope: HashMap::new(),
            declared: Vec::new(),
            depth: 0,
        }
    }

    /// Gives the text of the token with this index.
    pub fn text(&self, token: usize) -> &'a str {
        &self.syntax.tokens[token].text
    }

    /// Notes a problem at `token`.
    pub fn problem(&mut self, token: usize, kind: ProblemKind) {
        self.semantics.problems.push(Problem { token, kind });
    }

    /// Runs `check` in a new scope, which ends before the token `end`.
    pub fn scoped(&mut self, end: usize, check: impl FnOnce(&mut Self)) {
        let outer = self.declared.len();
        self.depth += 1;
        check(self);
        self.depth -= 1;
        for id in self.declared.split_off(outer) {
            self.semantics[id].scope.end = end;
            if let Some(same_name) = self.in_scope.get_mut(self.semantics[id].name.as_str()) {
                same_name.pop();
            }
        }
    }

    /// Adds a symbol that no bare name reaches, such as a field.
    pub fn add_symbol(&mut self, token: usize, kind: SymbolKind, value_type: Type) -> SymbolId {
        let id = self.next_symbol();
        self.semantics.symbols.push(Symbol {
            name: self.syntax.tokens[token].text.clone(),
            token,
            kind,
            value_type,
            is_global: false,
            scope: 0..0,
        });
        self.semantics.meanings[token] = Meaning::Declares(id);
        id
    }

    /// Gives the id that the next symbol will get.
    pub fn next_symbol(&self) -> SymbolId {
        SymbolId(self.semantics.symbols.len() as u32)
    }

    /// Puts a symbol into the innermost scope, from the token `start` on.
    pub fn bring_into_scope(&mut self, id: SymbolId, start: usize) {
        let symbol = &mut self.semantics[id];
        symbol.is_global = self.depth == 0;
        symbol.scope = start..usize::MAX;
        let name = &self.syntax.tokens[symbol.token].text;
        let everywhere = self.semantics.by_name.entry(name.clone());
        everywhere.or_default().push(id);
        self.in_scope.entry(name).or_default().push(id);
        self.declared.push(id);
    }

    /// Gives the symbols in scope that are called `name`. The innermost is last.
    pub fn symbols_named(&self, name: &str) -> &[SymbolId] {
        self.in_scope.get(name).map_or(&[], Vec::as_slice)
    }

    /// Gives the word at `token` the meaning that it has as a value, and gives that value's type.
    pub fn resolve_value(&mut self, token: usize) -> Type {
        let name = self.text(token);
        let mut nearest_first = self.symbols_named(name).iter().rev().copied();
        let nearest = match self.grammar {
            Grammar::Gdshader => nearest_first.find(|&id| !self.semantics[id].is_function()),
            Grammar::Es | Grammar::Desktop => nearest_first.next(),
        };
        if let Some(id) = nearest {
            self.semantics.meanings[token] = Meaning::Refers(id);
            return self.semantics[id].value_type.clone();
        }
        if let Some(value_type) = builtins::variable_type(name) {
            self.semantics.meanings[token] = Meaning::BuiltinVariable;
            return value_type;
        }
        self.undeclared(token);
        Type::Unknown
    }

    /// Gives the word at `token` the meaning that it has as a type.
    pub fn resolve_type(&mut self, token: usize) -> Type {
        let name = self.text(token);
        if let Some(&id) = self.symbols_named(name).last() {
            self.semantics.meanings[token] = Meaning::Refers(id);
            if matches!(self.semantics[id].kind, SymbolKind::Struct { .. }) {
                return Type::Struct(id);
            }
            self.problem(token, ProblemKind::NotAType);
        } else if let Some(builtin) = Type::builtin(name) {
            self.semantics.meanings[token] = Meaning::BuiltinType;
            return builtin;
        } else {
            self.undeclared(token);
        }
        Type::Unknown
    }

    /// Notes that nothing declares the word at `token`.
    pub fn undeclared(&mut self, token: usize) {
        self.semantics.meanings[token] = Meaning::Free;
        // Drivers and extensions have more of these than any table.
        if !self.text(token).starts_with("gl_") {
            self.problem(token, ProblemKind::Undeclared);
        }
    }

    /// Resolves the words of tokens that did not parse, so that renaming still reaches them.
    pub fn resolve_loose_words(&mut self, range: Range<usize>) {
        for token in range {
            let is_selected = token > 0 && self.text(token - 1) == ".";
            if !self.syntax.tokens[token].is_word() || is_selected {
                continue;
            }
            let name = self.text(token);
            self.semantics.meanings[token] = match self.symbols_named(name).last() {
                Some(&id) => Meaning::Refers(id),
                None if Type::builtin(name).is_some() => Meaning::BuiltinType,
                None if builtins::variable_type(name).is_some() => Meaning::BuiltinVariable,
                None if builtins::is_builtin_function(name) => Meaning::BuiltinFunction,
                None => Meaning::Free,
            };
        }
    }
}
