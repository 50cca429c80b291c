//! Turns GLSL's texture functions into methods, and hands textures down to the functions that read them.

use std::collections::{BTreeMap, HashMap};

use firebox_core::sketch::TextureKind;
use firebox_glsl::syntax::BinaryOperator;
use firebox_glsl::{Scalar, Shape};

use super::HlslHome;
use super::builtins::formula;
use crate::module::{
    Direction, Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType, visit_exprs_mut,
};

/// Rewrites a call of the function `name`, whose first argument is a texture, if HLSL can do what it does.
pub fn call(
    module: &mut Module,
    home: HlslHome,
    name: &str,
    result: ValueType,
    arguments: Vec<Expr>,
) -> Option<Expr> {
    let mut arguments = arguments.into_iter();
    let texture = arguments.next()?;
    let ValueType::Sampler(kind) = texture.value_type else {
        return None;
    };
    let mut place = arguments.next()?;
    if name == "textureSize" {
        return Some(size(module, texture, place, result.shape()?));
    }
    let is_flipped = home == HlslHome::Unreal && kind == TextureKind::Flat;
    let (name, has_offset) = name
        .strip_suffix("Offset")
        .map_or((name, false), |name| (name, true));
    let mut rest: Vec<Expr> = arguments.collect();
    // Only a bias follows the offset.
    let offset = has_offset.then(|| match name {
        "texture" | "textureProj" => rest.remove(0),
        _ => rest.remove(rest.len() - 1),
    });
    if name == "texelFetch" {
        if let Some(offset) = offset {
            place = place.binary(BinaryOperator::Add, offset);
        }
        return Some(fetch(module, texture, place, rest.pop()?, is_flipped));
    }
    let mut form = name.strip_prefix("texture")?;
    if let Some(plain) = form.strip_prefix("Proj") {
        form = plain;
        let rows = if kind == TextureKind::Flat { 2 } else { 3 };
        let text = format!("$0.{} / $0[{}]", &"xyz"[..rows], place.shape().rows - 1);
        place = formula(module, "projected", &text, Shape::floats(rows), vec![place]);
    }
    let method = match form {
        // A gradient costs time, and is undefined in a branch.
        "" if !may_have_mipmaps(module, &texture) && rest.is_empty() => {
            rest.push(Expr::float(0.0));
            ".SampleLevel"
        }
        "" if rest.is_empty() => ".Sample",
        "" => ".SampleBias",
        "Lod" => ".SampleLevel",
        "Grad" => ".SampleGrad",
        _ => return None,
    };
    if is_flipped {
        place = formula(
            module,
            "flipV",
            "float2($0.x, 1.0 - $0.y)",
            Shape::floats(2),
            vec![place],
        );
    }
    let offset = offset.map(|offset| match is_flipped {
        true => Expr::builtin("$0 * int2(1, -1)", offset.value_type.clone(), vec![offset]),
        false => offset,
    });
    let arguments = [texture, place].into_iter().chain(rest).chain(offset);
    Some(Expr::builtin(method, result, arguments.collect()))
}

/// A function's parameter may stand for any of the textures.
fn may_have_mipmaps(module: &Module, texture: &Expr) -> bool {
    let Some(name) = texture.root_variable() else {
        return true;
    };
    let is_parameter = module.names[name].kind != NameKind::Texture;
    let mut textures = module.textures.iter();
    textures.any(|each| (is_parameter || each.name == name) && each.sampling.mipmaps.is_some())
}

fn fetch(module: &mut Module, texture: Expr, place: Expr, level: Expr, is_flipped: bool) -> Expr {
    let address = Shape::vector(Scalar::Int, place.shape().rows + 1);
    let load = |texture: Expr, parts: Vec<Expr>| {
        Expr::builtin(
            ".Load",
            Shape::floats(4),
            vec![texture, Expr::construct(address, parts)],
        )
    };
    if !is_flipped {
        return load(texture, vec![place, level]);
    }
    module.call_helper(
        "texelFetch",
        vec![texture, place, level],
        |module, given| {
            let size = size(module, given[0].clone(), given[2].clone(), given[1].shape());
            let row = Expr::builtin("$0.y - 1 - $1.y", Shape::INT, vec![size, given[1].clone()]);
            load(
                given[0].clone(),
                vec![given[1].clone().swizzle("x"), row, given[2].clone()],
            )
        },
    )
}

fn size(module: &mut Module, texture: Expr, level: Expr, result: Shape) -> Expr {
    let mut opening = Vec::new();
    let call = module.call_helper("textureSize", vec![texture, level], |module, mut given| {
        let counts = Shape::vector(Scalar::Uint, result.rows + 1);
        let name = module.names.add("size", counts.into(), NameKind::Local);
        let size = module.read(name);
        // The count of levels comes last.
        given.extend((0..counts.rows).map(|row| size.clone().swizzle(&"xyzw"[row..=row])));
        let ask = Expr::builtin(".GetDimensions", ValueType::Void, given);
        opening = vec![Stmt::Declare(name, None), Stmt::Expression(ask)];
        size.swizzle(&"xyz"[..result.rows]).cast(Scalar::Int)
    });
    if let ExprKind::Call(helper, _) = call.kind {
        module.function_body(helper).splice(0..0, opening);
    }
    call
}

/// Gives each function one more parameter for each texture that it reads, so that a node's inputs can reach it.
/// The entry function gets every texture, in the order of `Module::textures`. The names must then be settled again.
pub fn pass_as_arguments(module: &mut Module) {
    let textures: Vec<NameId> = module.textures.iter().map(|each| each.name).collect();
    let mut needs: HashMap<NameId, Vec<NameId>> = HashMap::new();
    module.rewrite_functions(|module, function, body| {
        visit_exprs_mut(body, &mut |expr| {
            if let ExprKind::Call(callee, arguments) = &mut expr.kind {
                let needed = needs.get(callee).into_iter().flatten();
                arguments.extend(needed.map(|&texture| module.read(texture)));
            }
        });
        let mut needed = textures.clone();
        needed.retain(|&texture| {
            function == module.entry.function || body.iter().any(|stmt| stmt.mentions(texture))
        });
        let mut parameters = BTreeMap::new();
        for &texture in &needed {
            let name = module.names[texture].clone();
            let parameter = module.names.add(
                name.text,
                name.value_type,
                NameKind::Parameter(Direction::In),
            );
            parameters.insert(texture, parameter);
            if let NameKind::Function(all) = &mut module.names[function].kind {
                all.push(parameter);
            }
        }
        visit_exprs_mut(body, &mut |expr| {
            if let ExprKind::Variable(name) = &mut expr.kind {
                *name = parameters.get(name).copied().unwrap_or(*name);
            }
        });
        needs.insert(function, needed);
    });
}
