//! Rewrites each lookup in a texture for Godot, where a flat picture's v runs downward and nothing takes an offset.

use firebox_core::sketch::TextureKind;
use firebox_glsl::syntax::BinaryOperator::{Add, Divide, Subtract};
use firebox_glsl::{Scalar, Shape};

use crate::module::{Expr, ExprKind, Module, ValueType};

/// These functions read a texture at a place that is given in floats.
pub(super) const FILTERED_LOOKUPS: [&str; 3] = ["texture", "textureLod", "textureGrad"];

const TEXEL: Shape = Shape::vector(Scalar::Int, 2);

/// Rewrites every lookup.
pub(super) fn lower(module: &mut Module) {
    module.rewrite_exprs(|module, expr| {
        let ExprKind::Builtin(name, arguments) = &mut expr.kind else {
            return;
        };
        let Some(&ValueType::Sampler(kind)) = arguments.first().map(|first| &first.value_type)
        else {
            return;
        };
        if name.contains("Proj") {
            *name = name.replace("Proj", "");
            arguments[1] = projected(module, arguments[1].take(), kind);
        }
        if kind != TextureKind::Flat {
            return;
        }
        if let Some(plain) = name.strip_suffix("Offset") {
            *name = plain.to_owned();
            add_offset(arguments);
        }
        if FILTERED_LOOKUPS.contains(&name.as_str()) {
            arguments[1] = flipped(module, arguments[1].take());
        } else if name == "texelFetch" {
            let fetch = fetch_from_bottom(module, std::mem::take(arguments));
            *expr = expr.replaced_by(fetch);
        }
    });
}

fn projected(module: &mut Module, place: Expr, kind: TextureKind) -> Expr {
    let (name, letters) = match kind {
        TextureKind::Flat => ("project", "xy"),
        _ => ("project_3d", "xyz"),
    };
    module.call_helper(name, vec![place], |_, parameters| {
        let place = &parameters[0];
        let last = if place.shape().rows == 3 { "z" } else { "w" };
        place
            .clone()
            .swizzle(letters)
            .binary(Divide, place.clone().swizzle(last))
    })
}

/// Takes the offset out of `arguments`, and adds it to the place.
fn add_offset(arguments: &mut Vec<Expr>) {
    let Some(position) = arguments
        .iter()
        .rposition(|each| each.value_type == TEXEL.into())
    else {
        return;
    };
    let mut offset = arguments.remove(position);
    if arguments[1].value_type != offset.value_type {
        let size = size(arguments[0].clone(), Expr::number(Scalar::Int, 0.0));
        offset = offset
            .cast(Scalar::Float)
            .binary(Divide, size.cast(Scalar::Float));
    }
    arguments[1] = arguments[1].take().binary(Add, offset);
}

fn flipped(module: &mut Module, place: Expr) -> Expr {
    module.call_helper("flip_v", vec![place], |_, parameters| {
        let [u, v] = ["x", "y"].map(|letter| parameters[0].clone().swizzle(letter));
        Expr::construct(
            Shape::floats(2),
            vec![u, Expr::float(1.0).binary(Subtract, v)],
        )
    })
}

fn fetch_from_bottom(module: &mut Module, arguments: Vec<Expr>) -> Expr {
    module.call_helper("fetch_from_bottom", arguments, |_, mut parameters| {
        let [x, y] = ["x", "y"].map(|letter| parameters[1].clone().swizzle(letter));
        let height = size(parameters[0].clone(), parameters[2].clone()).swizzle("y");
        let top = height.binary(Subtract, Expr::number(Scalar::Int, 1.0));
        parameters[1] = Expr::construct(TEXEL, vec![x, top.binary(Subtract, y)]);
        Expr::builtin("texelFetch", Shape::floats(4), parameters)
    })
}

fn size(sampler: Expr, level: Expr) -> Expr {
    Expr::builtin("textureSize", TEXEL, vec![sampler, level])
}
