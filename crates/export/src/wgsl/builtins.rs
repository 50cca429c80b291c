//! Turns GLSL's built-in functions into WGSL's, except those that read a texture.

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::BinaryOperator::{self, BitAnd, Divide, Multiply, Subtract};
use firebox_glsl::syntax::UnaryOperator;
use firebox_glsl::{Scalar, Shape};

use super::operators::compare;
use super::writer::numeric_type;
use super::{matrices, sized_name, splat};
use crate::module::{Direction, Expr, ExprKind, Module, NameKind};

/// These have the same name and the same arguments in both languages.
const SHARED: &str = "abs acos acosh all any asin asinh atan atanh ceil cos cosh cross degrees determinant distance \
    dot exp exp2 floor fma fract fwidth fwidthCoarse fwidthFine ldexp length log log2 mix normalize pow radians \
    reflect refract round sign sin sinh sqrt tan tanh transpose trunc";

/// Each of these has another name in WGSL.
const RENAMED: [(&str, &str); 17] = [
    ("bitfieldReverse", "reverseBits"),
    ("dFdx", "dpdx"),
    ("dFdxCoarse", "dpdxCoarse"),
    ("dFdxFine", "dpdxFine"),
    ("faceforward", "faceForward"),
    ("inversesqrt", "inverseSqrt"),
    ("packHalf2x16", "pack2x16float"),
    ("packSnorm2x16", "pack2x16snorm"),
    ("packSnorm4x8", "pack4x8snorm"),
    ("packUnorm2x16", "pack2x16unorm"),
    ("packUnorm4x8", "pack4x8unorm"),
    ("roundEven", "round"),
    ("unpackHalf2x16", "unpack2x16float"),
    ("unpackSnorm2x16", "unpack2x16snorm"),
    ("unpackSnorm4x8", "unpack4x8snorm"),
    ("unpackUnorm2x16", "unpack2x16unorm"),
    ("unpackUnorm4x8", "unpack4x8unorm"),
];

/// Each of these is an operator in WGSL.
const COMPARISONS: [(&str, BinaryOperator); 6] = [
    ("equal", BinaryOperator::Equal),
    ("notEqual", BinaryOperator::NotEqual),
    ("lessThan", BinaryOperator::Less),
    ("lessThanEqual", BinaryOperator::LessOrEqual),
    ("greaterThan", BinaryOperator::Greater),
    ("greaterThanEqual", BinaryOperator::GreaterOrEqual),
];

/// Makes `modf` a function of the module, so that its `out` argument is passed like any other.
pub(super) fn replace_modf(module: &mut Module) {
    module.rewrite_exprs(|module, expr| {
        let ExprKind::Builtin(name, arguments) = &expr.kind else {
            return;
        };
        if name != "modf" {
            return;
        }
        let shape = expr.shape();
        let name = sized_name("splitWhole", shape);
        let call = module.call_helper(&name, arguments.clone(), |module, given| {
            let output = given[1].root_variable().expect("a parameter is a variable");
            module.names[output].kind = NameKind::Parameter(Direction::Out);
            let whole = Expr::builtin("trunc", shape, vec![given[0].clone()]);
            let stored = given[1].clone().assign(whole);
            given[0].clone().binary(Subtract, stored)
        });
        *expr = expr.replaced_by(call);
    });
}

/// Rewrites each call, or refuses the first that WGSL has nothing for.
pub(super) fn lower(module: &mut Module) -> Result<(), Failure> {
    let mut refusal = None;
    module.rewrite_exprs(|module, expr| {
        if let ExprKind::Builtin(name, arguments) = &mut expr.kind
            && !name.starts_with("tex")
        {
            let arguments = std::mem::take(arguments);
            let call = |shape| lowered(module, name, shape, arguments);
            match expr.value_type.shape().and_then(call) {
                Some(lowered) => *expr = expr.replaced_by(lowered),
                None => {
                    let message = format!("firebox cannot write `{name}` there");
                    let way_out = "write a function of your own that does its work";
                    refusal.get_or_insert_with(|| module.refuse(expr.span, message, way_out));
                }
            }
        }
    });
    refusal.map_or(Ok(()), Err)
}

