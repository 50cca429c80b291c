//! Rewrites the loops and switches that Godot's parser refuses.

use firebox_glsl::Scalar;
use firebox_glsl::syntax::BinaryOperator::{Equal, Or};

use crate::module::{
    Block, Case, Expr, ExprKind, Module, NameKind, Stmt, rewrite_blocks, visit_stmts,
};

/// Turns each `switch` that is not plain into a chain of `if`.
pub(super) fn lower_switches(module: &mut Module) {
    module.rewrite_functions(|module, _, body| {
        rewrite_blocks(body, &mut |block| {
            for stmt in std::mem::take(block) {
                match stmt {
                    Stmt::Switch(value, cases)
                        if cases.is_empty() || !cases.iter().all(is_plain) =>
                    {
                        block.extend(chain(module, value, cases));
                    }
                    other => block.push(other),
                }
            }
        });
    });
}

/// Godot takes few labels, and no `continue`. It loses count of the braces after any jump but a case's last.
fn is_plain(Case { labels, body }: &Case) -> bool {
    let mut jumps = 0;
    visit_stmts(body, &mut |stmt| {
        jumps += usize::from(stmt.is_jump() || matches!(stmt, Stmt::Switch(..)))
    });
    let returns = matches!(
        body.iter().rfind(|stmt| stmt.is_code()),
        Some(Stmt::Return(_))
    );
    jumps == usize::from(returns) && labels.iter().all(|label| label.literal_value().is_some())
}

fn chain(module: &mut Module, mut value: Expr, cases: Vec<Case>) -> Block {
    let mut block = Vec::new();
    if !value.is_simple() {
        let name = module
            .names
            .add("selector", value.value_type.clone(), NameKind::Local);
        block.push(Stmt::Declare(name, Some(value)));
        value = module.read(name);
    }
    let breaks = cases.iter().any(|case| has_own_break(&case.body));
    let mut branches = Vec::new();
    let mut otherwise = Vec::new();
    for Case { labels, body } in cases {
        let tests = labels
            .into_iter()
            .map(|label| value.clone().binary(Equal, label));
        match tests.reduce(|earlier, test| earlier.binary(Or, test)) {
            Some(test) => branches.push((test, body)),
            None => otherwise = body,
        }
    }
    let choice = if branches.is_empty() {
        Stmt::Block(otherwise)
    } else {
        Stmt::If(branches, otherwise)
    };
    block.push(if breaks {
        Stmt::DoWhile(vec![choice], Expr::number(Scalar::Bool, 0.0))
    } else {
        choice
    });
    block
}

/// Says whether a `break` leaves the `switch` that `body` is a case of.
pub(super) fn has_own_break(body: &Block) -> bool {
    body.iter().any(|stmt| match stmt {
        Stmt::Break => true,
        Stmt::Loop { .. } | Stmt::DoWhile(..) | Stmt::Switch(..) => false,
        _ => stmt.parts().1.into_iter().any(has_own_break),
    })
}

/// Says whether `body` continues a loop that it is inside.
pub(super) fn has_own_continue(body: &Block) -> bool {
    body.iter().any(|stmt| match stmt {
        Stmt::Continue => true,
        Stmt::Loop { .. } | Stmt::DoWhile(..) => false,
        _ => stmt.parts().1.into_iter().any(has_own_continue),
    })
}

/// Leaves only declarations at the start of a `for`, and nothing that looks like one as its condition.
pub(super) fn lower_loops(module: &mut Module) {
    rewrite_blocks(&mut module.body, &mut |block| {
        for mut stmt in std::mem::take(block) {
            if let Stmt::Loop {
                start, condition, ..
            } = &mut stmt
            {
                block.extend(start.pop_if(|first| !matches!(first, Stmt::Declare(..))));
                if let Some(test) = condition.take_if(|test| starts_with_type(test)) {
                    // The writer drops a group here. A call with no name is only its parentheses.
                    *condition = Some(Expr::builtin(
                        "",
                        test.value_type.clone(),
                        vec![test.ungrouped()],
                    ));
                }
            }
            block.push(stmt);
        }
    });
}

fn starts_with_type(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Construct(_) => true,
        ExprKind::Call(..) | ExprKind::Builtin(..) | ExprKind::Prefix(..) => false,
        _ => expr
            .parts()
            .first()
            .is_some_and(|first| starts_with_type(first)),
    }
}
