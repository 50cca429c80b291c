//! Rewrites the constant expressions that GLSL takes and WGSL refuses, such as `1.0 / 0.0`.

use std::collections::HashMap;

use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};
use firebox_glsl::{Scalar, Shape, builtin_value, swizzle};

use super::{sized_name, splat};
use crate::module::{Expr, ExprKind, Module, NameId, NameKind, Stmt, visit_stmts};

/// `KnownValues` holds the numbers in each constant scalar and vector.
#[derive(Default)]
struct KnownValues(HashMap<NameId, Vec<f64>>);

/// Leaves each such expression to be worked out as the shader runs, when it is no error.
pub(super) fn put_off(module: &mut Module) {
    let mut known = KnownValues::default();
    visit_stmts(&module.body, &mut |stmt| {
        if let Stmt::Declare(name, Some(value)) = stmt
            && module.names[*name].kind == NameKind::Constant
            && let Some(numbers) = known.value(value)
        {
            known.0.insert(*name, numbers);
        }
    });
    module.rewrite_exprs(|module, expr| {
        if let Some(ordered) = known.with_edges_in_order(module, expr) {
            *expr = expr.replaced_by(ordered);
        } else if (known.is_refused(expr) || trips_naga(module, expr))
            && let Some(last) = expr.parts_mut().pop()
        {
            *last = at_run_time(module, last.take());
        }
    });
}

/// Says whether `expr` is a valid constant that naga 29 may get wrong.
fn trips_naga(module: &Module, expr: &Expr) -> bool {
    let is_risky = match &expr.kind {
        // It takes each column for a plain list of numbers, which `vec2f(0.0)` is not.
        ExprKind::Binary(BinaryOperator::Multiply, left, right) => {
            let sides = [&left.value_type, &right.value_type];
            sides.iter().any(|side| side.is_matrix()) && !sides.iter().any(|side| side.is_scalar())
        }
        // It cannot work out a `mix` of literals, and then finds no type for it.
        ExprKind::Builtin(name, _) => name == "mix" && expr.value_type.is_scalar(),
        _ => false,
    };
    is_risky && module.is_constant(expr)
}

/// Hides `value` from the compiler, in a function that only returns it.
fn at_run_time(module: &mut Module, value: Expr) -> Expr {
    let name = sized_name("atRunTime", value.shape());
    module.call_helper(&name, vec![value.ungrouped()], |_, mut parameters| {
        parameters.swap_remove(0)
    })
}

impl KnownValues {
    /// Rewrites a `clamp` or a `smoothstep` whose edges are constants that do not rise.
    fn with_edges_in_order(&self, module: &mut Module, expr: &Expr) -> Option<Expr> {
        let ExprKind::Builtin(name, arguments) = &expr.kind else {
            return None;
        };
        let edges = |low: &Expr, high: &Expr| -> Option<Vec<(f64, f64)>> {
            Some(
                self.value(low)?
                    .into_iter()
                    .zip(self.value(high)?)
                    .collect(),
            )
        };
        let call = |name: &str, arguments: &[&Expr]| {
            let arguments = arguments.iter().copied().cloned();
            Expr::builtin(name, expr.shape(), arguments.collect())
        };
        let from_one = |value| Expr::float(1.0).binary(BinaryOperator::Subtract, value);
        match (name.as_str(), &arguments[..]) {
            ("clamp", [value, low, high]) => {
                let is_crossed = edges(low, high)?.iter().any(|(low, high)| low > high);
                is_crossed.then(|| call("min", &[&call("max", &[value, low]), high]))
            }
            ("smoothstep", [low, high, value]) => {
                let edges = edges(low, high)?;
                // naga cannot work out a `smoothstep` of literals, and then finds no type for it.
                let varies = !module.is_constant(value);
                if varies && edges.iter().all(|(low, high)| low < high) {
                    None
                } else if varies && edges.iter().all(|(low, high)| low > high) {
                    Some(from_one(call("smoothstep", &[high, low, value])))
                } else if edges.iter().all(|(low, high)| low == high) {
                    let edge = splat(low.clone(), expr.shape().rows);
                    Some(from_one(call("step", &[value, &edge])))
                } else {
                    let low = at_run_time(module, low.clone());
                    Some(call("smoothstep", &[&low, high, value]))
                }
            }
            _ => None,
        }
    }

