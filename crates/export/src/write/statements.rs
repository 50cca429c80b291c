//! Writes statements, one to a line, with braces round every body.

use super::{Precedence, Writer, indented};
use crate::module::{Case, Expr, ExprKind, Stmt};

impl Writer<'_> {
    /// Writes a run of statements, each with a line break after it. Blank lines come singly, and never at an end.
    pub fn block(&self, block: &[Stmt]) -> String {
        let mut text = String::new();
        let mut has_blank = false;
        let mut has_code_on_line = false;
        for stmt in block {
            let line = self.statement(stmt);
            match stmt {
                Stmt::Blank => has_blank = !text.is_empty(),
                Stmt::EndComment(_) if has_code_on_line => {
                    text.insert_str(text.len() - 1, &format!(" {line}"))
                }
                _ if line.is_empty() => {}
                _ => text.extend([
                    if std::mem::take(&mut has_blank) {
                        "\n"
                    } else {
                        ""
                    },
                    &line,
                    "\n",
                ]),
            }
            has_code_on_line = stmt.is_code() && !line.is_empty();
        }
        text
    }

    /// Writes a run of statements between braces.
    pub fn braced(&self, block: &[Stmt]) -> String {
        match block {
            [comment @ Stmt::EndComment(_), rest @ ..] => format!(
                "{{ {}\n{}}}",
                self.statement(comment),
                indented(&self.block(rest))
            ),
            _ => format!("{{\n{}}}", indented(&self.block(block))),
        }
    }

    /// Writes one statement, with no line break after it.
    pub fn statement(&self, stmt: &Stmt) -> String {
        self.language
            .statement(self, stmt)
            .unwrap_or_else(|| self.statement_as_glsl(stmt))
    }

    /// Writes one statement in GLSL's form. Its parts are still in the target's language.
    pub fn statement_as_glsl(&self, stmt: &Stmt) -> String {
        match stmt {
            Stmt::Comment(text) | Stmt::EndComment(text) => format!("//{text}"),
            Stmt::Blank => String::new(),
            Stmt::Declare(name, None) => format!("{};", self.declaration(*name)),
            Stmt::Declare(name, Some(value)) => format!(
                "{} = {};",
                self.declaration(*name),
                self.operand(value, Precedence::Assignment)
            ),
            Stmt::Struct(name) => {
                let fields = self.module.names.fields(*name).iter();
                let lines: String = fields
                    .map(|&field| format!("\t{};\n", self.declaration(field)))
                    .collect();
                format!("struct {} {{\n{lines}}};", self.name(*name))
            }
            Stmt::Function(name, body) => {
                let result = self.type_name(&self.module.names[*name].value_type);
                format!(
                    "{result} {}({}) {}",
                    self.name(*name),
                    self.parameters(*name),
                    self.braced(body)
                )
            }
            Stmt::Expression(expr) => format!("{};", self.expression(expr)),
            Stmt::Block(block) => self.braced(block),
            Stmt::If(branches, otherwise) => {
                let branch = |(condition, body): &(Expr, Vec<Stmt>)| {
                    format!("if ({}) {}", self.condition(condition), self.braced(body))
                };
                let last = (!otherwise.is_empty()).then(|| self.braced(otherwise));
                branches
                    .iter()
                    .map(branch)
                    .chain(last)
                    .collect::<Vec<_>>()
                    .join(" else ")
            }
            Stmt::Loop {
                start,
                condition,
                step: None,
                body,
            } if start.is_empty() => {
                let condition = condition
                    .as_ref()
                    .map_or("true".to_owned(), |test| self.condition(test));
                format!("while ({condition}) {}", self.braced(body))
            }
            Stmt::Loop {
                start,
                condition,
                step,
                body,
            } => {
                let start = start
                    .first()
                    .map_or(";".to_owned(), |start| self.statement(start));
                let part = |part: &Option<Expr>| {
                    part.as_ref()
                        .map_or(String::new(), |expr| format!(" {}", self.condition(expr)))
                };
                format!(
                    "for ({start}{};{}) {}",
                    part(condition),
                    part(step),
                    self.braced(body)
                )
            }
            Stmt::DoWhile(body, condition) => format!(
                "do {} while ({});",
                self.braced(body),
                self.condition(condition)
            ),
            Stmt::Switch(value, cases) => {
                let cases: String = cases.iter().map(|case| self.case(case)).collect();
                format!(
                    "switch ({}) {{\n{}}}",
                    self.condition(value),
                    indented(&cases)
                )
            }
            Stmt::Return(None) => "return;".to_owned(),
            Stmt::Return(Some(value)) => format!("return {};", self.expression(value)),
            Stmt::Break => "break;".to_owned(),
            Stmt::Continue => "continue;".to_owned(),
            Stmt::Discard => "discard;".to_owned(),
        }
    }

    /// Writes an expression without any parentheses round the whole of it.
    pub fn condition(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Group(inner) => self.condition(inner),
            _ => self.expression(expr),
        }
    }

    fn case(&self, Case { labels, body }: &Case) -> String {
        let labels: Vec<String> = labels
            .iter()
            .map(|label| format!("case {}:", self.expression(label)))
            .collect();
        let heading = if labels.is_empty() {
            "default:".to_owned()
        } else {
            labels.join("\n")
        };
        let is_open = !body.iter().any(Stmt::is_jump);
        let body = [body.clone(), Vec::from_iter(is_open.then_some(Stmt::Break))].concat();
        format!("{heading} {}\n", self.braced(&body))
    }
}
