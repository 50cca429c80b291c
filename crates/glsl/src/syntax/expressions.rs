//! The rules for expressions. Only brackets recurse: chains of operators are read in loops.

use super::nodes::{Expected, Expression, ExpressionId, ExpressionKind, Syntax};
use super::operator::{BinaryOperator, UnaryOperator};
use super::parser::Parser;
use crate::grammar::Grammar;
use crate::token::{Token, TokenKind};
use crate::types::Type;

/// Reads `tokens` as one expression, or as a list in braces.
pub fn parse_expression(tokens: Vec<Token>, grammar: Grammar) -> (Syntax, ExpressionId) {
    let mut parser = Parser::new(&tokens, grammar);
    let whole = parser.initialiser();
    if !parser.is_at_end() {
        parser.error(Expected::Operator);
    }
    let nodes = parser.nodes;
    (Syntax { tokens, ..nodes }, whole)
}

/// A `Start` is where an expression begins, among the tokens and among the nodes.
#[derive(Clone, Copy)]
struct Start {
    token: usize,
    part: ExpressionId,
}

/// An `Unfinished` is the part of an assignment or a conditional that comes before its last operand.
enum Unfinished {
    Assignment(Option<BinaryOperator>, ExpressionId),
    Conditional(ExpressionId, ExpressionId),
}

