//! `#if` and its kin, which decide what is active.

use super::condition;
use super::expand::ExpansionContext;
use super::fault::Fault;
use super::run::{Conditional, Preprocessor};
use crate::Span;
use crate::token::Token;

impl Preprocessor<'_> {
    /// Acts on the directive `name`, which opens, continues or closes a conditional.
    pub(super) fn conditional(
        &mut self,
        name: &Token,
        arguments: &[Token],
        span: Span,
    ) -> Result<(), Fault> {
        for word in arguments.iter().filter(|token| token.is_word()) {
            self.output.tested_names.insert(word.text.clone());
        }
        let mut conditional = if name.text.starts_with("if") {
            Conditional {
                span,
                is_active: false,
                is_settled: !self.is_active(),
                has_else: false,
            }
        } else {
            let unopened = || Fault::at(name, format!("`#{}` has no `#if`", name.text));
            self.conditionals.pop().ok_or_else(unopened)?
        };
        if name.is("endif") {
            return Ok(());
        }
        let outcome = if conditional.has_else && self.is_active() {
            let message = format!("`#{}` cannot follow `#else`", name.text);
            Err(Fault::at(name, message))
        } else if conditional.is_settled {
            Ok(false)
        } else {
            self.holds(name, arguments)
        };
        // A faulty one still counts as open, so that its `#endif` is no second fault.
        conditional.is_active = matches!(outcome, Ok(true));
        conditional.is_settled |= conditional.is_active;
        conditional.has_else = name.is("else");
        self.conditionals.push(conditional);
        outcome.map(drop)
    }

    fn holds(&mut self, name: &Token, arguments: &[Token]) -> Result<bool, Fault> {
        match (name.text.as_str(), arguments) {
            ("else", _) => Ok(true),
            (_, []) => {
                let message = format!("`#{}` needs something to test", name.text);
                Err(Fault::at(name, message))
            }
            ("ifdef", [tested, ..]) => Ok(self.output.macros.has(&tested.text)),
            ("ifndef", [tested, ..]) => Ok(!self.output.macros.has(&tested.text)),
            _ => condition::holds(
                self.expand(arguments.to_vec(), ExpansionContext::Condition)?,
                name,
                self.options.has_loose_conditions,
            ),
        }
    }
}
