//! Says how HLSL is written, where that is not as GLSL is.

use firebox_core::sketch::TextureKind;
use firebox_glsl::Shape;

use crate::module::{Direction, Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType};
use crate::write::{Precedence, TargetLanguage, Writer};

/// A built-in function of this name stands for a list in braces.
///
/// One whose name starts with a dot is a method of its first argument.
/// One whose name has a `$` is a formula, with a place such as `$0` for each argument.
pub const LIST: &str = "{}";

/// `Hlsl` is the language, with the one way in which its homes differ.
pub struct Hlsl {
    /// This says whether the globals are written as members of a struct.
    pub has_members: bool,
}

impl Hlsl {
    /// Makes the writer of `module`.
    pub fn writer<'a>(&'a self, module: &'a Module) -> Writer<'a> {
        Writer {
            module,
            language: self,
        }
    }
}

impl TargetLanguage for Hlsl {
    fn type_name(&self, _: &Writer<'_>, value_type: &ValueType) -> Option<String> {
        match value_type {
            ValueType::Numeric(shape) => Some(shape_name(*shape)),
            ValueType::Sampler(kind) => Some(texture_type(*kind).to_owned()),
            _ => None,
        }
    }

    fn declaration(&self, writer: &Writer<'_>, id: NameId) -> Option<String> {
        let name = &writer.module.names[id];
        let plain = writer.typed_name(&name.value_type, &name.text);
        let sampler = || format!("SamplerState {}", sampler_name(&name.text));
        let is_global = || {
            writer
                .module
                .body
                .iter()
                .any(|stmt| stmt.declared_name() == Some(id))
        };
        Some(match name.kind {
            NameKind::Texture => format!("{plain};\n{}", sampler()),
            NameKind::Parameter(Direction::In)
                if matches!(name.value_type, ValueType::Sampler(_)) =>
            {
                format!("{plain}, {}", sampler())
            }
            NameKind::Global | NameKind::Control if self.has_members => plain,
            // Any other global would be a uniform.
            NameKind::Global | NameKind::Control => format!("static {plain}"),
            NameKind::Constant if is_global() => format!("static const {plain}"),
            _ => return None,
        })
    }

    fn expression(&self, writer: &Writer<'_>, expr: &Expr) -> Option<(String, Precedence)> {
        let cast = |value: &str| {
            (
                format!("({}){value}", writer.type_name(&expr.value_type)),
                Precedence::Prefix,
            )
        };
        Some(match &expr.kind {
            _ if matches!(expr.value_type, ValueType::Sampler(_)) => {
                let name = writer.name(expr.root_variable()?);
                (
                    format!("{name}, {}", sampler_name(name)),
                    Precedence::Primary,
                )
            }
            ExprKind::Zero => cast("0"),
            ExprKind::Construct(parts)
                if parts.len() == 1
                    && parts[0].value_type.is_scalar()
                    && !expr.value_type.is_scalar() =>
            {
                cast(&writer.operand(&parts[0], Precedence::Prefix))
            }
            ExprKind::Builtin(name, parts) if name == LIST => (
                format!("{{{}}}", writer.arguments(parts)),
                Precedence::Primary,
            ),
            ExprKind::Builtin(method, parts) if method.starts_with('.') => {
                let texture = writer.name(parts[0].root_variable()?);
                let mut arguments = writer.arguments(&parts[1..]);
                if method.starts_with(".Sample") {
                    arguments = format!("{}, {arguments}", sampler_name(texture));
                }
                (
                    format!("{texture}{method}({arguments})"),
                    Precedence::Primary,
                )
            }
            ExprKind::Builtin(formula, parts) if formula.contains('$') => {
                let fill = |text: String, (index, part): (usize, &Expr)| {
                    text.replace(
                        &format!("${index}"),
                        &writer.operand(part, Precedence::Primary),
                    )
                };
                (
                    parts.iter().enumerate().fold(formula.clone(), fill),
                    Precedence::Conditional,
                )
            }
            _ => return None,
        })
    }

    fn statement(&self, writer: &Writer<'_>, stmt: &Stmt) -> Option<String> {
        // Left to itself, FXC tries to unroll each loop, which can take minutes and then fail.
        matches!(stmt, Stmt::Loop { .. } | Stmt::DoWhile(..))
            .then(|| format!("[loop] {}", writer.statement_as_glsl(stmt)))
    }
}

/// Gives the name of the type of a scalar, a vector or a matrix.
pub fn shape_name(shape: Shape) -> String {
    let scalar = Shape::vector(shape.scalar, 1);
    match (shape.columns, shape.rows) {
        (1, 1) => scalar.to_string(),
        (1, rows) => format!("{scalar}{rows}"),
        (columns, rows) => format!("{scalar}{columns}x{rows}"),
    }
}

/// Gives the name of the type of a texture.
pub fn texture_type(kind: TextureKind) -> &'static str {
    match kind {
        TextureKind::Flat => "Texture2D",
        TextureKind::Cube => "TextureCube",
        TextureKind::Volume => "Texture3D",
        TextureKind::Layers => "Texture2DArray",
    }
}

/// Names a texture's sampler as Unreal does, or as Unity does for a property, which starts with an underscore.
pub fn sampler_name(texture: &str) -> String {
    if texture.starts_with('_') {
        format!("sampler{texture}")
    } else {
        format!("{texture}Sampler")
    }
}
