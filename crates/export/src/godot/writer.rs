//! Writes the text of a shader: its heading, its module, and the `fragment()` that shows the picture.

use std::collections::HashMap;

use super::{samplers, uniforms};
use crate::job::{Blend, ExportSettings};
use crate::module::{Expr, ExprKind, Module, NameId, Stmt, ValueType};
use crate::write::{Precedence, TargetLanguage, Writer, comment_lines};

/// `GodotLanguage` writes what Godot spells otherwise than GLSL.
#[derive(Default)]
struct GodotLanguage {
    uniforms: HashMap<NameId, String>,
}

impl TargetLanguage for GodotLanguage {
    fn expression(&self, writer: &Writer<'_>, expr: &Expr) -> Option<(String, Precedence)> {
        let text = match (&expr.kind, &expr.value_type) {
            (ExprKind::Variable(name), _) if *name == writer.module.entry.time => "TIME".to_owned(),
            // Godot takes a struct's name before a bracket for a variable.
            (_, ValueType::Array(element, _)) if matches!(**element, ValueType::Struct(_)) => {
                list(writer, expr)?
            }
            _ => return None,
        };
        Some((text, Precedence::Primary))
    }

    fn statement(&self, writer: &Writer<'_>, stmt: &Stmt) -> Option<String> {
        match stmt {
            Stmt::Declare(name, None) => self.uniforms.get(name).cloned(),
            Stmt::Declare(name, Some(value)) => {
                let value = list(writer, value)?;
                Some(format!("{} = {value};", writer.declaration(*name)))
            }
            _ => None,
        }
    }
}

/// Writes `array` between braces, if it is an array that is built on the spot.
fn list(writer: &Writer<'_>, array: &Expr) -> Option<String> {
    let elements = match (&array.kind, &array.value_type) {
        (ExprKind::Construct(elements), ValueType::Array(..)) => writer.arguments(elements),
        (ExprKind::Zero, ValueType::Array(..)) => {
            writer.arguments(&writer.zeros(&array.value_type))
        }
        _ => return None,
    };
    Some(format!("{{{elements}}}"))
}

/// Writes the whole shader.
pub(super) fn text(module: &Module, settings: &ExportSettings) -> String {
    let plain = Writer {
        module,
        language: &GodotLanguage::default(),
    };
    let uniforms = uniforms::declarations(&plain, settings.is_spatial);
    let writer = Writer {
        module,
        language: &GodotLanguage { uniforms },
    };
    let shader_type = if settings.is_spatial {
        "spatial"
    } else {
        "canvas_item"
    };
    let blend = match settings.blend {
        Blend::Opaque | Blend::Alpha => "",
        Blend::Premultiplied => ", blend_premul_alpha",
        Blend::Additive => ", blend_add",
    };
    format!(
        "{}\nshader_type {shader_type};\nrender_mode unshaded{blend};\n\n{}\nvoid fragment() {{\n{}}}\n",
        comment_lines(&module.header),
        writer.block(&module.body),
        fragment(&writer, settings),
    )
}

fn fragment(writer: &Writer<'_>, settings: &ExportSettings) -> String {
    let module = writer.module;
    let picture = format!(
        "{}(vec2(UV.x, 1.0 - UV.y))",
        writer.name(module.entry.function)
    );
    if !settings.is_spatial {
        return match settings.blend {
            // Godot multiplies what it adds by its alpha.
            Blend::Additive => format!("\tCOLOR = vec4({picture}.rgb, 1.0);\n"),
            _ => format!("\tCOLOR = {picture};\n"),
        };
    }
    let is_taken = |text: &str| {
        let mut globals = module.body.iter().filter_map(Stmt::declared_name);
        globals.any(|name| writer.name(name) == text)
    };
    let mut shown = "shown".to_owned();
    while is_taken(&shown) {
        shown.push('_');
    }
    let albedo = Expr::new(ExprKind::Literal("ALBEDO".into()), ValueType::floats(3));
    let alpha = match settings.blend {
        Blend::Alpha | Blend::Premultiplied => format!("\tALPHA = {shown}.a;\n"),
        Blend::Opaque | Blend::Additive => String::new(),
    };
    format!(
        "\tvec4 {shown} = {picture};\n\tALBEDO = {shown}.rgb;\n{alpha}\
         \t// The picture is in sRGB, and most renderers want linear light.\n\
         \tif (!OUTPUT_IS_SRGB) {{\n\t\tALBEDO = {};\n\t}}\n",
        writer.expression(&samplers::linear(albedo)),
    )
}
