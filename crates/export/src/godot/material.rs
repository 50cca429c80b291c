//! Writes a ShaderMaterial as a text resource. Its paths are relative, so its folder can go anywhere in a project.

use firebox_core::sketch::{Control, Parameter};
use firebox_glsl::{Scalar, Shape};

use super::texture_files::TextureFile;
use crate::module::Module;

/// Writes the material that gives the shader in `shader_name` its values and its `textures`.
pub(super) fn text(module: &Module, shader_name: &str, textures: &[TextureFile]) -> String {
    let mut files = link("Shader", shader_name, 1);
    let mut properties = "shader = ExtResource(\"1\")\n".to_owned();
    let mut set = |name, value: String| {
        properties += &format!("shader_parameter/{} = {value}\n", module.names[name].text);
    };
    for control in &module.controls {
        set(control.name, value(&control.parameter));
    }
    for (id, texture) in (2..).zip(textures) {
        files += &link(texture.class, &texture.name, id);
        set(texture.sampler, format!("ExtResource(\"{id}\")"));
    }
    format!("[gd_resource type=\"ShaderMaterial\" format=3]\n\n{files}\n[resource]\n{properties}")
}

fn link(class: &str, file_name: &str, id: usize) -> String {
    let path = file_name.replace('\\', "\\\\").replace('"', "\\\"");
    format!("[ext_resource type=\"{class}\" path=\"{path}\" id=\"{id}\"]\n")
}

/// Writes the value of `parameter` as the variant that Godot keeps for a uniform of its type.
fn value(parameter: &Parameter) -> String {
    let Parameter { shape, default, .. } = parameter;
    let is_float = shape.scalar == Scalar::Float;
    let variant = |class: &str, numbers: &[f64]| {
        let text = |&number: &f64| {
            if is_float {
                (number as f32).to_string()
            } else {
                number.to_string()
            }
        };
        let texts: Vec<String> = numbers.iter().map(text).collect();
        format!("{class}({})", texts.join(", "))
    };
    match *shape {
        Shape {
            length: Some(_), ..
        } if is_float => variant("PackedFloat32Array", default),
        Shape {
            length: Some(_), ..
        } => variant("PackedInt32Array", default),
        Shape { columns: 2, .. } => variant("Transform2D", &[&default[..], &[0.0; 2]].concat()),
        // A basis is written row by row.
        Shape { columns: 3, .. } => variant(
            "Basis",
            &[0, 3, 6, 1, 4, 7, 2, 5, 8].map(|index| default[index]),
        ),
        Shape { columns: 4, .. } => variant("Projection", default),
        Shape { rows: 1, .. } => shape.literal(default).trim_end_matches('u').to_owned(),
        Shape {
            scalar: Scalar::Bool,
            ..
        } => {
            let flags = default
                .iter()
                .rfold(0, |higher, &each| higher * 2 + u8::from(each != 0.0));
            flags.to_string()
        }
        _ if parameter.control == Control::Colour && parameter.can_be_colour() => {
            variant("Color", &[&default[..], &[1.0]].concat()[..4])
        }
        Shape { rows, .. } if is_float => variant(&format!("Vector{rows}"), default),
        Shape { rows, .. } => variant(&format!("Vector{rows}i"), default),
    }
}
