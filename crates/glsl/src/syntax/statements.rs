//! The rules for statements.
//!
//! Any statement may stand at the top level, since a graph (`y = sin(x);`) has no function.

use super::nodes::{
    Branch, Condition, Expected, ExpressionId, Statement, StatementId, StatementKind, Syntax,
};
use super::parser::Parser;
use crate::grammar::Grammar;
use crate::token::Token;

/// Reads a whole shader. Every token ends up in some top-level statement.
pub fn parse(tokens: Vec<Token>, grammar: Grammar) -> Syntax {
    let mut parser = Parser::new(&tokens, grammar);
    let mut top_level = Vec::new();
    while !parser.is_at_end() {
        top_level.push(parser.listed_statement());
    }
    let nodes = parser.nodes;
    Syntax {
        tokens,
        top_level,
        ..nodes
    }
}

impl Parser<'_> {
    /// Reads one statement, which takes no token if none can start here.
    pub(super) fn statement(&mut self) -> StatementId {
        let start = self.at;
        let kind = self.nested(Self::statement_kind);
        self.add_statement(start, kind.unwrap_or(StatementKind::Error))
    }

    /// Reads a statement that takes at least one token, so that a loop over these ends.
    fn listed_statement(&mut self) -> StatementId {
        let start = self.at;
        let id = self.statement();
        if self.at > start {
            return id;
        }
        self.at += 1;
        while !self.is_at_end() && !self.is_place_to_resume() {
            self.at += 1;
        }
        self.nodes.statements.pop();
        self.add_statement(start, StatementKind::Error)
    }

    fn is_place_to_resume(&self) -> bool {
        let starts_statement = matches!(
            self.peek(),
            "{" | "}" | "if" | "for" | "while" | "do" | "switch" | "return"
        );
        starts_statement || self.text(self.at - 1) == ";" || self.starts_declaration()
    }

    fn add_statement(&mut self, start: usize, kind: StatementKind) -> StatementId {
        let range = start..self.at;
        self.nodes.statements.push(Statement { kind, range });
        StatementId(self.nodes.statements.len() as u32 - 1)
    }

    fn statement_kind(&mut self) -> StatementKind {
        let rule: fn(&mut Self) -> StatementKind = match self.peek() {
            ";" => |_| StatementKind::Empty,
            "{" => Self::block,
            "if" => Self::if_chain,
            "for" => Self::for_loop,
            "while" => Self::while_loop,
            "do" => Self::do_loop,
            "switch" => Self::switch,
            "case" if self.switches > 0 => Self::case,
            "default" => Self::default_case,
            "return" => Self::return_value,
            "break" => |parser| parser.ended(StatementKind::Break),
            "continue" => |parser| parser.ended(StatementKind::Continue),
            "discard" => |parser| parser.ended(StatementKind::Discard),
            "precision" if self.is_word(self.at + 1) => Self::precision,
            "shader_type" | "render_mode" | "stencil_mode" | "group_uniforms"
                if self.grammar == Grammar::Gdshader =>
            {
                Self::setting
            }
            _ => return self.declaration_or_expression(),
        };
        // Each rule starts after its keyword.
        self.at += 1;
        rule(self)
    }

    fn declaration_or_expression(&mut self) -> StatementKind {
        if self.starts_declaration() {
            self.declaration_statement()
        } else if self.starts_expression() {
            let expression = self.expression();
            self.ended(StatementKind::Expression(expression))
        } else {
            self.error(Expected::Statement);
            StatementKind::Error
        }
    }

    fn ended(&mut self, kind: StatementKind) -> StatementKind {
        self.expect(";");
        kind
    }

    fn block(&mut self) -> StatementKind {
        let mut statements = Vec::new();
        while !self.is_at_end() && self.peek() != "}" && !self.starts_function_definition() {
            statements.push(self.listed_statement());
        }
        self.expect("}");
        StatementKind::Block(statements)
    }

    fn if_chain(&mut self) -> StatementKind {
        let mut branches = Vec::new();
        loop {
            let condition = self.bracketed_expression();
            let body = self.statement();
            branches.push(Branch { condition, body });
            if !self.take("else") {
                return StatementKind::If(branches, None);
            }
            if !self.take("if") {
                return StatementKind::If(branches, Some(self.statement()));
            }
        }
    }

    fn for_loop(&mut self) -> StatementKind {
        self.expect("(");
        let start = self.statement();
        let condition = (self.peek() != ";").then(|| self.condition());
        self.expect(";");
        let step = (self.peek() != ")").then(|| self.expression());
        self.expect(")");
        StatementKind::For {
            start,
            condition,
            step,
            body: self.statement(),
        }
    }

    fn while_loop(&mut self) -> StatementKind {
        self.expect("(");
        let condition = self.condition();
        self.expect(")");
        StatementKind::While(condition, self.statement())
    }

    fn do_loop(&mut self) -> StatementKind {
        let body = self.statement();
        self.expect("while");
        let condition = self.bracketed_expression();
        self.ended(StatementKind::DoWhile(body, condition))
    }

    fn condition(&mut self) -> Condition {
        if self.starts_declaration() {
            Condition::Declaration(self.single_declaration())
        } else {
            Condition::Expression(self.expression())
        }
    }

    fn bracketed_expression(&mut self) -> ExpressionId {
        self.expect("(");
        let expression = self.expression();
        self.expect(")");
        expression
    }

    fn switch(&mut self) -> StatementKind {
        let value = self.bracketed_expression();
        self.switches += 1;
        let body = self.statement();
        self.switches -= 1;
        StatementKind::Switch(value, body)
    }

    fn case(&mut self) -> StatementKind {
        let value = self.expression();
        self.expect(":");
        StatementKind::Case(Some(value))
    }

    fn default_case(&mut self) -> StatementKind {
        self.expect(":");
        StatementKind::Case(None)
    }

    fn return_value(&mut self) -> StatementKind {
        let value = (self.peek() != ";").then(|| self.expression());
        self.ended(StatementKind::Return(value))
    }

    fn precision(&mut self) -> StatementKind {
        if !(self.take("highp") || self.take("mediump") || self.take("lowp")) {
            self.error(Expected::Precision);
        }
        self.name();
        self.ended(StatementKind::Precision)
    }

    /// Reads words and numbers, with a comma or a dot between any two words: `stencil_mode write, 1;`.
    fn setting(&mut self) -> StatementKind {
        while !self.is_at_end() && !matches!(self.peek(), ";" | "{" | "}") {
            self.at += 1;
            if self.is_word(self.at - 1) && self.is_word(self.at) {
                break;
            }
        }
        self.ended(StatementKind::Setting)
    }
}