    /// Says whether the last step of `expr` is an error, given that its parts are not.
    fn is_refused(&self, expr: &Expr) -> bool {
        if let ExprKind::Binary(operator, _, right) | ExprKind::Assign(Some(operator), _, right) =
            &expr.kind
            && let Some(numbers) = self.value(right)
            && right.shape().scalar.is_integer()
            && numbers.iter().any(|&each| is_bad_operand(*operator, each))
        {
            return true;
        }
        self.unchecked(expr)
            .is_some_and(|numbers| !fit(&numbers, expr.shape().scalar))
    }

    /// Gives the numbers in a constant scalar or vector that WGSL can work out.
    fn value(&self, expr: &Expr) -> Option<Vec<f64>> {
        let numbers = self.unchecked(expr)?;
        let scalar = expr.shape().scalar;
        let stored = |&number: &f64| match scalar {
            Scalar::Float => f64::from(number as f32),
            _ => scalar.cast(number),
        };
        fit(&numbers, scalar).then(|| numbers.iter().map(stored).collect())
    }

    /// Does the last step of `expr` with no wrapping. A step that has no result gives NaN.
    fn unchecked(&self, expr: &Expr) -> Option<Vec<f64>> {
        let shape = expr.value_type.shape().filter(|shape| shape.columns == 1)?;
        let parts = expr.parts();
        let values = parts.iter().map(|part| self.value(part));
        let values: Vec<Vec<f64>> = values.collect::<Option<_>>()?;
        let rows = 0..shape.rows;
        let number = |part: usize, row: usize| values[part][row % values[part].len()];
        Some(match &expr.kind {
            ExprKind::Literal(_) => vec![expr.literal_value()?],
            ExprKind::Variable(name) => self.0.get(name)?.clone(),
            ExprKind::Group(_) => values.concat(),
            ExprKind::Prefix(UnaryOperator::Negate, _) => rows.map(|row| -number(0, row)).collect(),
            ExprKind::Prefix(UnaryOperator::BitNot, _) => rows
                .map(|row| shape.scalar.cast(-number(0, row) - 1.0))
                .collect(),
            ExprKind::Binary(operator, ..) if operator.is_comparison() => {
                vec![f64::from(operator.compare(&values[0], &values[1])?)]
            }
            ExprKind::Binary(operator, ..) => rows
                .map(|row| apply(*operator, number(0, row), number(1, row), shape))
                .collect(),
            ExprKind::Conditional(..) => values[if number(0, 0) == 0.0 { 2 } else { 1 }].clone(),
            ExprKind::Swizzle(_, letters) => {
                let picks = swizzle(letters, 4)?.into_iter();
                picks.map(|row| number(0, row)).collect()
            }
            ExprKind::Construct(_) => {
                // An `i32` takes the bits of a `u32`, but a `u32` takes no negative literal.
                let takes_bits = parts[0].shape().scalar == Scalar::Uint;
                let convert = |each| match takes_bits {
                    true => shape.scalar.cast(each),
                    false => each,
                };
                let numbers = values.concat().into_iter().cycle();
                numbers.take(shape.rows).map(convert).collect()
            }
            ExprKind::Builtin(name, _) if name == "pow" && values[0].iter().any(|&x| x < 0.0) => {
                vec![f64::NAN]
            }
            ExprKind::Builtin(name, _) => {
                let arguments: Vec<&[f64]> = values.iter().map(Vec::as_slice).collect();
                builtin_value(name, &arguments, parts.first()?.shape())?
            }
            _ => return None,
        })
    }
}

fn apply(operator: BinaryOperator, left: f64, right: f64, result: Shape) -> f64 {
    match operator {
        _ if result.scalar.is_integer() && is_bad_operand(operator, right) => f64::NAN,
        BinaryOperator::Add => left + right,
        BinaryOperator::Subtract => left - right,
        BinaryOperator::Multiply => left * right,
        BinaryOperator::Divide if result.scalar == Scalar::Float => left / right,
        _ => operator
            .on_integers(left as i64, right as i64)
            .map_or(f64::NAN, |number| number as f64),
    }
}

/// Says whether an integer on the right of `operator` is an error, whatever is on the left.
fn is_bad_operand(operator: BinaryOperator, right: f64) -> bool {
    match operator {
        BinaryOperator::Divide | BinaryOperator::Remainder => right == 0.0,
        BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight => !(0.0..32.0).contains(&right),
        _ => false,
    }
}

fn fit(numbers: &[f64], scalar: Scalar) -> bool {
    numbers.iter().all(|&number| match scalar {
        Scalar::Int | Scalar::Uint => scalar.cast(number) == number.trunc(),
        _ => (number as f32).is_finite(),
    })
}
