//! Checks statements, opening a scope wherever the language does.

use super::checker::Checker;
use crate::grammar::Grammar;
use crate::semantics::{ProblemKind, Semantics};
use crate::syntax::{Condition, ExpressionId, StatementId, StatementKind, Syntax};
use crate::types::Type;

/// Works out the names and types of a whole shader.
pub fn check(syntax: &Syntax, grammar: Grammar) -> Semantics {
    let mut checker = Checker::new(syntax, grammar);
    for &id in &syntax.top_level {
        if syntax[id].kind.is_executable() {
            checker.problem(syntax[id].range.start, ProblemKind::OutsideFunction);
        }
        checker.statement(id);
    }
    checker.semantics
}

/// Checks an expression that stands alone, with only GLSL's own names in scope.
pub fn check_expression(syntax: &Syntax, whole: ExpressionId, grammar: Grammar) -> Semantics {
    let mut checker = Checker::new(syntax, grammar);
    checker.expression(whole);
    checker.semantics
}

impl Checker<'_> {
    /// Checks one statement and all that it holds.
    pub(super) fn statement(&mut self, id: StatementId) {
        let statement = &self.syntax[id];
        let end = statement.range.end;
        match &statement.kind {
            StatementKind::Expression(expression) => self.expression(*expression),
            StatementKind::Declaration(declaration) => {
                self.variables(*declaration);
            }
            StatementKind::Function(function) => self.function(function, end),
            StatementKind::Block(statements) => self.scoped(end, |checker| {
                for &inner in statements {
                    checker.statement(inner);
                }
            }),
            StatementKind::If(branches, otherwise) => {
                for branch in branches {
                    self.value_of(branch.condition, &Type::BOOL);
                    self.body(branch.body);
                }
                if let Some(body) = otherwise {
                    self.body(*body);
                }
            }
            StatementKind::For {
                start,
                condition,
                step,
                body,
            } => self.scoped(end, |checker| {
                checker.statement(*start);
                if let Some(condition) = condition {
                    checker.condition(*condition);
                }
                if let Some(step) = step {
                    checker.expression(*step);
                }
                checker.statement(*body);
            }),
            StatementKind::While(condition, body) => self.scoped(end, |checker| {
                checker.condition(*condition);
                checker.statement(*body);
            }),
            StatementKind::DoWhile(body, condition) => {
                self.body(*body);
                self.value_of(*condition, &Type::BOOL);
            }
            StatementKind::Switch(value, body) => {
                self.expression(*value);
                let inner = self.semantics.type_of(*value).clone();
                let outer = std::mem::replace(&mut self.switch_type, inner);
                self.body(*body);
                self.switch_type = outer;
            }
            StatementKind::Case(Some(value)) => self.value_of(*value, &self.switch_type.clone()),
            StatementKind::Return(Some(value)) => {
                self.value_of(*value, &self.result.clone().unwrap_or_default());
            }
            StatementKind::Error => self.resolve_loose_words(statement.range.clone()),
            StatementKind::Qualification if self.text(statement.range.start) == "invariant" => {
                self.resolve_loose_words(statement.range.start + 1..end);
            }
            StatementKind::Empty
            | StatementKind::Precision
            | StatementKind::Qualification
            | StatementKind::Setting
            | StatementKind::Case(None)
            | StatementKind::Return(None)
            | StatementKind::Break
            | StatementKind::Continue
            | StatementKind::Discard => {}
        }
    }

    /// A branch has a scope of its own even without braces.
    fn body(&mut self, id: StatementId) {
        self.scoped(self.syntax[id].range.end, |checker| checker.statement(id));
    }

    fn condition(&mut self, condition: Condition) {
        match condition {
            Condition::Expression(expression) => self.value_of(expression, &Type::BOOL),
            Condition::Declaration(declaration) => {
                self.variables(declaration);
            }
        }
    }
}
