//! Brings the flow of a module within WGSL's rules.

use std::collections::BTreeSet;

use firebox_glsl::syntax::BinaryOperator;

use super::parameters::copied_positions;
use crate::lower::{Effects, hoist};
use crate::module::{
    Expr, ExprKind, Module, NameId, Stmt, ValueType, rewrite_blocks, visit_exprs, visit_stmts,
};

/// `select` works out both arms, so an arm with more operations than this gets an `if`.
const MOST_OPERATIONS_IN_ARM: usize = 8;

/// Makes a statement of whatever is one in WGSL, and leaves only each `?:` that can be a `select`.
pub(super) fn make_statements(module: &mut Module) {
    let declared = module.body.iter().filter_map(Stmt::declared_name);
    let globals: BTreeSet<NameId> = declared.collect();
    // A store may name its target twice, so an index must not change anything.
    let mut has_changing_index = false;
    let effects = Effects::of(module);
    visit_exprs(&module.body, &mut |expr| {
        if let ExprKind::Index(_, index) = &expr.kind {
            has_changing_index |= !effects.is_pure(index);
        }
    });
    let is_own = |function| module.names[function].span.is_some();
    let own_functions: BTreeSet<NameId> = globals.iter().copied().filter(|&f| is_own(f)).collect();
    hoist(module, &|expr, effects| match &expr.kind {
        ExprKind::Assign(..) | ExprKind::Comma(..) | ExprKind::Postfix(..) => true,
        ExprKind::Prefix(operator, _) if operator.assigns() => true,
        ExprKind::Conditional(_, when_true, when_false) => {
            let can_select = expr.value_type.shape().is_some_and(|it| it.columns == 1);
            !(can_select
                && is_cheap(when_true, &own_functions)
                && is_cheap(when_false, &own_functions)
                && effects.is_pure(expr))
        }
        // Older versions of naga work out both sides.
        ExprKind::Binary(BinaryOperator::And | BinaryOperator::Or, _, right) => {
            !effects.is_pure(right)
        }
        _ if !copied_positions(expr, effects, &globals).is_empty() => true,
        _ => has_changing_index && is_integer(expr) && !effects.is_pure(expr),
    });
}

fn is_integer(expr: &Expr) -> bool {
    expr.value_type.is_scalar() && expr.shape().scalar.is_integer()
}

fn is_cheap(arm: &Expr, own_functions: &BTreeSet<NameId>) -> bool {
    let mut operations = 0;
    arm.visit(&mut |part| {
        operations += match &part.kind {
            ExprKind::Call(function, _) if own_functions.contains(function) => {
                MOST_OPERATIONS_IN_ARM + 1
            }
            ExprKind::Builtin(name, _) if name.starts_with("tex") => MOST_OPERATIONS_IN_ARM + 1,
            ExprKind::Binary(..) | ExprKind::Builtin(..) | ExprKind::Call(..) => 1,
            _ => 0,
        }
    });
    operations <= MOST_OPERATIONS_IN_ARM
}

/// Takes out the code that follows a jump, and adds a `return` wherever a function with a result could end without one.
pub(super) fn end_every_path(module: &mut Module) {
    module.rewrite_functions(|module, function, body| {
        rewrite_blocks(body, &mut |block| {
            if let Some(last) = block.iter().position(always_jumps) {
                let after = block.split_off(last + 1).into_iter();
                block.extend(after.take_while(|stmt| !stmt.is_code()));
            }
        });
        let result = &module.names[function].value_type;
        if *result != ValueType::Void && !body.iter().any(always_jumps) {
            body.push(Stmt::Return(Some(Expr::zero(result))));
        }
    });
}

/// Says whether every way through `stmt` meets a jump. Loops and switches are not looked into.
fn always_jumps(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::Block(_) | Stmt::If(..) => {
            let mut blocks = stmt.parts().1.into_iter();
            blocks.all(|block| block.iter().any(always_jumps))
        }
        _ => stmt.is_jump(),
    }
}

/// Says whether a derivative may be taken where not all pixels have come the same way.
pub(super) fn has_derivative_in_branch(module: &Module) -> bool {
    let mut deriving = BTreeSet::new();
    for function in &module.body {
        let Stmt::Function(name, body) = function else {
            continue;
        };
        let mut takes_derivative = false;
        let mut has_returned = false;
        for stmt in body {
            let (exprs, blocks) = stmt.parts();
            let mut derives_here = false;
            let mut may_branch = has_returned || !blocks.is_empty();
            visit_exprs(std::slice::from_ref(stmt), &mut |expr| {
                derives_here |= is_derivative(expr, &deriving)
            });
            may_branch |= exprs.iter().any(|expr| expr.any(&is_short_circuit));
            if derives_here && may_branch {
                return true;
            }
            takes_derivative |= derives_here;
            visit_stmts(std::slice::from_ref(stmt), &mut |inner| {
                has_returned |= matches!(inner, Stmt::Return(_))
            });
        }
        deriving.extend(takes_derivative.then_some(*name));
    }
    false
}

fn is_short_circuit(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Binary(operator, ..) if operator.is_logical())
}

fn is_derivative(expr: &Expr, deriving: &BTreeSet<NameId>) -> bool {
    match &expr.kind {
        ExprKind::Call(function, _) => deriving.contains(function),
        ExprKind::Builtin(name, _) => {
            name.starts_with("dpd")
                || name.starts_with("fwidth")
                || matches!(name.as_str(), "textureSample" | "textureSampleBias")
        }
        _ => false,
    }
}
