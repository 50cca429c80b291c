//! Writes a file to include: the picture as a function, and the same for a Custom Function node in Shader Graph.

use std::collections::HashMap;

use firebox_core::sketch::Control;
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{Scalar, Shape};

use super::controls::{from_floats, sampling_notes, settable, to_linear, to_srgb};
use super::writer::{Hlsl, sampler_name, shape_name, texture_type};
use super::{HlslHome, lower, textures, unity_assets, words};
use crate::job::{Blend, ExportSettings, Exported};
use crate::module::{Module, NameId, Stmt};
use crate::write::{comment_lines, indented, with_spaces};

/// Writes `module` as a file that compiles alone, and inside Shader Graph.
pub fn function(mut module: Module, settings: &ExportSettings) -> Result<Exported, Failure> {
    lower(&mut module, HlslHome::Include)?;
    textures::pass_as_arguments(&mut module);
    let inputs = prefix_globals(&mut module);
    for texture in &module.textures {
        let note = format!(
            " Bind {}, with v = 0 at its bottom: {}.",
            texture.file_name,
            sampling_notes(texture)
        );
        if let Some(place) = module
            .body
            .iter()
            .position(|stmt| stmt.declared_name() == Some(texture.name))
        {
            module.body.insert(place, Stmt::Comment(note));
        }
    }
    let comment = " uv runs from 0 to 1, from the bottom left. The result is in sRGB.";
    let last = module.body.len() - 1;
    module.body.insert(last, Stmt::Comment(comment.to_owned()));

    let name = &module.names[module.entry.function].text;
    let header = comment_lines(&module.header);
    let guard = format!("FIREBOX_{name}_INCLUDED");
    let code = Hlsl { has_members: false }
        .writer(&module)
        .block(&module.body);
    let mut graph = graph_function(&module, &inputs, settings);
    if !module.textures.is_empty() {
        let bound = bound_function(&module);
        graph = format!("{bound}\n#ifdef UNITY_TEXTURE_INCLUDED\n{graph}#endif\n");
        module.warn(
            None,
            "its textures must be bound by hand, or connected to the node in Shader Graph",
        );
    }
    let text = format!("{header}\n#ifndef {guard}\n#define {guard}\n\n{code}\n{graph}\n#endif\n");
    unity_assets::with_textures(with_spaces(&text), &mut module)
}

/// Starts each global's name with the entry function's, since a graph shares one scope with Unity's library and with
/// other exports. It gives the names that they had.
fn prefix_globals(module: &mut Module) -> HashMap<NameId, String> {
    let entry = module.entry.function;
    let prefix = module.names[entry].text.trim_end_matches('_').to_owned();
    let mut plain = HashMap::new();
    for name in module
        .body
        .iter()
        .filter_map(Stmt::declared_name)
        .filter(|&name| name != entry)
    {
        let text = &mut module.names[name].text;
        plain.insert(name, text.clone());
        *text = format!("{prefix}_{}", text.trim_end_matches('_'));
    }
    words::settle(module, HlslHome::Include);
    plain
}

/// Writes the overload of the entry function that reads the file's own textures.
fn bound_function(module: &Module) -> String {
    let name = &module.names[module.entry.function].text;
    let textures = module
        .textures
        .iter()
        .map(|texture| &module.names[texture.name].text);
    let arguments: String = textures
        .map(|texture| format!(", {texture}, {}", sampler_name(texture)))
        .collect();
    format!(
        "float4 {name}(float2 uv, float2 resolution, float time) {{\n\treturn {name}(uv, resolution, time{arguments});\n}}\n"
    )
}

fn graph_function(
    module: &Module,
    inputs: &HashMap<NameId, String>,
    settings: &ExportSettings,
) -> String {
    let name = &module.names[module.entry.function].text;
    let mut parameters = String::new();
    let mut arguments = String::new();
    let mut colours = String::new();
    let mut body = String::new();
    for control in settable(module) {
        let input = &inputs[&control.name];
        let shape = control.parameter.shape;
        let (slot, value) = match (shape.scalar, shape.rows) {
            (Scalar::Bool, 1) => (shape, input.clone()),
            (_, rows) => (Shape::floats(rows), from_floats(shape, input)),
        };
        parameters += &format!(", {} {input}", shape_name(slot));
        body += &format!("{} = {value};\n", module.names[control.name].text);
        if control.parameter.control == Control::Colour {
            colours += &format!("\t{}\n", to_srgb(input));
        }
    }
    for texture in &module.textures {
        let input = &inputs[&texture.name];
        parameters += &format!(", Unity{} {input}", texture_type(texture.image.kind));
        arguments += &format!(", {input}.tex, {input}.samplerstate");
    }
    if !colours.is_empty() {
        colours = format!("#ifndef UNITY_COLORSPACE_GAMMA\n{colours}#endif\n");
    }
    let surface = match settings.blend {
        Blend::Opaque => "Opaque",
        Blend::Alpha => "Transparent, with the blending mode Alpha",
        Blend::Premultiplied => "Transparent, with the blending mode Premultiply",
        Blend::Additive => "Transparent, with the blending mode Additive and Alpha left at 1",
    };
    format!(
        "// In Shader Graph, give a Custom Function node this file, the name {name}, and these inputs in this order.
// Set its precision to Single, and resolution to ({}, {}). The graph is Unlit and {surface}.
void {name}_float(float2 uv, float2 resolution, float time{parameters}, out float4 Out) {{
{colours}{}\tOut = {name}(uv, resolution, time{arguments});
#ifndef UNITY_COLORSPACE_GAMMA
\t{}
#endif
}}
",
        settings.size.width,
        settings.size.height,
        indented(&body),
        to_linear("Out"),
    )
}
