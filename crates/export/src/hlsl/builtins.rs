//! Turns GLSL's operators and functions into HLSL's.
//!
//! A matrix keeps its numbers in their order, so each of GLSL's columns is a row here, and every product is reversed.

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::{BinaryOperator, UnaryOperator};
use firebox_glsl::{Scalar, Shape};

use super::{HlslHome, textures};
use crate::lower::Effects;
use crate::module::{Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType};

/// These mean the same in both languages.
const SAME: &str = "abs acos all any asin atan ceil clamp cos cosh cross degrees determinant distance dot exp exp2 \
    faceforward floor fwidth isinf isnan length log log2 max min modf normalize pow radians reflect refract round \
    sin sinh smoothstep sqrt step tan transpose trunc";

const RENAMED: [(&str, &str); 14] = [
    ("bitfieldReverse", "reversebits"),
    ("dFdx", "ddx"),
    ("dFdxCoarse", "ddx_coarse"),
    ("dFdxFine", "ddx_fine"),
    ("floatBitsToInt", "asint"),
    ("floatBitsToUint", "asuint"),
    ("fma", "mad"),
    ("fract", "frac"),
    ("fwidthCoarse", "fwidth"),
    ("intBitsToFloat", "asfloat"),
    ("inversesqrt", "rsqrt"),
    ("mix", "lerp"),
    ("roundEven", "round"),
    ("uintBitsToFloat", "asfloat"),
];

/// Each of these becomes a helper that returns its formula, where `$0` is the first argument.
const FORMULAS: [(&str, &str); 15] = [
    ("acosh", "log($0 + sqrt($0 * $0 - 1.0))"),
    ("asinh", "sign($0) * log(abs($0) + sqrt($0 * $0 + 1.0))"),
    ("atanh", "0.5 * log((1.0 + $0) / (1.0 - $0))"),
    ("fwidthFine", "abs(ddx_fine($0)) + abs(ddy_fine($0))"),
    ("mod", "$0 - $1 * floor($0 / $1)"),
    ("packHalf2x16", "f32tof16($0.x) | (f32tof16($0.y) << 16)"),
    (
        "packSnorm2x16",
        "(uint(int(round(clamp($0.x, -1.0, 1.0) * 32767.0))) & 0xFFFFu) | (uint(int(round(clamp($0.y, -1.0, 1.0) * 32767.0))) << 16)",
    ),
    (
        "packUnorm2x16",
        "uint(round(saturate($0.x) * 65535.0)) | (uint(round(saturate($0.y) * 65535.0)) << 16)",
    ),
    (
        "packUnorm4x8",
        "dot(uint4(round(saturate($0) * 255.0)), uint4(0x1u, 0x100u, 0x10000u, 0x1000000u))",
    ),
    ("unpackHalf2x16", "f16tof32(uint2($0 & 0xFFFFu, $0 >> 16))"),
    (
        "unpackSnorm2x16",
        "max(float2(int2($0 << 16, $0) >> 16) / 32767.0, -1.0)",
    ),
    (
        "unpackUnorm2x16",
        "float2($0 & 0xFFFFu, $0 >> 16) / 65535.0",
    ),
    (
        "unpackUnorm4x8",
        "float4(($0 >> uint4(0, 8, 16, 24)) & 0xFFu) / 255.0",
    ),
    // HLSL's own is not defined for edges that fall.
    ("smoothStep", "smoothstep(0.0, 1.0, ($2 - $0) / ($1 - $0))"),
    // HLSL's own divides one exponential by another, and both overflow.
    ("safeTanh", "tanh(clamp($0, -10.0, 10.0))"),
];

const OPERATORS: [(&str, BinaryOperator); 7] = [
    ("equal", BinaryOperator::Equal),
    ("greaterThan", BinaryOperator::Greater),
    ("greaterThanEqual", BinaryOperator::GreaterOrEqual),
    ("lessThan", BinaryOperator::Less),
    ("lessThanEqual", BinaryOperator::LessOrEqual),
    ("matrixCompMult", BinaryOperator::Multiply),
    ("notEqual", BinaryOperator::NotEqual),
];

