//! Writes the comments that tell a program how to call the function, set its parameters and bind its textures.

use firebox_core::sketch::{Control, Filter, Parameter, Texels, TextureKind, Wrap};

use crate::convert::safe_line;
use crate::job::Blend;
use crate::module::{ExportedTexture, Module, Stmt};

/// Puts a comment above each control, each texture and the entry function.
pub(super) fn describe(module: &mut Module, blend: Blend) {
    for stmt in std::mem::take(&mut module.body) {
        let name = stmt.declared_name();
        let control = module.controls.iter().find(|it| Some(it.name) == name);
        let texture = module.textures.iter().find(|it| Some(it.name) == name);
        let lines = match (control, texture) {
            (Some(control), _) => control_lines(&control.parameter),
            (_, Some(texture)) => texture_lines(texture),
            _ if name == Some(module.entry.function) => entry_lines(blend),
            _ => Vec::new(),
        };
        let comment = |line: &String| Stmt::Comment(safe_line(&format!(" {line}")));
        module.body.extend(lines.iter().map(comment));
        module.body.push(stmt);
    }
}

fn control_lines(parameter: &Parameter) -> Vec<String> {
    let number = |number: f64| number as f32;
    let mut facts = Vec::new();
    match &parameter.control {
        Control::Choice(choices) => {
            let choice = |(label, value): &(String, f64)| format!("{} = {label}", number(*value));
            facts.extend(choices.iter().map(choice));
        }
        Control::Colour => facts.push("an sRGB colour".to_owned()),
        Control::Trigger => facts.push("true for one frame".to_owned()),
        Control::Numbers => {
            if let Some(range) = &parameter.range {
                let [start, end] = [*range.start(), *range.end()].map(number);
                facts.push(format!("{start} to {end}"));
            }
            facts.extend(parameter.step.map(|step| format!("step {}", number(step))));
        }
    }
    let group = parameter.group.as_ref().map(|group| format!("{group}:"));
    let description = Some(parameter.description.clone()).filter(|text| !text.is_empty());
    let facts = (!facts.is_empty()).then(|| match description {
        Some(_) => format!("({})", facts.join(", ")),
        None => facts.join(", "),
    });
    let parts: Vec<String> = [group, description, facts].into_iter().flatten().collect();
    Vec::from_iter((!parts.is_empty()).then(|| parts.join(" ")))
}

/// The words are those of WebGPU's descriptors.
fn texture_lines(texture: &ExportedTexture) -> Vec<String> {
    let image = &texture.image;
    let sampling = texture.sampling;
    let format = match image.texels {
        Texels::Bytes(_) if image.is_srgb => "rgba8unorm-srgb",
        Texels::Bytes(_) => "rgba8unorm",
        Texels::Floats(_) => "rgba32float",
    };
    let layout = match image.kind {
        TextureKind::Flat => "top row first".to_owned(),
        TextureKind::Cube => "faces +X, -X, +Y, -Y, +Z and -Z from the top".to_owned(),
        TextureKind::Volume | TextureKind::Layers => {
            format!("{} deep, with the first layer at the top", image.layers)
        }
    };
    let filter = |filter| match filter {
        Filter::Nearest => "nearest",
        Filter::Linear => "linear",
    };
    let mipmaps = match sampling.mipmaps {
        Some(between) => format!("mipmapFilter {}", filter(between)),
        None => "no mipmaps".to_owned(),
    };
    let wrap = match sampling.wrap {
        Wrap::Clamp => "clamp-to-edge",
        Wrap::Repeat => "repeat",
        Wrap::Mirror => "mirror-repeat",
    };
    let [magnify, minify] = [sampling.magnify, sampling.minify].map(filter);
    vec![
        format!("Bind {} as {format}, {layout}.", texture.file_name),
        format!("magFilter {magnify}, minFilter {minify}, {mipmaps}, addressMode {wrap}."),
    ]
}

fn entry_lines(blend: Blend) -> Vec<String> {
    let factors = match blend {
        Blend::Opaque => None,
        Blend::Alpha => Some(["src-alpha", "one-minus-src-alpha"]),
        Blend::Premultiplied => Some(["one", "one-minus-src-alpha"]),
        Blend::Additive => Some(["one", "one"]),
    };
    let mut lines = vec![
        "Call this from a fragment shader. `uv` runs from the bottom left, and `time` is in seconds."
            .to_owned(),
        "The colour is sRGB already, so make it linear for a target whose format ends in -srgb."
            .to_owned(),
    ];
    lines.extend(factors.map(|[source, destination]| {
        format!("Blend it with srcFactor {source} and dstFactor {destination}.")
    }));
    lines
}
