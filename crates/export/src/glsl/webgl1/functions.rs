//! The built-in functions that WebGL 1 lacks, or has under other names.

use std::collections::BTreeSet;

use firebox_core::sketch::TextureKind;
use firebox_glsl::syntax::BinaryOperator::{Add, Divide, Multiply, Remainder, Subtract};
use firebox_glsl::{Scalar, Shape};

use crate::module::{ExportedTexture, Expr, ExprKind, Module, ValueType};

const DERIVATIVES: &str = "GL_OES_standard_derivatives";
const TEXTURE_LOD: &str = "GL_EXT_shader_texture_lod";

/// Each function has this result for an argument `x`, which is a float or a vector.
const ON_FLOATS: [(&str, &str); 8] = [
    ("round", "floor(x + 0.5)"),
    ("trunc", "sign(x) * floor(abs(x))"),
    ("sinh", "0.5 * (exp(x) - exp(-x))"),
    ("cosh", "0.5 * (exp(x) + exp(-x))"),
    ("tanh", "1.0 - 2.0 / (exp(2.0 * min(x, 20.0)) + 1.0)"),
    ("asinh", "sign(x) * log(abs(x) + sqrt(x * x + 1.0))"),
    ("acosh", "log(x + sqrt(x * x - 1.0))"),
    ("atanh", "0.5 * log((1.0 + x) / (1.0 - x))"),
];

/// `Webgl1Needs` holds what must be written before a module's body.
#[derive(Default)]
pub struct Webgl1Needs {
    extensions: BTreeSet<&'static str>,
    /// These define the later functions under their own names, which GLSL ES 1.00 leaves free.
    functions: BTreeSet<String>,
}

impl Webgl1Needs {
    /// Gives a line that enables each extension.
    pub fn extension_lines(&self) -> String {
        let line = |name| format!("#extension {name} : enable\n");
        self.extensions.iter().map(line).collect()
    }

    /// Gives the functions, each after a blank line.
    pub fn function_text(&self) -> String {
        self.functions.iter().map(|it| format!("\n{it}")).collect()
    }
}

/// Rewrites each call that WebGL 1 has another way to make, and each `%`.
pub(super) fn lower(module: &mut Module) -> Webgl1Needs {
    let mut needs = Webgl1Needs::default();
    module.rewrite_exprs(|module, expr| {
        if let Some(replacement) = replacement(module, expr) {
            *expr = expr.replaced_by(replacement);
        }
        needs.functions.extend(definition(expr));
        let ExprKind::Builtin(name, arguments) = &mut expr.kind else {
            return;
        };
        if let Some(older) = older_name(name, arguments) {
            *name = older;
        }
        if matches!(name.as_str(), "dFdx" | "dFdy" | "fwidth") {
            needs.extensions.insert(DERIVATIVES);
        } else if name.ends_with("EXT") {
            needs.extensions.insert(TEXTURE_LOD);
        }
    });
    needs
}

/// Gives the function that WebGL 1 needs for `call`. A call that has one is no constant there.
pub(super) fn definition(call: &Expr) -> Option<String> {
    let ExprKind::Builtin(name, arguments) = &call.kind else {
        return None;
    };
    let shape = arguments.first()?.value_type.shape()?;
    let value = match (name.as_str(), shape.columns) {
        ("transpose", side) => {
            let element = |index: usize| format!("x[{}][{}]", index % side, index / side);
            let elements: Vec<String> = (0..side * side).map(element).collect();
            format!("{shape}({})", elements.join(", "))
        }
        ("determinant", 2) => "x[0][0] * x[1][1] - x[1][0] * x[0][1]".to_owned(),
        ("determinant", 3) => "dot(x[0], cross(x[1], x[2]))".to_owned(),
        ("inverse", 2) => {
            "mat2(x[1][1], -x[0][1], -x[1][0], x[0][0]) / (x[0][0] * x[1][1] - x[1][0] * x[0][1])"
                .to_owned()
        }
        ("inverse", 3) => return Some(INVERSE_OF_MAT3.to_owned()),
        _ => ON_FLOATS.iter().find(|(own, _)| own == name)?.1.to_owned(),
    };
    let result = call.shape();
    Some(format!(
        "{result} {name}({shape} x) {{\n    return {value};\n}}\n"
    ))
}