/// Rewrites every operator and call that HLSL reads otherwise. It fails at a function that HLSL lacks.
pub fn rewrite(module: &mut Module, home: HlslHome) -> Result<(), Failure> {
    let effects = Effects::of(module);
    let mut upward = None;
    let mut outcome = Ok(());
    module.rewrite_exprs(|module, expr| {
        let result = expr.value_type.clone();
        let rewritten = match &mut expr.kind {
            ExprKind::Binary(BinaryOperator::Multiply, left, right)
                if is_matrix_product(left, right) =>
            {
                let factors = vec![left.take().ungrouped(), right.take().ungrouped()];
                if factors.iter().all(|factor| effects.is_pure(factor)) {
                    Expr::builtin("mul", result, factors.into_iter().rev().collect())
                } else {
                    formula(module, "multiply", "mul($1, $0)", result, factors)
                }
            }
            ExprKind::Binary(
                operator @ (BinaryOperator::Equal | BinaryOperator::NotEqual),
                left,
                _,
            ) if !left.value_type.is_scalar() => {
                let name = if *operator == BinaryOperator::Equal {
                    "all"
                } else {
                    "any"
                };
                Expr::builtin(name, result, vec![expr.clone()])
            }
            ExprKind::Builtin(name, _) if name == super::writer::LIST => return,
            ExprKind::Builtin(name, arguments) => {
                let arguments = std::mem::take(arguments);
                let found = if let Some(fineness) = name.strip_prefix("dFdy") {
                    Some(slope_upward(module, &mut upward, fineness, arguments))
                } else if matches!(arguments[0].value_type, ValueType::Sampler(_)) {
                    textures::call(module, home, name, result, arguments)
                } else {
                    call(module, name, result, arguments)
                };
                let Some(found) = found else {
                    let message = format!("firebox has no HLSL for `{name}`");
                    outcome =
                        Err(module.refuse(expr.span, message, "write it with other functions"));
                    return;
                };
                found
            }
            _ => return,
        };
        *expr = expr.replaced_by(rewritten);
    });
    if let Some(upward) = upward {
        declare_upward(module, upward);
    }
    outcome
}

/// Says whether GLSL multiplies these by the rules of matrices, rather than number by number.
pub fn is_matrix_product(left: &Expr, right: &Expr) -> bool {
    let types = [&left.value_type, &right.value_type];
    types.iter().any(|each| each.is_matrix()) && !types.iter().any(|each| each.is_scalar())
}

/// Makes a call of the helper `name`, which returns `text` with its parameters in the places of `$0`, `$1` and so on.
pub fn formula(
    module: &mut Module,
    name: &str,
    text: &str,
    result: impl Into<ValueType>,
    arguments: Vec<Expr>,
) -> Expr {
    module.call_helper(name, arguments, |_, parameters| {
        Expr::builtin(text, result, parameters)
    })
}

fn call(
    module: &mut Module,
    name: &str,
    result: ValueType,
    mut arguments: Vec<Expr>,
) -> Option<Expr> {
    let shape = result.shape()?;
    let numbers: Vec<Option<f64>> = arguments.iter().map(known_number).collect();
    let name = match (name, &numbers[..]) {
        ("atan", [_, _]) => return Some(Expr::builtin("atan2", result, arguments)),
        ("clamp", [_, Some(0.0), Some(1.0)]) if shape.scalar == Scalar::Float => {
            arguments.truncate(1);
            return Some(Expr::builtin("saturate", result, arguments));
        }
        ("smoothstep", [Some(low), Some(high), _]) if low < high => name,
        ("smoothstep", _) => "smoothStep",
        ("tanh", _) => "safeTanh",
        ("not", _) => return Some(arguments.pop()?.prefixed(UnaryOperator::Not)),
        ("sign" | "bitCount" | "findLSB", _) => {
            let own = match name {
                "bitCount" => "countbits",
                "findLSB" => "firstbitlow",
                _ => name,
            };
            let whole = Expr::builtin(own, result.clone(), arguments);
            return Some(Expr::construct(result, vec![whole]));
        }
        ("mix", _) if arguments[2].shape().scalar == Scalar::Bool => {
            let text = match shape.rows {
                1 => "$2 ? $1 : $0".to_owned(),
                rows => built(
                    shape,
                    (0..rows).map(|row| format!("$2[{row}] ? $1[{row}] : $0[{row}]")),
                ),
            };
            return Some(formula(module, "choose", &text, result, arguments));
        }
        ("outerProduct", _) => {
            let text = built(
                shape,
                (0..shape.columns).map(|column| format!("$0 * $1[{column}]")),
            );
            return Some(formula(module, name, &text, result, arguments));
        }
        ("inverse", _) => return Some(formula(module, name, &inverse(shape), result, arguments)),
        _ => name,
    };
    if let Some(operator) = look_up(&OPERATORS, name) {
        let right = Box::new(arguments.pop()?);
        return Some(Expr::new(
            ExprKind::Binary(operator, Box::new(arguments.pop()?), right),
            result,
        ));
    }
    if let Some(text) = look_up(&FORMULAS, name) {
        if name.contains("pack") {
            return Some(formula(module, name, text, result, arguments));
        }
        // HLSL widens a scalar unasked, so one helper serves each size of result.
        for argument in &mut arguments {
            argument.value_type = result.clone();
        }
        let name = match shape.rows {
            1 => name.to_owned(),
            rows => format!("{name}{rows}"),
        };
        return Some(formula(module, &name, text, result, arguments));
    }
    let own = look_up(&RENAMED, name).or(SAME.split(' ').find(|each| *each == name))?;
    Some(Expr::builtin(own, result, arguments))
}

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table
        .iter()
        .find(|(each, _)| *each == name)
        .map(|(_, found)| *found)
}

