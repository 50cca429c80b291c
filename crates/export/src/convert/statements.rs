//! Copies a tree's statements, with the comments and blank lines among them.

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::{Condition, Declaration, ExpressionId, StatementId, StatementKind};

use super::stage::StageConverter;
use crate::module::{Block, Case, Expr, NameKind, Stmt};

impl StageConverter<'_, '_> {
    /// Copies the body of a function, a branch or a loop, which may have no braces.
    pub fn body(&mut self, id: StatementId) -> Result<Block, Failure> {
        let range = self.tree[id].range.clone();
        let StatementKind::Block(statements) = &self.tree[id].kind else {
            return self.statement(id);
        };
        let mut block = self.take_at_end(&(range.start..range.start + 1));
        for &inner in statements {
            block.extend(self.statement(inner)?);
        }
        block.extend(self.take_above(&(range.end - 1..range.end)));
        Ok(block)
    }

    /// Gives one statement for each variable of `declaration`. A struct that it defines moves out of any function.
    pub fn declaration(
        &mut self,
        declaration: &Declaration,
        is_global: bool,
    ) -> Result<Block, Failure> {
        let structs = self.declare_struct(declaration)?;
        self.hoisted.extend(structs);
        let mut block = Vec::new();
        for declarator in &declaration.declarators {
            let value = declarator
                .initialiser
                .map(|value| self.expression(value))
                .transpose()?;
            // The constant of a macro may use an earlier variable of this same declaration.
            if is_global {
                block.append(&mut self.hoisted);
            }
            block.push(Stmt::Declare(
                self.name(self.symbol_at(declarator.name()))?,
                value,
            ));
        }
        Ok(block)
    }

    fn statement(&mut self, id: StatementId) -> Result<Block, Failure> {
        let tree = self.tree;
        let range = &tree[id].range;
        let heading_end = match &tree[id].kind {
            StatementKind::If(branches, _) => tree[branches[0].body].range.start,
            StatementKind::For { body, .. }
            | StatementKind::While(_, body)
            | StatementKind::Switch(_, body) => tree[*body].range.start,
            StatementKind::Block(_) | StatementKind::DoWhile(..) => range.start,
            _ => range.end,
        };
        let mut block = self.take_above(range);
        block.extend(self.take_inside(&(range.start..heading_end)));
        match tree[id].kind {
            StatementKind::Expression(value) => {
                block.push(Stmt::Expression(self.expression(value)?))
            }
            StatementKind::Declaration(declaration) => {
                block.extend(self.declaration(&tree[declaration], false)?)
            }
            StatementKind::Block(_) => block.push(Stmt::Block(self.body(id)?)),
            StatementKind::If(ref branches, otherwise) => {
                let mut converted = Vec::new();
                for branch in branches {
                    converted.push((self.expression(branch.condition)?, self.body(branch.body)?));
                }
                let otherwise = otherwise.map(|body| self.body(body)).transpose()?;
                block.push(Stmt::If(converted, otherwise.unwrap_or_default()));
            }
            StatementKind::For {
                start,
                condition,
                step,
                body,
            } => {
                let mut start = self.statement(start)?;
                start.retain(Stmt::is_code);
                block.push(self.any_loop(start, condition, step, body)?);
            }
            StatementKind::While(condition, body) => {
                block.push(self.any_loop(Vec::new(), Some(condition), None, body)?)
            }
            StatementKind::DoWhile(body, condition) => {
                block.push(Stmt::DoWhile(self.body(body)?, self.expression(condition)?))
            }
            StatementKind::Switch(value, body) => block.push(self.switch(value, body)?),
            StatementKind::Return(value) => block.push(Stmt::Return(
                value.map(|value| self.expression(value)).transpose()?,
            )),
            StatementKind::Break => block.push(Stmt::Break),
            StatementKind::Continue => block.push(Stmt::Continue),
            StatementKind::Discard => block.push(Stmt::Discard),
            StatementKind::Case(_) => {
                return Err(self.refuse(range.start, "this label is not directly in its `switch`"));
            }
            _ => {}
        }
        block.extend(self.take_at_end(range));
        Ok(block)
    }

