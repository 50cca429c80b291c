//! Gives each operator the operands and the parentheses that WGSL asks for.

use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};
use firebox_glsl::{Scalar, Shape};

use super::{matrices, splat};
use crate::module::{Expr, ExprKind, Module};

/// Rewrites what WGSL does not do to vectors, matrices and unsigned numbers, and makes each `?:` a `select`.
pub(super) fn lower(module: &mut Module) {
    module.rewrite_exprs(|module, expr| {
        if let ExprKind::Binary(operator, left, right)
        | ExprKind::Assign(Some(operator), left, right) = &mut expr.kind
            && is_on_bits(*operator)
        {
            let rows = left.shape().rows.max(right.shape().rows);
            if is_shift(*operator) {
                **right = right.take().cast(Scalar::Uint);
            }
            **left = splat(left.take(), rows);
            **right = splat(right.take(), rows);
        } else if let Some(lowered) = lowered(module, expr) {
            *expr = expr.replaced_by(lowered);
        }
    });
}

fn lowered(module: &mut Module, expr: &mut Expr) -> Option<Expr> {
    let shape = expr.value_type.shape()?;
    match &mut expr.kind {
        ExprKind::Conditional(condition, when_true, when_false) => {
            let arguments = [when_false, when_true, condition].map(|part| part.take().ungrouped());
            Some(Expr::builtin("select", shape, arguments.into()))
        }
        // The user's parentheses round a `?:` or a comparison are not needed round the call that it has become.
        ExprKind::Group(inner) if matches!(inner.kind, ExprKind::Builtin(..)) => Some(inner.take()),
        ExprKind::Prefix(UnaryOperator::Negate, operand) if shape.columns > 1 => Some(
            operand
                .take()
                .binary(BinaryOperator::Multiply, Expr::float(-1.0)),
        ),
        ExprKind::Prefix(UnaryOperator::Negate, operand) if shape.scalar == Scalar::Uint => {
            Some(Expr::number(Scalar::Uint, 0.0).binary(BinaryOperator::Subtract, operand.take()))
        }
        ExprKind::Binary(operator, left, right) if shape.columns > 1 => {
            matrices::arithmetic(module, *operator, left, right)
        }
        // GLSL compares two vectors whole, and WGSL compares each pair of components.
        ExprKind::Binary(operator, left, right)
            if operator.is_comparison() && shape.rows < left.shape().rows =>
        {
            let name = match operator {
                BinaryOperator::Equal => "all",
                _ => "any",
            };
            let each = compare(*operator, left.take(), right.take());
            Some(Expr::builtin(name, shape, vec![each]))
        }
        _ => None,
    }
}

/// Compares each component of `left` with that of `right`.
pub(super) fn compare(operator: BinaryOperator, left: Expr, right: Expr) -> Expr {
    let shape = Shape::vector(Scalar::Bool, left.shape().rows);
    Expr {
        value_type: shape.into(),
        ..left.binary(operator, right)
    }
}

/// Adds the parentheses that WGSL needs and GLSL does not. The writer adds those that both need.
pub(super) fn add_parentheses(module: &mut Module) {
    module.rewrite_exprs(|_, expr| match &mut expr.kind {
        ExprKind::Binary(outer, left, right) => {
            for operand in [left, right] {
                if matches!(operand.kind, ExprKind::Binary(inner, ..) if !may_hold(*outer, inner)) {
                    group(operand);
                }
            }
        }
        // `f(a < b, c > d)` would be read as the template `a<b, c>`.
        ExprKind::Call(_, arguments)
        | ExprKind::Builtin(_, arguments)
        | ExprKind::Construct(arguments) => {
            let last = arguments.iter().rposition(may_close_template);
            let earlier = arguments[..last.unwrap_or(0)].iter_mut();
            earlier.filter(|each| is_test(each)).for_each(group);
        }
        _ => {}
    });
}

/// Says whether an operand of `outer` may have the operator `inner` with no parentheses.
fn may_hold(outer: BinaryOperator, inner: BinaryOperator) -> bool {
    if is_on_bits(outer) {
        inner == outer && !is_shift(outer)
    } else if outer.is_comparison() {
        !inner.is_comparison() && !is_shift(inner)
    } else {
        !(outer.is_logical() && inner.is_logical() && inner != outer)
    }
}

fn is_test(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Binary(..)) && expr.shape().scalar == Scalar::Bool
}

fn may_close_template(expr: &Expr) -> bool {
    is_test(expr) || matches!(expr.kind, ExprKind::Binary(BinaryOperator::ShiftRight, ..))
}

fn group(expr: &mut Expr) {
    let inner = expr.take();
    *expr = Expr {
        span: inner.span,
        starts_line: inner.starts_line,
        value_type: inner.value_type.clone(),
        kind: ExprKind::Group(Box::new(inner)),
    };
}

fn is_shift(operator: BinaryOperator) -> bool {
    matches!(
        operator,
        BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight
    )
}

fn is_on_bits(operator: BinaryOperator) -> bool {
    use BinaryOperator::{BitAnd, BitOr, BitXor};

    is_shift(operator) || matches!(operator, BitAnd | BitOr | BitXor)
}
