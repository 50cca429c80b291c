//! Writes the body of a Custom node in Unreal.
//!
//! That is the body of a function, which can hold no other. So the shader's functions are methods of a struct.

use firebox_core::sketch::TextureKind;
use firebox_glsl::diagnostic::Failure;

use super::controls::{from_floats, notes, numbers, sampling_notes, settable, to_linear};
use super::writer::{Hlsl, sampler_name, texture_type};
use super::{HlslHome, lower, textures, words};
use crate::job::{Blend, ExportSettings, Exported};
use crate::module::{Block, ExportedTexture, Module, NameKind, Stmt};
use crate::pictures::with_pictures;
use crate::write::{comment_lines, with_spaces};

/// Writes `module` as code to paste, under a comment that says how to set the node up.
pub fn unreal(mut module: Module, settings: &ExportSettings) -> Result<Exported, Failure> {
    lower(&mut module, HlslHome::Unreal)?;
    textures::pass_as_arguments(&mut module);
    let is_texture = |name| module.names[name].kind == NameKind::Texture;
    module
        .body
        .retain(|stmt| !stmt.declared_name().is_some_and(is_texture));
    words::settle(&mut module, HlslHome::Unreal);
    warn_of_textures(&mut module);
    let (structs, members) = split_structs(&module);
    let writer = Hlsl { has_members: true }.writer(&module);

    let has_variables = members.iter().any(|stmt| matches!(stmt, Stmt::Declare(..)));
    let start = if has_variables { " = (Functions)0" } else { "" };
    let mut calls = format!("Functions functions{start};\n");
    for control in settable(&module) {
        let name = writer.name(control.name);
        let shape = control.parameter.shape;
        let input = match shape.rows {
            2 | 3 => format!("{name}.{}", &"xyz"[..shape.rows]),
            _ => name.to_owned(),
        };
        calls += &format!("functions.{name} = {};\n", from_floats(shape, &input));
    }
    let textures = module
        .textures
        .iter()
        .map(|texture| writer.name(texture.name));
    let arguments: String = textures
        .map(|name| format!(", {name}, {}", sampler_name(name)))
        .collect();
    let result = match settings.blend {
        Blend::Opaque | Blend::Additive => "Out.rgb",
        Blend::Alpha | Blend::Premultiplied => "Out",
    };
    let mut structs = writer.block(&structs);
    structs.extend((!structs.is_empty()).then_some('\n'));
    let text = format!(
        "{}\n{}\n{structs}struct Functions {};\n\n{calls}\
        float4 Out = functions.{}(float2(uv.x, 1.0 - uv.y), resolution.xy, time{arguments});\n{}\nreturn {result};\n",
        comment_lines(&module.header),
        comment_lines(&instructions(&module, settings)),
        writer.braced(&members),
        writer.name(module.entry.function),
        to_linear("Out"),
    );
    with_pictures(with_spaces(&text), &module)
}

/// Gives the shader's own structs with their comments, and then all else.
fn split_structs(module: &Module) -> (Block, Block) {
    let mut structs = Vec::new();
    let mut members = Vec::new();
    for stmt in module.body.iter().cloned() {
        match stmt {
            Stmt::Struct(_) => {
                structs
                    .extend(members.split_off(Stmt::start_with_comments(&members, members.len())));
                structs.extend([stmt, Stmt::Blank]);
            }
            _ => members.push(stmt),
        }
    }
    (structs, members)
}

fn instructions(module: &Module, settings: &ExportSettings) -> Vec<String> {
    let masks = "Mask its RGB into Emissive Color, and its A into Opacity.";
    let whole = "Connect it to Emissive Color.";
    let (mode, rows, wiring) = match settings.blend {
        Blend::Opaque => ("Opaque", 3, whole),
        Blend::Additive => ("Additive", 3, whole),
        Blend::Alpha => ("Translucent", 4, masks),
        Blend::Premultiplied => ("AlphaComposite", 4, masks),
    };
    let size = settings.size;
    let mut inputs = vec![
        ("uv", "TextureCoordinate".to_owned()),
        (
            "resolution",
            format!("Constant2Vector = {}, {}", size.width, size.height),
        ),
        ("time", "Time".to_owned()),
    ];
    for control in settable(module) {
        let parameter = &control.parameter;
        let node = match parameter.shape.rows {
            1 => "ScalarParameter",
            4 => "VectorParameter (its RGBA pin)",
            _ => "VectorParameter",
        };
        let value = numbers(parameter, parameter.shape.rows);
        inputs.push((
            &module.names[control.name].text,
            format!("{node} = {value}   {}", notes(parameter)),
        ));
    }
    for texture in &module.textures {
        let node = format!(
            "TextureObjectParameter = {}   {}: {}",
            texture.file_name,
            texture_type(texture.image.kind),
            sampling_notes(texture)
        );
        inputs.push((&module.names[texture.name].text, node));
    }
    let width = inputs.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let mut lines = vec![
        format!(" Make a material whose Shading Model is Unlit, and whose Blend Mode is {mode}."),
        format!(
            " Paste this into the Code of a Custom node, and set its Output Type to CMOT Float {rows}."
        ),
        format!(" {wiring}"),
        " Give it these inputs, with these names:".to_owned(),
    ];
    lines.extend(
        inputs
            .iter()
            .map(|(name, node)| format!("     {name:width$}  {}", node.trim_end())),
    );
    lines
}

fn warn_of_textures(module: &mut Module) {
    let warning = |texture: &ExportedTexture| {
        let file = &texture.file_name;
        let work = match texture.image.kind {
            TextureKind::Flat => format!("import `{file}`"),
            TextureKind::Cube => {
                format!("make a DDS cube map of the six faces in `{file}`, import that")
            }
            TextureKind::Volume => format!(
                "make a Volume Texture of the {} slices in `{file}`",
                texture.image.layers
            ),
            TextureKind::Layers => format!(
                "make a Texture Array of the {} layers in `{file}`",
                texture.image.layers
            ),
        };
        format!("{work}, and set it by hand: {}", sampling_notes(texture))
    };
    let warnings: Vec<String> = module.textures.iter().map(warning).collect();
    warnings
        .into_iter()
        .for_each(|warning| module.warn(None, warning));
}