    fn any_loop(
        &mut self,
        mut start: Block,
        condition: Option<Condition>,
        step: Option<ExpressionId>,
        body: StatementId,
    ) -> Result<Stmt, Failure> {
        let mut opening = Vec::new();
        let condition = match condition {
            Some(Condition::Expression(condition)) => Some(self.expression(condition)?),
            Some(Condition::Declaration(declaration)) => {
                opening = self.declaration(&self.tree[declaration], false)?;
                let tested = opening
                    .iter()
                    .find_map(Stmt::declared_name)
                    .map(|name| self.module.read(name));
                opening.extend(tested.map(Stmt::break_unless));
                None
            }
            None => None,
        };
        // Of several variables, the one that the condition tests stays in the heading, if it is declared last.
        let is_tested = |stmt: &Stmt| {
            stmt.declared_name()
                .zip(condition.as_ref())
                .is_some_and(|(name, test)| test.mentions(name))
        };
        let kept = usize::from(start.len() == 1 || start.last().is_some_and(is_tested));
        let mut before: Block = start.drain(..start.len() - kept).collect();
        let step = step.map(|step| self.expression(step)).transpose()?;
        let body = [opening, self.body(body)?].concat();
        let stmt = Stmt::Loop {
            start,
            condition,
            step,
            body,
        };
        if before.is_empty() {
            return Ok(stmt);
        }
        before.push(stmt);
        Ok(Stmt::Block(before))
    }

    /// Gives each case a copy of the cases that it falls through to.
    fn switch(&mut self, value: ExpressionId, body: StatementId) -> Result<Stmt, Failure> {
        let tree = self.tree;
        let StatementKind::Block(statements) = &tree[body].kind else {
            return Err(self.refuse(tree[body].range.start, "this `switch` has no braces"));
        };
        let mut written: Vec<(Vec<Option<Expr>>, Block)> = Vec::new();
        for &id in statements {
            if let StatementKind::Case(label) = tree[id].kind {
                if written
                    .last()
                    .is_none_or(|(_, body)| body.iter().any(Stmt::is_code))
                {
                    written.push(Default::default());
                }
                let label = label.map(|label| self.expression(label)).transpose()?;
                written
                    .last_mut()
                    .expect("a case has just been opened")
                    .0
                    .push(label);
            } else if let Some((_, body)) = written.last_mut() {
                body.extend(self.statement(id)?);
            }
        }
        // The cases share one scope, so their variables move out of the `switch`.
        let mut block = Vec::new();
        for index in 0..written.len() {
            let ((_, body), later) = written[index..]
                .split_first_mut()
                .expect("the index is in range");
            let is_shared = |name| {
                later
                    .iter()
                    .flat_map(|(_, body)| body)
                    .any(|stmt| stmt.mentions(name))
            };
            for stmt in body {
                if let Stmt::Declare(name, value) = stmt
                    && is_shared(*name)
                {
                    let target = self.module.read(*name);
                    let value = value
                        .take()
                        .unwrap_or_else(|| Expr::zero(&target.value_type));
                    self.module.names[*name].kind = NameKind::Local;
                    block.push(Stmt::Declare(*name, None));
                    *stmt = Stmt::Expression(target.assign(value));
                }
            }
        }
        let mut cases: Vec<Case> = Vec::new();
        for (index, (labels, _)) in written.iter().enumerate() {
            let run = written[index..]
                .iter()
                .flat_map(|(_, body)| body.iter().cloned());
            let labels = labels
                .iter()
                .cloned()
                .collect::<Option<_>>()
                .unwrap_or_default();
            cases.push(Case {
                labels,
                body: until_jump(run),
            });
        }
        cases.sort_by_key(|case| case.labels.is_empty());
        let stmt = Stmt::Switch(self.expression(value)?, cases);
        if block.is_empty() {
            return Ok(stmt);
        }
        block.push(stmt);
        Ok(Stmt::Block(block))
    }
}

/// Gives the statements that a case runs, without any `break` at their end.
fn until_jump(run: impl Iterator<Item = Stmt>) -> Block {
    let mut body = Vec::new();
    for stmt in run {
        // A block in a case only gives it a scope, which each case now has anyway.
        let inner = match stmt {
            Stmt::Block(inner) if inner.iter().any(Stmt::is_jump) => inner,
            other => vec![other],
        };
        for stmt in inner {
            let is_last = stmt.is_jump();
            body.extend(Some(stmt).filter(|stmt| !matches!(stmt, Stmt::Break)));
            if is_last {
                return body;
            }
        }
    }
    body
}
