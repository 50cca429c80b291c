//! Writes a module as GLSL again.

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{KEYWORDS, Type, is_builtin_function};

use crate::job::Exported;
use crate::lower::{Naming, settle_names};
use crate::module::{Expr, Module, Stmt};
use crate::write::{TargetLanguage, Writer, comment_lines, with_spaces};

struct Baked;

impl TargetLanguage for Baked {
    fn statement(&self, writer: &Writer<'_>, stmt: &Stmt) -> Option<String> {
        let name = stmt.declared_name()?;
        if writer
            .module
            .textures
            .iter()
            .any(|texture| texture.name == name)
        {
            return Some(String::new());
        }
        let parameter = &writer
            .module
            .controls
            .iter()
            .find(|control| control.name == name)?
            .parameter;
        let value = writer.expression(&Expr::constant(parameter.shape, &parameter.default));
        Some(format!(
            "const {} = {value};",
            parameter.shape.declare(writer.name(name))
        ))
    }
}

pub fn shadertoy(mut module: Module) -> Result<Exported, Failure> {
    let is_reserved = |word: &str| {
        KEYWORDS.contains(&word)
            || Type::builtin(word).is_some()
            || is_builtin_function(word)
            || [
                "main",
                "mainImage",
                "iTime",
                "iResolution",
                "iMouse",
                "iFrame",
                "iDate",
            ]
            .contains(&word)
    };
    settle_names(
        &mut module,
        &Naming {
            is_reserved: &is_reserved,
            may_hide_globals: true,
        },
    );
    let writer = Writer {
        module: &module,
        language: &Baked,
    };
    let text = format!(
        "{}\n{}\nvoid mainImage(out vec4 c, vec2 p) {{ c = {}(p / iResolution.xy, iResolution.xy, iTime); }}\n",
        comment_lines(&module.header),
        writer.block(&module.body),
        writer.name(module.entry.function)
    );
    crate::pictures::with_pictures(with_spaces(&text), &module)
}

pub fn three(_module: Module, _settings: &crate::ExportSettings) -> Result<Exported, Failure> {
    todo!()
}
