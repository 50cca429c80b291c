//! Rewrites the operators and built-in functions that Godot lacks, types otherwise, or gets wrong.

use firebox_glsl::Shape;
use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};

use crate::lower::Effects;
use crate::module::{Expr, ExprKind, Module, ValueType};

/// Godot hands each float to the driver with this many digits after the point.
const DECIMALS: i32 = 14;

/// A literal that Godot would change by more than this share of itself is written another way.
const TOLERANCE: f64 = 1e-5;

/// Says whether `expr` must be a statement of its own.
///
/// Godot has no comma, and drops the parentheses round an assignment or a prefix. WebGL chooses only between numbers.
pub(super) fn must_move(expr: &Expr, _: &Effects) -> bool {
    match &expr.kind {
        ExprKind::Comma(..) | ExprKind::Assign(..) => true,
        ExprKind::Prefix(operator, _) => operator.assigns(),
        ExprKind::Conditional(..) => expr.value_type.shape().is_none(),
        _ => false,
    }
}

/// Rewrites every expression that needs it.
pub(super) fn lower(module: &mut Module) {
    module.rewrite_exprs(|_, expr| {
        match &mut expr.kind {
            ExprKind::Binary(operator, left, right) => match_operands(*operator, left, right),
            ExprKind::Assign(Some(operator), target, value) => {
                match_operands(*operator, target, value)
            }
            _ => {}
        }
        if let Some(lowered) = replacement(expr) {
            *expr = expr.replaced_by(lowered);
        }
    });
}

/// Godot shifts only by a number of the same type, and has few operators between an integer and a vector of them.
fn match_operands(operator: BinaryOperator, left: &mut Expr, right: &mut Expr) {
    use BinaryOperator::{BitAnd, BitOr, BitXor, Remainder, ShiftLeft, ShiftRight};

    let widen = |operand: &mut Expr, wanted: &ValueType| {
        if operand.value_type.is_scalar() && !wanted.is_scalar() {
            *operand = Expr::construct(wanted.clone(), vec![operand.take().ungrouped()]);
        }
    };
    match operator {
        ShiftLeft | ShiftRight => *right = right.take().cast(left.shape().scalar),
        Remainder => widen(left, &right.value_type),
        BitAnd | BitOr | BitXor => {
            widen(left, &right.value_type);
            widen(right, &left.value_type);
        }
        _ => {}
    }
}

fn replacement(expr: &Expr) -> Option<Expr> {
    match &expr.kind {
        ExprKind::Literal(_) => tiny_number(expr.literal_value()?),
        // A matrix has no `-`, and of two in a row Godot keeps only one.
        ExprKind::Prefix(UnaryOperator::Negate, operand)
            if operand.value_type.is_matrix() || starts_with_minus(operand) =>
        {
            let minus_one = Expr::number(operand.shape().scalar, -1.0);
            Some(
                (**operand)
                    .clone()
                    .binary(BinaryOperator::Multiply, minus_one),
            )
        }
        ExprKind::Builtin(name, arguments) => builtin(name, arguments, expr),
        _ => None,
    }
}

fn starts_with_minus(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Prefix(operator, _) => *operator == UnaryOperator::Negate,
        ExprKind::Group(base) | ExprKind::Swizzle(base, _) | ExprKind::Index(base, _) => {
            starts_with_minus(base)
        }
        _ => false,
    }
}

/// Gives `number` as a quotient, if Godot would round too much of it away.
fn tiny_number(number: f64) -> Option<Expr> {
    let scale = 10_f64.powi(DECIMALS);
    let error = ((number * scale).round() / scale - number).abs();
    if error <= number.abs() * TOLERANCE {
        return None;
    }
    let divisor = 10_f64.powi((-number.log10().floor() as i32).min(f32::MAX_10_EXP));
    Some(Expr::float(number * divisor).binary(BinaryOperator::Divide, Expr::float(divisor)))
}

fn builtin(name: &str, arguments: &[Expr], call: &Expr) -> Option<Expr> {
    let shape = call.value_type.shape()?;
    let mut arguments = arguments.to_vec();
    match name {
        // The screen's y runs downward.
        "dFdy" | "dFdyCoarse" | "dFdyFine" => Some(call.clone().prefixed(UnaryOperator::Negate)),
        // These take only vectors.
        "reflect" | "refract" | "faceforward" if shape.rows == 1 => {
            let vectors = if name == "faceforward" { 3 } else { 2 };
            for argument in &mut arguments[..vectors] {
                *argument =
                    Expr::construct(Shape::floats(2), vec![argument.take(), Expr::float(0.0)]);
            }
            Some(Expr::builtin(name, Shape::floats(2), arguments).swizzle("x"))
        }
        // Given only literals, Godot picks the overload for floats.
        "abs" | "sign" | "min" | "max" | "clamp"
            if shape.scalar.is_integer()
                && arguments
                    .iter()
                    .all(|each| each.clone().ungrouped().literal_value().is_some()) =>
        {
            arguments[0] = arguments[0]
                .take()
                .binary(BinaryOperator::Add, Expr::number(shape.scalar, 0.0));
            Some(Expr::builtin(name, shape, arguments))
        }
        _ => None,
    }
}