fn lowered(module: &mut Module, name: &str, shape: Shape, mut all: Vec<Expr>) -> Option<Expr> {
    let call = |name: &str, arguments| Expr::builtin(name, shape, arguments);
    let splatted = |all: Vec<Expr>| all.into_iter().map(|it| splat(it, shape.rows)).collect();
    let first = all.first()?.value_type.shape()?;
    if let Some((_, operator)) = COMPARISONS.iter().find(|(known, _)| *known == name) {
        return Some(compare(*operator, all.remove(0), all.remove(0)));
    }
    Some(match name {
        "atan" if all.len() == 2 => call("atan2", all),
        "clamp" if is_unit_range(&all[1], &all[2]) => call("saturate", vec![all.remove(0)]),
        "clamp" | "max" | "min" | "smoothstep" | "step" => call(name, splatted(all)),
        "mix" if all[2].shape().scalar == Scalar::Bool => call("select", all),
        "mod" => floor_mod(module, shape, splatted(all)),
        "not" => all.remove(0).prefixed(UnaryOperator::Not),
        // The rows of a picture are counted downward there.
        "dFdy" | "dFdyCoarse" | "dFdyFine" => {
            call(&name.replace("dFd", "dpd"), all).prefixed(UnaryOperator::Negate)
        }

        "dot" if first.rows == 1 => all.remove(0).binary(Multiply, all.remove(0)),
        "normalize" if first.rows == 1 => call("sign", all),
        "faceforward" | "reflect" | "refract" if first.rows == 1 => {
            let plane = Shape::floats(2);
            for vector in all.iter_mut().take(if name == "refract" { 2 } else { 3 }) {
                *vector = Expr::construct(plane, vec![vector.take(), Expr::float(0.0)]);
            }
            lowered(module, name, plane, all)?.swizzle("x")
        }

        "inverse" => matrices::inverse(module, all.remove(0)),
        "matrixCompMult" => matrices::by_columns(module, "multiplyEach", Multiply, all),
        "outerProduct" => matrices::outer_product(module, shape, all),

        "floatBitsToInt" | "floatBitsToUint" | "intBitsToFloat" | "uintBitsToFloat" => {
            bitcast(shape, all.remove(0))
        }
        "isinf" => against_infinity(module, "isInf", BinaryOperator::Equal, all),
        "isnan" => against_infinity(module, "isNan", BinaryOperator::Greater, all),
        "bitCount" => Expr::builtin("countOneBits", first, all).cast(Scalar::Int),
        "findLSB" => Expr::builtin("firstTrailingBit", first, all).cast(Scalar::Int),
        "findMSB" => Expr::builtin("firstLeadingBit", first, all).cast(Scalar::Int),
        "bitfieldExtract" => call("extractBits", with_unsigned_range(all)),
        "bitfieldInsert" => call("insertBits", with_unsigned_range(all)),

        _ if SHARED.split(' ').any(|known| known == name) => call(name, all),
        _ => call(RENAMED.iter().find(|(old, _)| *old == name)?.1, all),
    })
}

fn is_unit_range(low: &Expr, high: &Expr) -> bool {
    low.shape().scalar == Scalar::Float
        && low.literal_value() == Some(0.0)
        && high.literal_value() == Some(1.0)
}

/// WGSL's `%` keeps the sign of its left side, and GLSL's `mod` has that of its right.
fn floor_mod(module: &mut Module, shape: Shape, arguments: Vec<Expr>) -> Expr {
    module.call_helper(&sized_name("floorMod", shape), arguments, |_, given| {
        let ratio = given[0].clone().binary(Divide, given[1].clone());
        let whole = Expr::builtin("floor", shape, vec![ratio]);
        let covered = given[1].clone().binary(Multiply, whole);
        given[0].clone().binary(Subtract, covered)
    })
}

fn bitcast(shape: Shape, value: Expr) -> Expr {
    let name = format!("bitcast<{}>", numeric_type(shape));
    Expr::builtin(&name, shape, vec![value])
}

/// Compares the bits of a float with those of infinity. A compiler may assume that `x != x` never holds.
fn against_infinity(
    module: &mut Module,
    name: &str,
    operator: BinaryOperator,
    arguments: Vec<Expr>,
) -> Expr {
    let bits = Shape::vector(Scalar::Uint, arguments[0].shape().rows);
    let constant = |text: &str| {
        let literal = Expr::new(
            ExprKind::Literal(text.to_owned()),
            Shape { rows: 1, ..bits },
        );
        splat(literal, bits.rows)
    };
    module.call_helper(&sized_name(name, bits), arguments, |_, mut given| {
        let magnitude = bitcast(bits, given.remove(0)).binary(BitAnd, constant("0x7fffffffu"));
        compare(operator, magnitude, constant("0x7f800000u"))
    })
}

/// Converts the last two arguments, which are the offset and the count of some bits.
fn with_unsigned_range(mut arguments: Vec<Expr>) -> Vec<Expr> {
    for argument in arguments.iter_mut().rev().take(2) {
        *argument = argument.take().cast(Scalar::Uint);
    }
    arguments
}