const INVERSE_OF_MAT3: &str = "mat3 inverse(mat3 x) {
    vec3 a = cross(x[1], x[2]), b = cross(x[2], x[0]), c = cross(x[0], x[1]);
    return mat3(a.x, b.x, c.x, a.y, b.y, c.y, a.z, b.z, c.z) / dot(x[0], a);
}
";

fn older_name(name: &str, arguments: &[Expr]) -> Option<String> {
    let stem = match arguments.first()?.value_type {
        ValueType::Sampler(TextureKind::Cube) => "textureCube",
        _ => "texture2D",
    };
    match name.strip_prefix("texture")? {
        form @ ("" | "Proj") => Some(format!("{stem}{form}")),
        form @ ("Lod" | "Grad" | "ProjLod" | "ProjGrad") => Some(format!("{stem}{form}EXT")),
        _ => None,
    }
}

fn replacement(module: &mut Module, expr: &Expr) -> Option<Expr> {
    match &expr.kind {
        ExprKind::Binary(Remainder, left, right) => Some(remainder(module, left, right)),
        ExprKind::Assign(Some(Remainder), target, value) if target.is_simple() => {
            Some((**target).clone().assign(remainder(module, target, value)))
        }
        ExprKind::Builtin(name, arguments) => match (name.as_str(), &arguments[..]) {
            ("textureSize", [sampler, level]) if level.literal_value() == Some(0.0) => {
                Some(size(texture(module, sampler)?, Scalar::Int))
            }
            ("texelFetch", [sampler, texel, level]) if level.literal_value() == Some(0.0) => {
                // With mipmaps, a jump between neighbouring pixels would pick another level.
                let texture =
                    texture(module, sampler).filter(|it| it.sampling.mipmaps.is_none())?;
                let centre = texel
                    .clone()
                    .cast(Scalar::Float)
                    .binary(Add, Expr::float(0.5));
                let place = centre.binary(Divide, size(texture, Scalar::Float));
                Some(Expr::builtin(
                    "texture",
                    expr.shape(),
                    vec![sampler.clone(), place],
                ))
            }
            ("abs" | "sign" | "min" | "max" | "clamp" | "mix", [.., last])
                if last.shape().scalar != Scalar::Float =>
            {
                let floats = arguments.iter().map(|it| it.clone().cast(Scalar::Float));
                let result = Shape::floats(expr.shape().rows);
                Some(Expr::builtin(name, result, floats.collect()).cast(expr.shape().scalar))
            }
            _ => None,
        },
        _ => None,
    }
}

/// Gives the texture that `sampler` names. A function's parameter could be any.
fn texture<'a>(module: &'a Module, sampler: &Expr) -> Option<&'a ExportedTexture> {
    let name = sampler.root_variable()?;
    module.textures.iter().find(|each| each.name == name)
}

fn size(texture: &ExportedTexture, scalar: Scalar) -> Expr {
    let size = texture.image.size;
    let sides = [size.width, size.height].map(f64::from);
    Expr::constant(Shape::vector(scalar, 2), &sides)
}

fn remainder(module: &mut Module, left: &Expr, right: &Expr) -> Expr {
    let arguments = [left, right].map(|side| side.clone().ungrouped());
    module.call_helper("remainder", arguments.into(), |_, sides| {
        let quotient = sides[0].clone().binary(Divide, sides[1].clone());
        let whole = quotient.binary(Multiply, sides[1].clone());
        sides[0].clone().binary(Subtract, whole)
    })
}
