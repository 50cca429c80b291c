//! Compares structs, arrays and matrices part by part, since only GLSL compares them whole.

use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};

use crate::module::{Expr, ExprKind, Module, ValueType};

/// Leaves `==` and `!=` only on scalars and vectors.
pub fn compare_by_parts(module: &mut Module) {
    module.rewrite_exprs(|module, expr| {
        if let ExprKind::Binary(
            operator @ (BinaryOperator::Equal | BinaryOperator::NotEqual),
            left,
            right,
        ) = &mut expr.kind
            && left
                .value_type
                .shape()
                .is_none_or(|shape| shape.columns > 1)
        {
            let is_negated = *operator == BinaryOperator::NotEqual;
            let same = are_equal(module, left.take(), right.take());
            *expr = expr.replaced_by(if is_negated {
                same.prefixed(UnaryOperator::Not)
            } else {
                same
            });
        }
    });
}

fn are_equal(module: &mut Module, left: Expr, right: Expr) -> Expr {
    if left
        .value_type
        .shape()
        .is_some_and(|shape| shape.columns == 1)
    {
        return left.binary(BinaryOperator::Equal, right);
    }
    module.call_helper("areEqual", vec![left, right], |module, sides| {
        let pairs: Vec<_> = parts(module, &sides[0])
            .into_iter()
            .zip(parts(module, &sides[1]))
            .collect();
        all(pairs
            .into_iter()
            .map(|(left, right)| are_equal(module, left, right))
            .collect())
    })
}

fn parts(module: &Module, whole: &Expr) -> Vec<Expr> {
    let count = match &whole.value_type {
        ValueType::Struct(owner) => {
            let field = |&name| {
                Expr::new(
                    ExprKind::Field(Box::new(whole.clone()), name),
                    module.names[name].value_type.clone(),
                )
            };
            return module.names.fields(*owner).iter().map(field).collect();
        }
        ValueType::Array(_, length) => *length,
        _ => whole.shape().columns,
    };
    (0..count).map(|index| whole.clone().index(index)).collect()
}

/// Joins the tests by halves, so that a long array does not make a deep expression.
fn all(mut tests: Vec<Expr>) -> Expr {
    if tests.len() == 1 {
        return tests.swap_remove(0);
    }
    let later = tests.split_off(tests.len().div_ceil(2));
    all(tests).binary(BinaryOperator::And, all(later))
}
