//! Declares controls and textures as uniforms, with the hints that Godot's inspector and renderer follow.

use std::collections::HashMap;

use firebox_core::geometry::Size;
use firebox_core::hosts::is_reserved_in_godot;
use firebox_core::sketch::{Control, Filter, Parameter, Wrap};
use firebox_glsl::Shape;

use super::texture_files::default_hint;
use crate::lower::{identifier, inline_host_inputs};
use crate::module::{ExportedControl, ExportedTexture, Expr, Module, NameId, NameKind, Stmt};
use crate::write::Writer;

/// Leaves the entry function only its `uv`. `resolution` becomes a control, and the writer spells `time` as `TIME`.
pub(super) fn add_resolution(module: &mut Module, size: Size) {
    inline_host_inputs(module);
    let entry = module.entry;
    module.names[entry.function].kind = NameKind::Function(vec![entry.uv]);
    let name = entry.resolution;
    if !module.body.iter().any(|stmt| stmt.mentions(name)) {
        return;
    }
    let parameter = Parameter {
        default: vec![size.width.into(), size.height.into()],
        description: "The size of the picture, in pixels. Give it the shape of the node.".into(),
        ..Parameter::new("resolution", Shape::floats(2), None)
    };
    module.names[name].kind = NameKind::Control;
    module
        .controls
        .insert(0, ExportedControl { name, parameter });
    module
        .body
        .splice(0..0, [Stmt::Declare(name, None), Stmt::Blank]);
}

/// Gives the lines that declare each uniform.
pub(super) fn declarations(writer: &Writer<'_>, is_spatial: bool) -> HashMap<NameId, String> {
    let module = writer.module;
    let mut declarations = HashMap::new();
    let mut open_group = None;
    for name in module.body.iter().filter_map(Stmt::declared_name) {
        let control = module.controls.iter().find(|control| control.name == name);
        let parameter = control.map(|control| &control.parameter);
        let texture = module.textures.iter().find(|texture| texture.name == name);
        let hints = match (parameter, texture) {
            (Some(parameter), _) => control_hints(parameter, is_spatial),
            (_, Some(texture)) => texture_hints(module, texture),
            _ => continue,
        };
        let mut text = String::new();
        let group = parameter.and_then(|parameter| parameter.group.as_deref());
        if std::mem::replace(&mut open_group, group) != group {
            text += &group_statement(group);
        }
        if let Some(parameter) = parameter.filter(|parameter| !parameter.description.is_empty()) {
            text += &tooltip(&parameter.description);
        }
        text += &writer.declaration(name);
        if !hints.is_empty() {
            text += &format!(" : {}", hints.join(", "));
        }
        if let Some(parameter) = parameter.filter(|parameter| parameter.shape.length.is_none()) {
            let value = Expr::constant(parameter.shape, &parameter.default);
            text += &format!(" = {}", writer.expression(&value));
        }
        declarations.insert(name, text + ";");
    }
    declarations
}

fn group_statement(group: Option<&str>) -> String {
    let Some(group) = group else {
        return "group_uniforms;\n".into();
    };
    let word = |part: &str| match identifier(part) {
        word if is_reserved_in_godot(&word) => word + "_",
        word => word,
    };
    let words: Vec<String> = group.splitn(2, '.').map(word).collect();
    format!("group_uniforms {};\n", words.join("."))
}

fn tooltip(description: &str) -> String {
    let line = description.replace(char::is_control, " ");
    format!(
        "/** {} */\n",
        line.replace("*/", "* /").replace("/*", "/ *")
    )
}

fn control_hints(parameter: &Parameter, is_spatial: bool) -> Vec<String> {
    let shape = parameter.shape;
    match (&parameter.control, &parameter.range) {
        // In 3D, Godot would hand the shader linear light in place of the colour that was picked.
        (Control::Colour, _) if parameter.can_be_colour() && is_spatial => {
            vec!["source_color".into(), "color_conversion_disabled".into()]
        }
        (Control::Colour, _) if parameter.can_be_colour() => vec!["source_color".into()],
        (Control::Choice(choices), _) if shape == Shape::INT && !choices.is_empty() => {
            vec![enum_hint(choices)]
        }
        (_, Some(range)) if shape == Shape::INT || shape == Shape::floats(1) => {
            let numbers = [*range.start(), *range.end()]
                .into_iter()
                .chain(parameter.step);
            let numbers: Vec<String> = numbers.map(|number| shape.literal(&[number])).collect();
            vec![format!("hint_range({})", numbers.join(", "))]
        }
        _ => Vec::new(),
    }
}

fn enum_hint(choices: &[(String, f64)]) -> String {
    let are_indices = (0..)
        .zip(choices)
        .all(|(index, (_, number))| *number == f64::from(index));
    // These mean something to Godot's preprocessor or its inspector, even between quotes.
    let is_special = |c: char| c.is_control() || "\"\\#,:".contains(c);
    let entry = |(label, number): &(String, f64)| {
        let label = label.replace(is_special, " ");
        if are_indices {
            format!("\"{label}\"")
        } else {
            format!("\"{label}:{number}\"")
        }
    };
    let entries: Vec<String> = choices.iter().map(entry).collect();
    format!("hint_enum({})", entries.join(", "))
}

fn texture_hints(module: &Module, texture: &ExportedTexture) -> Vec<String> {
    let sampling = texture.sampling;
    let filter = match (sampling.magnify, sampling.mipmaps) {
        (Filter::Nearest, None) => "filter_nearest",
        (Filter::Nearest, Some(_)) => "filter_nearest_mipmap",
        (Filter::Linear, None) => "filter_linear",
        (Filter::Linear, Some(_)) => "filter_linear_mipmap",
    };
    let repeat = match sampling.wrap {
        Wrap::Repeat => "repeat_enable",
        Wrap::Clamp | Wrap::Mirror => "repeat_disable",
    };
    let hints = default_hint(module, texture)
        .into_iter()
        .chain([filter, repeat]);
    hints.map(str::to_owned).collect()
}
