//! WebGL 1 has no `switch`, and only loops that count from a constant to a constant.

use firebox_glsl::Scalar;
use firebox_glsl::syntax::BinaryOperator::{Add, Equal, Greater, Less, Or, Subtract};
use firebox_glsl::syntax::UnaryOperator;

use super::variables::is_constant;
use crate::glsl::printed::span_of;
use crate::lower::Effects;
use crate::module::{
    Block, Case, Expr, ExprKind, Module, NameId, NameKind, Stmt, rewrite_blocks, visit_stmts,
};

/// A loop with no constant end stops after this many turns.
const MOST_TURNS: u16 = 10_000;

/// Makes every other loop one that counts its turns, and each `switch` an `if`.
pub(super) fn lower(module: &mut Module) {
    let effects = Effects::of(module);
    module.rewrite_functions(|module, _, body| {
        rewrite_blocks(body, &mut |block| {
            let statements = std::mem::take(block).into_iter();
            *block = statements
                .flat_map(|stmt| lowered(module, &effects, stmt))
                .collect();
        });
    });
}

fn lowered(module: &mut Module, effects: &Effects, stmt: Stmt) -> Block {
    let is_loop = matches!(stmt, Stmt::Loop { .. } | Stmt::DoWhile(..));
    if is_loop && is_counted(module, effects, &stmt) {
        return vec![stmt];
    }
    if is_loop {
        let message =
            format!("WebGL 1 needs a constant end, so this loop stops after {MOST_TURNS} turns");
        module.warn(span_of(module, &stmt), message);
    }
    match stmt {
        Stmt::Loop {
            start,
            condition,
            step,
            body,
        } => {
            let step = step.map(Stmt::Expression);
            let test = condition.map(Stmt::break_unless);
            let body = test.into_iter().chain(body).collect();
            [start, vec![counted_loop(module, step, body)]].concat()
        }
        Stmt::DoWhile(body, condition) => {
            let test = Stmt::break_unless(condition);
            vec![counted_loop(module, Some(test), body)]
        }
        Stmt::Switch(value, cases) if !cases.iter().any(|case| breaks(&case.body)) => {
            branches(module, value, cases)
        }
        other => vec![other],
    }
}

/// Makes a loop that runs `between` before each turn but the first, which is where a `continue` leads too.
fn counted_loop(module: &mut Module, between: Option<Stmt>, body: Block) -> Stmt {
    let int = |number: u16| Expr::number(Scalar::Int, number.into());
    let name = module.names.add("turn", int(0).value_type, NameKind::Local);
    let turn = module.read(name);
    let is_later = turn.clone().binary(Greater, int(0));
    let between = between.map(|stmt| Stmt::when(is_later, vec![stmt]));
    let step = ExprKind::Postfix(UnaryOperator::Increment, Box::new(turn.clone()));
    Stmt::Loop {
        start: vec![Stmt::Declare(name, Some(int(0)))],
        step: Some(Expr::new(step, turn.value_type.clone())),
        condition: Some(turn.binary(Less, int(MOST_TURNS))),
        body: between.into_iter().chain(body).collect(),
    }
}

/// Says whether `stmt` is a loop of the one form that WebGL 1 takes.
fn is_counted(module: &Module, effects: &Effects, stmt: &Stmt) -> bool {
    let Stmt::Loop {
        start,
        condition: Some(condition),
        step: Some(step),
        body,
    } = stmt
    else {
        return false;
    };
    let [Stmt::Declare(counter, Some(first))] = &start[..] else {
        return false;
    };
    let is_counter =
        |expr: &Expr| matches!(expr.kind, ExprKind::Variable(name) if name == *counter);
    let is_fixed = |expr: &Expr| is_constant(module, expr);
    let is_number = first.value_type.is_scalar() && first.shape().scalar != Scalar::Bool;
    let has_end = matches!(&condition.kind, ExprKind::Binary(operator, left, right)
        if operator.is_comparison() && is_counter(left) && is_fixed(right));
    let is_steady = match &step.kind {
        ExprKind::Prefix(operator, target) | ExprKind::Postfix(operator, target) => {
            operator.assigns() && is_counter(target)
        }
        ExprKind::Assign(Some(Add | Subtract), target, by) => is_counter(target) && is_fixed(by),
        _ => false,
    };
    is_number && is_fixed(first) && has_end && is_steady && !writes(effects, body, *counter)
}

fn writes(effects: &Effects, block: &[Stmt], name: NameId) -> bool {
    let mut is_written = false;
    visit_stmts(block, &mut |stmt| {
        let mut exprs = stmt.parts().0.into_iter();
        is_written |= exprs.any(|expr| effects.usage(expr).writes.contains(&name));
    });
    is_written
}

/// Says whether `block` has a `break` that leaves the `switch` round it.
fn breaks(block: &Block) -> bool {
    block.iter().any(|stmt| match stmt {
        Stmt::Break => true,
        Stmt::Loop { .. } | Stmt::DoWhile(..) | Stmt::Switch(..) => false,
        _ => stmt.parts().1.into_iter().any(breaks),
    })
}

fn branches(module: &mut Module, mut value: Expr, cases: Vec<Case>) -> Block {
    let mut block = Vec::new();
    if !value.is_simple() {
        let value_type = value.value_type.clone();
        let name = module.names.add("choice", value_type, NameKind::Local);
        block.push(Stmt::Declare(name, Some(value)));
        value = module.read(name);
    }
    let mut branches = Vec::new();
    let mut otherwise = Vec::new();
    for Case { labels, body } in cases {
        let tests = labels.into_iter().map(|it| value.clone().binary(Equal, it));
        match tests.reduce(|either, other| either.binary(Or, other)) {
            Some(test) => branches.push((test, body)),
            None => otherwise = body,
        }
    }
    block.push(if branches.is_empty() {
        Stmt::Block(otherwise)
    } else {
        Stmt::If(branches, otherwise)
    });
    block
}
