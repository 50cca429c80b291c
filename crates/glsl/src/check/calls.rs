//! Chooses among overloads, and checks constructors.

use super::checker::Checker;
use super::conversions::Fit;
use crate::builtins;
use crate::grammar::Grammar;
use crate::semantics::{Meaning, ProblemKind, SymbolKind};
use crate::shape::Shape;
use crate::syntax::{ArrayLength, ExpressionId};
use crate::types::{SymbolId, Type};

/// A cost is the worst fit among a call's arguments, and how many are not exact. The lowest is the best.
type ConversionCost = (Fit, usize);

/// An `Overload` is a function that a call's arguments can be given to.
struct Overload<'a> {
    cost: ConversionCost,
    meaning: Meaning,
    parameters: &'a [Type],
    result: &'a Type,
}

impl Checker<'_> {
    /// Gives the type of a call of the function or constructor at the token `name`.
    pub(super) fn call(&mut self, name: usize, arguments: &[ExpressionId]) -> Type {
        let text = self.text(name);
        let named = self.symbols_named(text);
        let is_variable = |id: &SymbolId| self.semantics[*id].is_variable();
        let is_hidden = named.last().is_some_and(is_variable);
        let nearest = named.iter().copied().rfind(|id| !is_variable(id));
        if is_hidden && self.grammar != Grammar::Gdshader {
            self.problem(name, ProblemKind::NotAFunction);
        }
        match nearest {
            Some(id) if !self.semantics[id].is_function() => {
                self.struct_constructor(name, id, arguments)
            }
            Some(_) => self.function_call(name, nearest, arguments),
            None => match Type::builtin(text) {
                Some(Type::Numeric(shape)) => self.numeric_constructor(name, shape, arguments),
                _ => self.function_call(name, None, arguments),
            },
        }
    }

    /// `own` is the shader's latest function of that name.
    fn function_call(
        &mut self,
        name: usize,
        own: Option<SymbolId>,
        arguments: &[ExpressionId],
    ) -> Type {
        let candidates = self.candidates(self.text(name), arguments);
        let Some(best) = candidates.iter().min_by_key(|candidate| candidate.cost) else {
            return self.no_overload(name, own);
        };
        // An argument of unknown type suits many overloads, which need not agree.
        let is_open = |&argument: &ExpressionId| *self.semantics.type_of(argument) == Type::Unknown;
        let is_rival =
            |other: &Overload<'_>| other.cost == best.cost && other.result != best.result;
        let has_open_argument = arguments.iter().any(is_open);
        let is_in_doubt = has_open_argument && candidates.iter().any(is_rival);
        let result = if is_in_doubt {
            Type::Unknown
        } else {
            best.result.clone()
        };
        let parameters = best.parameters.to_vec();
        self.semantics.meanings[name] = best.meaning;
        if has_open_argument {
            self.semantics.uncertain_calls.insert(name);
        }
        for (&argument, parameter) in arguments.iter().zip(&parameters) {
            self.convert(argument, parameter);
        }
        result
    }

    /// The shader's own come first, and so win over a built-in function that suits as well.
    fn candidates(&self, name: &str, arguments: &[ExpressionId]) -> Vec<Overload<'_>> {
        let own = self.symbols_named(name).iter().filter_map(|&id| {
            let symbol = &self.semantics[id];
            let SymbolKind::Function { parameters, .. } = &symbol.kind else {
                return None;
            };
            Some((Meaning::Refers(id), parameters, &symbol.value_type))
        });
        let builtin = builtins::signatures(name)
            .iter()
            .map(|each| (Meaning::BuiltinFunction, &each.parameters, &each.result));
        let candidates = own
            .chain(builtin)
            .filter_map(|(meaning, parameters, result)| {
                Some(Overload {
                    cost: self.cost(parameters, arguments)?,
                    meaning,
                    parameters,
                    result,
                })
            });
        candidates.collect()
    }

    fn cost(&self, parameters: &[Type], arguments: &[ExpressionId]) -> Option<ConversionCost> {
        if parameters.len() != arguments.len() {
            return None;
        }
        let mut worst = Fit::Exact;
        let mut inexact = 0;
        for (&argument, parameter) in arguments.iter().zip(parameters) {
            match self.fit(argument, parameter) {
                Fit::Exact => {}
                Fit::Impossible => return None,
                fit => {
                    worst = worst.max(fit);
                    inexact += 1;
                }
            }
        }
        Some((worst, inexact))
    }

    fn no_overload(&mut self, name: usize, own: Option<SymbolId>) -> Type {
        let text = self.text(name);
        let hiding = self.symbols_named(text).last().copied();
        self.semantics.meanings[name] = match (own, hiding) {
            (Some(id), _) => Meaning::Refers(id),
            _ if builtins::is_builtin_function(text) => Meaning::BuiltinFunction,
            (None, Some(id)) if self.grammar != Grammar::Gdshader => Meaning::Refers(id),
            (None, _) => {
                self.undeclared(name);
                return Type::Unknown;
            }
        };
        self.problem(name, ProblemKind::NoOverload);
        Type::Unknown
    }

    fn numeric_constructor(
        &mut self,
        name: usize,
        shape: Shape,
        arguments: &[ExpressionId],
    ) -> Type {
        self.semantics.meanings[name] = Meaning::BuiltinType;
        let given: Option<Vec<Shape>> = arguments
            .iter()
            .map(|&argument| self.semantics.type_of(argument).numeric())
            .collect();
        let is_right = match given.as_deref() {
            None => true,
            Some([]) => false,
            Some([only]) if only.count() == 1 || (only.columns > 1 && shape.columns > 1) => true,
            // The last argument may have numbers to spare, but must be needed.
            Some([earlier @ .., last]) => {
                let before: usize = earlier.iter().map(|each| each.count()).sum();
                before < shape.count() && shape.count() <= before + last.count()
            }
        };
        if !is_right {
            self.problem(name, ProblemKind::WrongArguments);
        }
        Type::Numeric(shape)
    }

    fn struct_constructor(
        &mut self,
        name: usize,
        id: SymbolId,
        arguments: &[ExpressionId],
    ) -> Type {
        self.semantics.meanings[name] = Meaning::Refers(id);
        if self.semantics[id].fields().len() != arguments.len() {
            self.problem(name, ProblemKind::WrongArguments);
        }
        for (index, &argument) in arguments.iter().enumerate() {
            if let Some(&field) = self.semantics[id].fields().get(index) {
                self.convert(argument, &self.semantics[field].value_type.clone());
            }
        }
        Type::Struct(id)
    }

    /// Gives the type of a call such as `float[2](a, b)`, and checks its arguments.
    pub(super) fn array_constructor(
        &mut self,
        name: usize,
        lengths: &[ArrayLength],
        arguments: &[ExpressionId],
    ) -> Type {
        let named = self.resolve_type(name);
        let Type::Array(element, length) = self.array_type(named, lengths) else {
            return Type::Unknown;
        };
        if length.is_some_and(|length| length != arguments.len()) {
            self.problem(name, ProblemKind::WrongArguments);
        }
        for &argument in arguments {
            self.convert(argument, &element);
        }
        Type::Array(element, Some(arguments.len()))
    }
}
