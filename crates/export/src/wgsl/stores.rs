//! Rewrites the assignments that WGSL lacks. Each stays one statement, so that it can stay in the heading of a loop.

use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};
use firebox_glsl::{Scalar, Shape, swizzle};

use crate::lower::Effects;
use crate::module::{Expr, ExprKind, Module};

/// Leaves `++` and `--` only after an integer, no compound assignment to a matrix, and no store to a swizzle.
pub(super) fn lower(module: &mut Module) {
    let effects = Effects::of(module);
    module.rewrite_exprs(|_, expr| {
        lower_increment(expr);
        let ExprKind::Assign(operator, target, value) = &mut expr.kind else {
            return;
        };
        flatten(target);
        let is_swizzle = matches!(&target.kind, ExprKind::Swizzle(_, letters) if letters.len() > 1);
        if let Some(operator) = operator.take_if(|_| is_swizzle || target.value_type.is_matrix()) {
            let kind = ExprKind::Binary(operator, target.clone(), Box::new(value.take()));
            **value = Expr::new(kind, target.value_type.clone());
        }
        if is_swizzle && let ExprKind::Swizzle(vector, letters) = target.take().kind {
            let is_pure = effects.is_pure(value);
            let whole = with_components(&vector, &letters, value.take(), is_pure);
            *expr = vector.assign(whole);
        }
    });
}

fn lower_increment(expr: &mut Expr) {
    let (ExprKind::Prefix(operator, target) | ExprKind::Postfix(operator, target)) = &mut expr.kind
    else {
        return;
    };
    let step = match operator {
        UnaryOperator::Increment => BinaryOperator::Add,
        UnaryOperator::Decrement => BinaryOperator::Subtract,
        _ => return,
    };
    flatten(target);
    let shape = target.shape();
    let target = Box::new(target.take());
    expr.kind = if shape.count() == 1 && shape.scalar.is_integer() {
        ExprKind::Postfix(*operator, target)
    } else {
        let one = Expr::number(shape.scalar, 1.0);
        ExprKind::Assign(Some(step), target, Box::new(one))
    };
}

/// Makes `target` pick from its vector in one step, so that `v.zy.x` becomes `v.z`.
fn flatten(target: &mut Expr) {
    *target = target.take().ungrouped();
    let Some(base) = target.parts_mut().into_iter().next() else {
        return;
    };
    flatten(base);
    let ExprKind::Swizzle(vector, letters) = base.kind.clone() else {
        return;
    };
    let rows = picks(&letters);
    match target.kind.clone() {
        ExprKind::Swizzle(_, outer) => {
            *target = pick(&vector, picks(&outer).into_iter().map(|at| rows[at]));
        }
        ExprKind::Index(_, index) => {
            let numbers: Vec<f64> = rows.iter().map(|&row| row as f64).collect();
            let table = Expr::constant(Shape::vector(Scalar::Int, rows.len()), &numbers);
            let row = Expr::new(ExprKind::Index(Box::new(table), index), Shape::INT);
            target.kind = ExprKind::Index(vector, Box::new(row));
        }
        _ => {}
    }
}

/// Builds `vector` anew, with `value` in the components that `letters` name.
fn with_components(vector: &Expr, letters: &str, value: Expr, is_pure: bool) -> Expr {
    let shape = vector.shape();
    let stored = picks(letters);
    let kept: Vec<usize> = (0..shape.rows)
        .filter(|row| !stored.contains(row))
        .collect();
    // A value that changes something comes first, since it may change the components that are kept.
    let leading = kept.iter().take_while(|&&row| is_pure && row < stored[0]);
    let (before, after) = kept.split_at(leading.count());
    let part = |rows: &[usize]| {
        let names = if letters.contains(['r', 'g', 'b', 'a']) {
            "rgba"
        } else {
            "xyzw"
        };
        let letters: String = rows.iter().map(|&row| &names[row..=row]).collect();
        (!rows.is_empty()).then(|| vector.clone().swizzle(&letters))
    };
    let joined = if kept.is_empty() {
        value
    } else {
        let parts = [part(before), Some(value.ungrouped()), part(after)];
        Expr::construct(shape, parts.into_iter().flatten().collect())
    };
    let order = [before, &stored, after].concat();
    if order.is_sorted() {
        return joined;
    }
    let positions = (0..shape.rows).filter_map(|row| order.iter().position(|&own| own == row));
    pick(&joined, positions)
}

fn picks(letters: &str) -> Vec<usize> {
    swizzle(letters, 4).expect("the checker has read this swizzle")
}

fn pick(vector: &Expr, rows: impl Iterator<Item = usize>) -> Expr {
    let letters: String = rows.map(|row| &"xyzw"[row..=row]).collect();
    vector.clone().swizzle(&letters)
}