/// Gives the number in a literal, or in a vector that repeats one.
fn known_number(expr: &Expr) -> Option<f64> {
    match &expr.kind {
        ExprKind::Construct(parts)
            if parts.len() == 1 && parts[0].shape().scalar == expr.shape().scalar =>
        {
            parts[0].literal_value()
        }
        _ => expr.literal_value(),
    }
}

/// Writes a constructor of `shape` round `parts`.
fn built(shape: Shape, parts: impl Iterator<Item = String>) -> String {
    format!(
        "{}({})",
        super::writer::shape_name(shape),
        parts.collect::<Vec<_>>().join(", ")
    )
}

/// Writes the formula of a matrix's inverse, which is its cofactors, transposed, over its determinant.
fn inverse(shape: Shape) -> String {
    let side = shape.rows;
    let others = |left_out: usize| (0..side).filter(move |each| *each != left_out);
    let cofactor = |place: usize| {
        let (column, row) = (place / side, place % side);
        let letters: String = others(column).map(|each| &"xyzw"[each..=each]).collect();
        let rows = others(row).map(|each| format!("$0[{each}].{letters}"));
        let minor = match side - 1 {
            1 => rows.collect(),
            side => format!(
                "determinant({})",
                built(
                    Shape {
                        columns: side,
                        ..Shape::floats(side)
                    },
                    rows
                )
            ),
        };
        let gap = if side > 2 { "\n\t" } else { "" };
        format!("{gap}{}{minor}", ["", "-"][(row + column) % 2])
    };
    let cofactors = built(shape, (0..side * side).map(cofactor));
    cofactors.replace(" \n", "\n") + " / determinant($0)"
}

/// Gives the change from one pixel to the next one up the picture, whichever way the screen's y runs.
fn slope_upward(
    module: &mut Module,
    upward: &mut Option<NameId>,
    fineness: &str,
    arguments: Vec<Expr>,
) -> Expr {
    let upward = *upward.get_or_insert_with(|| {
        module
            .names
            .add("upward", ValueType::floats(1), NameKind::Global)
    });
    let name = match fineness {
        "" => "ddy".to_owned(),
        _ => format!("ddy_{}", fineness.to_lowercase()),
    };
    let slope = Expr::builtin(&name, arguments[0].value_type.clone(), arguments);
    slope.binary(BinaryOperator::Multiply, module.read(upward))
}

fn declare_upward(module: &mut Module, upward: NameId) {
    let uv = module.read(module.entry.uv);
    let sign = Expr::builtin(
        "ddy($0.y) < 0.0 ? -1.0 : 1.0",
        ValueType::floats(1),
        vec![uv],
    );
    let set = Stmt::Expression(module.read(upward).assign(sign));
    module.function_body(module.entry.function).insert(0, set);
    let comment =
        Stmt::EndComment(" This is -1 where the screen's y runs down the picture.".to_owned());
    module
        .body
        .splice(0..0, [Stmt::Declare(upward, None), comment]);
}