impl Parser<'_> {
    /// Says whether the next token can begin an expression.
    pub(super) fn starts_expression(&self) -> bool {
        let is_number = |token: &Token| token.kind == TokenKind::Number;
        self.is_name(self.at)
            || self.peek() == "("
            || UnaryOperator::spelled(self.peek()).is_some()
            || self.tokens.get(self.at).is_some_and(is_number)
    }

    /// Reads an expression that may hold the comma operator.
    pub(super) fn expression(&mut self) -> ExpressionId {
        let start = self.start();
        let mut left = self.assignment();
        while self.take(",") {
            let right = self.assignment();
            left = self.finish(start, ExpressionKind::Comma(left, right));
        }
        left
    }

    /// Reads what follows the `=` of a declarator.
    pub(super) fn initialiser(&mut self) -> ExpressionId {
        if self.peek() != "{" {
            return self.assignment();
        }
        let start = self.start();
        let list = self.nested(Self::list);
        self.finish(start, list.unwrap_or(ExpressionKind::Error))
    }

    /// Reads an expression with no comma outside its brackets.
    pub(super) fn assignment(&mut self) -> ExpressionId {
        let start = self.start();
        self.nested(Self::right_to_left_chain)
            .unwrap_or_else(|| self.finish(start, ExpressionKind::Error))
    }

    /// Reads the arguments of a call, with their brackets.
    pub(super) fn arguments(&mut self) -> Vec<ExpressionId> {
        self.expect("(");
        self.list_to_bracket(Self::assignment)
    }

    fn start(&self) -> Start {
        Start {
            token: self.at,
            part: ExpressionId(self.nodes.expressions.len() as u32),
        }
    }

    /// Adds the expression that runs from `start` to here.
    fn finish(&mut self, start: Start, kind: ExpressionKind) -> ExpressionId {
        let id = self.start().part;
        self.nodes.expressions.push(Expression {
            kind,
            range: start.token..self.at,
            first_part: start.part,
        });
        id
    }

    /// Reads a chain such as `a = b += c ? d : e`.
    fn right_to_left_chain(&mut self) -> ExpressionId {
        let mut waiting = Vec::new();
        let mut last = loop {
            let start = self.start();
            let operand = self.left_to_right_chain();
            let operator = BinaryOperator::of_assignment(self.peek());
            if self.take("?") {
                let when_true = self.expression();
                self.expect(":");
                waiting.push((start, Unfinished::Conditional(operand, when_true)));
            } else if operator.is_some() || self.peek() == "=" {
                self.at += 1;
                waiting.push((start, Unfinished::Assignment(operator, operand)));
            } else {
                break operand;
            }
        };
        while let Some((start, unfinished)) = waiting.pop() {
            let kind = match unfinished {
                Unfinished::Assignment(operator, target) => ExpressionKind::Assignment {
                    operator,
                    target,
                    value: last,
                },
                Unfinished::Conditional(condition, when_true) => ExpressionKind::Conditional {
                    condition,
                    when_true,
                    when_false: last,
                },
            };
            last = self.finish(start, kind);
        }
        last
    }

    /// Reads a chain such as `a + b * c - d`. An operator waits until one comes that binds no more tightly.
    fn left_to_right_chain(&mut self) -> ExpressionId {
        let mut waiting: Vec<(Start, ExpressionId, BinaryOperator)> = Vec::new();
        loop {
            let mut start = self.start();
            let mut right = self.prefixed();
            let next = BinaryOperator::spelled(self.peek());
            let precedence = next.map_or(0, BinaryOperator::precedence);
            while let Some((earlier, left, operator)) =
                waiting.pop_if(|(.., operator)| operator.precedence() >= precedence)
            {
                start = earlier;
                right = self.finish(start, ExpressionKind::Binary(operator, left, right));
            }
            let Some(operator) = next else { return right };
            self.at += 1;
            waiting.push((start, right, operator));
        }
    }

    fn prefixed(&mut self) -> ExpressionId {
        let mut waiting = Vec::new();
        while let Some(operator) = UnaryOperator::spelled(self.peek()) {
            waiting.push((self.start(), operator));
            self.at += 1;
        }
        let mut operand = self.postfixed();
        while let Some((start, operator)) = waiting.pop() {
            operand = self.finish(start, ExpressionKind::Prefix(operator, operand));
        }
        operand
    }

    fn postfixed(&mut self) -> ExpressionId {
        let start = self.start();
        let kind = self.primary();
        let mut base = self.finish(start, kind);
        while let Some(kind) = self.postfix(base) {
            base = self.finish(start, kind);
        }
        base
    }

    fn postfix(&mut self, base: ExpressionId) -> Option<ExpressionKind> {
        if self.take("[") {
            let index = self.expression();
            self.expect("]");
            return Some(ExpressionKind::Index(base, index));
        }
        if self.take(".") {
            return Some(self.selection(base));
        }
        let operator = UnaryOperator::spelled(self.peek()).filter(|next| next.assigns())?;
        self.at += 1;
        Some(ExpressionKind::Postfix(operator, base))
    }

    /// Reads what follows a dot. In half-typed code, the field's last token is the dot itself.
    fn selection(&mut self, base: ExpressionId) -> ExpressionKind {
        if self.peek() == "length" && self.text(self.at + 1) == "(" {
            self.at += 2;
            self.expect(")");
            return ExpressionKind::Length(base);
        }
        if self.has_run_into_declaration() {
            self.error(Expected::Name);
        } else {
            self.name();
        }
        ExpressionKind::Field(base)
    }

    fn primary(&mut self) -> ExpressionKind {
        let is_literal = |token: &Token| {
            matches!(token.kind, TokenKind::Number | TokenKind::Quoted)
                || token.is_any(&["true", "false"])
        };
        if self.tokens.get(self.at).is_some_and(is_literal) {
            self.at += 1;
            return ExpressionKind::Literal;
        }
        if self.take("(") {
            let inner = self.expression();
            self.expect(")");
            return ExpressionKind::Parenthesised(inner);
        }
        if self.peek() == "{" && self.grammar == Grammar::Gdshader {
            return self.list();
        }
        if !self.is_name(self.at) || self.has_run_into_declaration() {
            self.error(Expected::Expression);
            return ExpressionKind::Error;
        }
        self.at += 1;
        if self.peek() == "(" {
            ExpressionKind::Call(self.arguments())
        } else if self.text(self.after_lengths(self.at)) == "(" {
            let lengths = self.array_lengths();
            ExpressionKind::ArrayConstructor(lengths.into(), self.arguments())
        } else {
            ExpressionKind::Name
        }
    }

    /// Reads `{a, b}`, perhaps with a comma after the last.
    fn list(&mut self) -> ExpressionKind {
        self.expect("{");
        let mut elements = vec![self.initialiser()];
        while self.take(",") && self.peek() != "}" {
            elements.push(self.initialiser());
        }
        self.expect("}");
        ExpressionKind::List(elements)
    }

    /// Says whether an unfinished line is followed by one such as `float x`, which must not be eaten.
    fn has_run_into_declaration(&self) -> bool {
        self.is_name(self.at + 1) && Type::builtin(self.peek()).is_some()
    }
}
