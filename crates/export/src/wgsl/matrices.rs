//! What GLSL does with matrices and WGSL does not.

use firebox_glsl::Shape;
use firebox_glsl::syntax::BinaryOperator::{self, Add, Divide, Multiply, Subtract};
use firebox_glsl::syntax::UnaryOperator;

use super::sized_name;
use crate::module::{Expr, Module};

/// Rewrites an operation whose result is a matrix, unless WGSL has it.
pub(super) fn arithmetic(
    module: &mut Module,
    operator: BinaryOperator,
    left: &mut Expr,
    right: &mut Expr,
) -> Option<Expr> {
    let has_scalar = left.value_type.is_scalar() || right.value_type.is_scalar();
    let name = match operator {
        Divide if right.value_type.is_scalar() => return Some(divided(left.take(), right.take())),
        Divide => "divideEach",
        Add if has_scalar => "addEach",
        Subtract if has_scalar => "subtractEach",
        _ => return None,
    };
    let operands = vec![left.take().ungrouped(), right.take().ungrouped()];
    Some(by_columns(module, name, operator, operands))
}

/// Calls a helper that applies `operator` to each column of two `operands`, of which one may be a scalar.
pub(super) fn by_columns(
    module: &mut Module,
    name: &str,
    operator: BinaryOperator,
    operands: Vec<Expr>,
) -> Expr {
    let shape = operands[usize::from(operands[0].value_type.is_scalar())].shape();
    module.call_helper(&sized_name(name, shape), operands, |_, sides| {
        let side = |side: &Expr, index| match side.value_type.is_scalar() {
            true => side.clone(),
            false => side.clone().index(index),
        };
        let column = |index| side(&sides[0], index).binary(operator, side(&sides[1], index));
        Expr::construct(shape, (0..shape.columns).map(column).collect())
    })
}

/// Calls a helper that multiplies a column by a row.
pub(super) fn outer_product(module: &mut Module, shape: Shape, vectors: Vec<Expr>) -> Expr {
    module.call_helper(&sized_name("outerProduct", shape), vectors, |_, vectors| {
        let column = |index: usize| {
            let factor = vectors[1].clone().swizzle(&"xyzw"[index..=index]);
            vectors[0].clone().binary(Multiply, factor)
        };
        Expr::construct(shape, (0..shape.columns).map(column).collect())
    })
}

/// Calls a helper that inverts a matrix, by its cofactors.
pub(super) fn inverse(module: &mut Module, matrix: Expr) -> Expr {
    let shape = matrix.shape();
    module.call_helper(&sized_name("inverse", shape), vec![matrix], |_, given| {
        let entry = |index| Expr {
            starts_line: index > 0 && shape.rows > 2,
            ..cofactor(&given[0], index % shape.rows, index / shape.rows)
        };
        let adjugate = Expr::construct(shape, (0..shape.count()).map(entry).collect());
        divided(adjugate, determinant(given[0].clone()))
    })
}

fn cofactor(matrix: &Expr, column: usize, row: usize) -> Expr {
    let side = matrix.shape().rows;
    let others = |left_out| (0..side).filter(move |&index| index != left_out);
    let letters: String = others(row).map(|index| &"xyzw"[index..=index]).collect();
    let columns = others(column).map(|index| matrix.clone().index(index).swizzle(&letters));
    let mut columns: Vec<Expr> = columns.collect();
    let minor = match side - 1 {
        1 => columns.swap_remove(0),
        rows => {
            let shape = Shape {
                columns: rows,
                ..Shape::floats(rows)
            };
            determinant(Expr::construct(shape, columns))
        }
    };
    match (column + row) % 2 {
        0 => minor,
        _ => minor.prefixed(UnaryOperator::Negate),
    }
}

fn determinant(matrix: Expr) -> Expr {
    Expr::builtin("determinant", Shape::floats(1), vec![matrix])
}

fn divided(matrix: Expr, divisor: Expr) -> Expr {
    matrix.binary(Multiply, Expr::float(1.0).binary(Divide, divisor))
}
