//! Moves parts of expressions into statements of their own, and keeps the order in which everything happens.

use firebox_glsl::Scalar;
use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};

use super::effects::Effects;
use crate::module::{Block, Expr, ExprKind, Module, NameKind, Stmt, ValueType};

/// Rewrites `module` so that no expression has a part for which `must_move` holds.
///
/// An assignment, an increment or a call may then still be a whole statement, or the step of a loop.
/// A `?:`, `&&` or `||` becomes an `if`, and a comma becomes two statements. Any other part gets a variable.
pub fn hoist(module: &mut Module, must_move: &dyn Fn(&Expr, &Effects) -> bool) {
    let effects = Effects::of(module);
    module.rewrite_functions(|module, _, body| {
        let mut hoister = Hoister {
            module,
            effects: &effects,
            must_move,
        };
        *body = hoister.block(std::mem::take(body));
    });
}

struct Hoister<'a> {
    module: &'a mut Module,
    effects: &'a Effects,
    must_move: &'a dyn Fn(&Expr, &Effects) -> bool,
}

impl Hoister<'_> {
    fn block(&mut self, block: Block) -> Block {
        let mut out = Vec::new();
        block
            .into_iter()
            .for_each(|stmt| self.statement(stmt, &mut out));
        out
    }

    fn statement(&mut self, mut stmt: Stmt, out: &mut Block) {
        for inner in stmt.parts_mut().1 {
            *inner = self.block(std::mem::take(inner));
        }
        let stmt = match stmt {
            Stmt::Expression(expr) => return self.effects_of(expr, out),
            Stmt::Declare(name, Some(value)) => {
                let length = out.len();
                let value = self.value_of(value, out);
                if out.len() > length || !self.module.is_constant(&value) {
                    self.module.names[name].kind = NameKind::Local;
                }
                Stmt::Declare(name, Some(value))
            }
            Stmt::Return(Some(value)) if value.value_type == ValueType::Void => {
                self.effects_of(value, out);
                Stmt::Return(None)
            }
            Stmt::Return(Some(value)) => Stmt::Return(Some(self.value_of(value, out))),
            Stmt::Switch(value, cases) => Stmt::Switch(self.value_of(value, out), cases),
            Stmt::If(branches, otherwise) => return self.branches(branches, otherwise, out),
            Stmt::Loop {
                start,
                condition,
                step,
                body,
            } => self.any_loop(start, condition, step, body),
            Stmt::DoWhile(body, condition) if self.has_moves(&condition) => {
                self.do_while(body, condition)
            }
            other => other,
        };
        out.push(stmt);
    }

    /// An `else if` whose condition needs statements becomes an `if` inside an `else`.
    fn branches(
        &mut self,
        mut branches: Vec<(Expr, Block)>,
        mut otherwise: Block,
        out: &mut Block,
    ) {
        branches[0].0 = self.value_of(branches[0].0.take(), out);
        if let Some(index) = branches
            .iter()
            .skip(1)
            .position(|(condition, _)| self.has_moves(condition))
        {
            let mut nested = Vec::new();
            self.branches(branches.split_off(index + 1), otherwise, &mut nested);
            otherwise = nested;
        }
        out.push(Stmt::If(branches, otherwise));
    }

    fn any_loop(
        &mut self,
        mut start: Block,
        mut condition: Option<Expr>,
        mut step: Option<Expr>,
        mut body: Block,
    ) -> Stmt {
        let stays = |step: &Expr| match step.kind {
            ExprKind::Assign(..)
            | ExprKind::Prefix(..)
            | ExprKind::Postfix(..)
            | ExprKind::Call(..) => {
                !step.parts().into_iter().any(|part| self.has_moves(part))
                    && !self.effects.is_pure(step)
            }
            _ => !self.has_moves(step) && !self.effects.is_pure(step),
        };
        if let Some(moved) = step.take_if(|step| !stays(step)) {
            let mut steps = Vec::new();
            self.effects_of(moved, &mut steps);
            // A last part that is a plain statement can stay in the heading.
            if let Some(Stmt::Expression(last)) =
                steps.pop_if(|last| matches!(last, Stmt::Expression(_)))
            {
                step = Some(last);
            }
            put_before_continues(&mut body, &steps);
            if !body.iter().any(Stmt::is_jump) {
                body.extend(steps);
            }
        }
        if let Some(moved) = condition.take_if(|condition| self.has_moves(condition)) {
            body.splice(0..0, self.test(moved));
        }
        let is_plain = matches!(start.last(), Some(Stmt::Declare(..) | Stmt::Expression(_)));
        let mut before: Block = start.drain(..start.len() - usize::from(is_plain)).collect();
        let stmt = Stmt::Loop {
            start,
            condition,
            step,
            body,
        };
        if before.is_empty() {
            return stmt;
        }
        before.push(stmt);
        Stmt::Block(before)
    }

    /// The test moves to the start of the body, where a `continue` leads too, and the first turn passes over it.
    fn do_while(&mut self, mut body: Block, condition: Expr) -> Stmt {
        let name = self
            .module
            .names
            .add("hasRun", ValueType::BOOL, NameKind::Local);
        let has_run = self.module.read(name);
        body.insert(0, Stmt::when(has_run.clone(), self.test(condition)));
        Stmt::Loop {
            start: vec![Stmt::Declare(name, Some(Expr::number(Scalar::Bool, 0.0)))],
            condition: None,
            step: Some(has_run.assign(Expr::number(Scalar::Bool, 1.0))),
            body,
        }
    }

    /// Gives the statements that work out a loop's `condition`, and leave the loop unless it holds.
    fn test(&mut self, condition: Expr) -> Block {
        let mut test = Vec::new();
        let condition = self.value_of(condition, &mut test);
        test.push(Stmt::break_unless(condition));
        test
    }

    /// Adds statements that do what `expr` does, for a place where its value is not wanted.
    fn effects_of(&mut self, mut expr: Expr, out: &mut Block) {
        if self.effects.is_pure(&expr) {
            return;
        }
        let writes_itself =
            (0..expr.parts().len()).any(|position| self.effects.writes_part(&expr, position));
        let (condition, when_true, when_false) = match expr.kind {
            ExprKind::Conditional(condition, when_true, when_false) => {
                (*condition, *when_true, Some(*when_false))
            }
            ExprKind::Binary(BinaryOperator::And, left, right) => (*left, *right, None),
            ExprKind::Binary(BinaryOperator::Or, left, right) => {
                (left.prefixed(UnaryOperator::Not), *right, None)
            }
            _ if writes_itself || matches!(expr.kind, ExprKind::Call(..)) => {
                self.rewrite_parts(&mut expr, out);
                return out.push(Stmt::Expression(expr));
            }
            _ => {
                return expr
                    .parts_mut()
                    .into_iter()
                    .for_each(|part| self.effects_of(part.take(), out));
            }
        };
        let condition = self.value_of(condition, out);
        let mut blocks = [Vec::new(), Vec::new()];
        for (arm, block) in [when_true].into_iter().chain(when_false).zip(&mut blocks) {
            self.effects_of(arm, block);
        }
        let [body, otherwise] = blocks;
        out.push(Stmt::If(vec![(condition, body)], otherwise));
    }

    /// Adds the statements that `expr` needs, and gives what is left of it.
    fn value_of(&mut self, mut expr: Expr, out: &mut Block) -> Expr {
        if !self.has_moves(&expr) {
            return expr;
        }
        let moves = (self.must_move)(&expr, self.effects);
        let needs_branch = moves
            || expr
                .parts()
                .into_iter()
                .skip(1)
                .any(|part| self.has_moves(part));
        match expr.kind {
            ExprKind::Group(inner) => {
                let inner = self.value_of(*inner, out);
                if inner.is_simple() {
                    inner
                } else {
                    Expr {
                        kind: ExprKind::Group(Box::new(inner)),
                        ..expr
                    }
                }
            }
            ExprKind::Comma(left, right) => {
                self.effects_of(*left, out);
                self.value_of(*right, out)
            }
            ExprKind::Conditional(condition, when_true, when_false) if needs_branch => {
                let condition = self.value_of(*condition, out);
                let result = self.declare("chosen", expr.value_type, None, out);
                let [body, otherwise] =
                    [when_true, when_false].map(|arm| self.assignment(&result, *arm));
                out.push(Stmt::If(vec![(condition.ungrouped(), body)], otherwise));
                result
            }
            ExprKind::Binary(
                operator @ (BinaryOperator::And | BinaryOperator::Or),
                left,
                right,
            ) if needs_branch => {
                let left = self.value_of(*left, out);
                let result = self.declare("holds", ValueType::BOOL, Some(left), out);
                let is_open = if operator == BinaryOperator::And {
                    result.clone()
                } else {
                    result.clone().prefixed(UnaryOperator::Not)
                };
                out.push(Stmt::when(is_open, self.assignment(&result, *right)));
                result
            }
            _ => {
                self.rewrite_parts(&mut expr, out);
                if moves {
                    self.move_out(expr, out)
                } else {
                    expr
                }
            }
        }
    }

    /// Makes a statement of `expr`, whose parts need none, and gives something that reads its value.
    fn move_out(&mut self, mut expr: Expr, out: &mut Block) -> Expr {
        let is_postfix = matches!(expr.kind, ExprKind::Postfix(..));
        if matches!(expr.kind, ExprKind::Call(..) | ExprKind::Builtin(..))
            || !self.effects.writes_part(&expr, 0)
        {
            return self.keep(expr, out);
        }
        let mut parts = expr.parts_mut();
        let target = parts.swap_remove(0);
        self.settle_target(target, &|_| true, out);
        let mut value = target.clone();
        if is_postfix {
            value = self.declare("previous", value.value_type.clone(), Some(value), out);
        }
        out.push(Stmt::Expression(expr));
        value
    }

    /// Rewrites the parts of `expr` in order. One that a later part's statements would disturb is kept in a variable.
    fn rewrite_parts(&mut self, expr: &mut Expr, out: &mut Block) {
        let Some(last) = expr.parts().iter().rposition(|part| self.has_moves(part)) else {
            return;
        };
        let are_targets: Vec<bool> = (0..=last)
            .map(|position| self.effects.writes_part(expr, position))
            .collect();
        let mut parts = expr.parts_mut();
        let effects = self.effects;
        for (position, is_target) in are_targets.into_iter().enumerate() {
            let later: Vec<_> = parts[position + 1..=last]
                .iter()
                .map(|part| effects.usage(part))
                .collect();
            let is_disturbed = |value: &Expr| {
                let own = effects.usage(value);
                later
                    .iter()
                    .any(|other| !own.writes.is_empty() || !own.reads.is_disjoint(&other.writes))
            };
            if is_target {
                self.settle_target(parts[position], &is_disturbed, out);
                continue;
            }
            let starts_line = parts[position].starts_line;
            let value = self.value_of(parts[position].take(), out);
            let value = if is_disturbed(&value) {
                self.keep(value, out)
            } else {
                value
            };
            *parts[position] = Expr {
                starts_line,
                ..value
            };
        }
    }

    /// Rewrites the indices in something that is written to. Each that `is_unsafe` picks is kept in a variable.
    fn settle_target(
        &mut self,
        target: &mut Expr,
        is_unsafe: &dyn Fn(&Expr) -> bool,
        out: &mut Block,
    ) {
        let mut parts = target.parts_mut().into_iter();
        if let Some(base) = parts.next() {
            self.settle_target(base, is_unsafe, out);
        }
        if let Some(index) = parts.next() {
            let value = self.value_of(index.take(), out);
            *index = if is_unsafe(&value) && !self.module.is_constant(&value) {
                self.keep(value, out)
            } else {
                value
            };
        }
    }

    fn assignment(&mut self, target: &Expr, value: Expr) -> Block {
        let mut block = Vec::new();
        let value = self.value_of(value, &mut block).ungrouped();
        block.push(Stmt::Expression(target.clone().assign(Expr {
            starts_line: false,
            ..value
        })));
        block
    }

    fn keep(&mut self, value: Expr, out: &mut Block) -> Expr {
        self.declare("value", value.value_type.clone(), Some(value), out)
    }

    fn declare(
        &mut self,
        text: &str,
        value_type: ValueType,
        value: Option<Expr>,
        out: &mut Block,
    ) -> Expr {
        let name = self.module.names.add(text, value_type, NameKind::Local);
        out.push(Stmt::Declare(
            name,
            value.map(|value| Expr {
                starts_line: false,
                ..value.ungrouped()
            }),
        ));
        self.module.read(name)
    }

    fn has_moves(&self, expr: &Expr) -> bool {
        expr.any(&|part| (self.must_move)(part, self.effects))
    }
}

/// Puts a copy of `steps` before each `continue` of the loop whose body is `block`.
pub fn put_before_continues(block: &mut Block, steps: &[Stmt]) {
    for mut stmt in std::mem::take(block) {
        match stmt {
            Stmt::Continue => block.extend_from_slice(steps),
            Stmt::Loop { .. } | Stmt::DoWhile(..) => {}
            _ => stmt
                .parts_mut()
                .1
                .into_iter()
                .for_each(|inner| put_before_continues(inner, steps)),
        }
        block.push(stmt);
    }
}
