//! Finds the picture that each sampler has in an export.

use std::sync::Arc;

use firebox_core::geometry::Size;
use firebox_core::media::Media;
use firebox_core::sketch::{Channel, Image, Input, Pass, Sampling, Texels, TextureKind};
use firebox_glsl::diagnostic::Failure;

use crate::lower::identifier;
use crate::module::{ExportedTexture, Module, NameId, NameKind, Stmt, ValueType};

const BLACK: [u8; 4] = [0, 0, 0, 255];

/// Makes the uniform `name` a texture, whose file's name starts with `stem`.
pub(super) fn add(
    module: &mut Module,
    stem: &str,
    name: NameId,
    kind: TextureKind,
    channel: Option<&Channel>,
    media: &dyn Media,
) -> Result<(), Failure> {
    let image = match channel {
        Some(channel) => image(channel, media)?,
        None => Arc::new(Image::solid(kind, BLACK)),
    };
    let ending = match image.texels {
        Texels::Bytes(_) => "png",
        Texels::Floats(_) => "exr",
    };
    // The name is quoted in the shader or its material, so it gets nothing that would need an escape there.
    let stem = stem.replace(|c: char| !c.is_alphanumeric() && !"-. ".contains(c), "_");
    // Some file systems take two names that differ only in case for one.
    let mut file_name = format!("{stem}_{}", identifier(&module.names[name].text));
    while module.textures.iter().any(|other| {
        other
            .file_name
            .eq_ignore_ascii_case(&format!("{file_name}.{ending}"))
    }) {
        file_name.push('_');
    }
    module.names[name].kind = NameKind::Texture;
    module.textures.push(ExportedTexture {
        name,
        image,
        sampling: channel.map_or(Sampling::EXACT, |channel| channel.sampling),
        file_name: format!("{file_name}.{ending}"),
    });
    Ok(())
}

/// Gives the width, the height and the depth of what `channel` holds, and then 0.
pub(super) fn size(channel: &Channel, media: &dyn Media) -> Result<[f64; 4], Failure> {
    let image = image(channel, media)?;
    let depth = if image.kind == TextureKind::Cube {
        1
    } else {
        image.layers
    };
    Ok([image.size.width, image.size.height, depth, 0].map(f64::from))
}

fn image(channel: &Channel, media: &dyn Media) -> Result<Arc<Image>, Failure> {
    Ok(match &channel.input {
        Input::Image(image) => image.clone(),
        Input::Stream(stream) => Arc::new(media.first_image(stream)?),
        Input::Keyboard { rows } => Arc::new(Image::from_fn(
            channel.kind,
            Size::new(256, *rows),
            1,
            |_, _, _| BLACK,
        )),
        Input::Pass(_) => Arc::new(Image::solid(channel.kind, BLACK)),
    })
}

/// Warns of each texture that is live here and still there. It fails for a sampler that is inside something else.
pub(super) fn check(module: &mut Module, pass: &Pass) -> Result<(), Failure> {
    for name in module.body.iter().filter_map(Stmt::declared_name) {
        let fields = module.names.fields(name).iter();
        let holds_sampler = fields
            .map(|&field| &module.names[field].value_type)
            .any(is_sampler);
        let name = &module.names[name];
        if holds_sampler || (name.kind != NameKind::Texture && is_sampler(&name.value_type)) {
            let message = format!("the samplers in `{}` cannot be bound there", name.text);
            return Err(module.refuse(
                name.span,
                message,
                "declare each sampler as a uniform of its own",
            ));
        }
    }
    for channel in &pass.channels {
        let held = match channel.input {
            Input::Stream(_) => "only the first moment of its sound or video",
            Input::Keyboard { .. } => "no key pressed",
            Input::Image(_) | Input::Pass(_) => continue,
        };
        if let Some(texture) = module
            .textures
            .iter()
            .find(|each| module.names[each.name].text == channel.name)
        {
            let message = format!("`{}` is a still picture there, with {held}", channel.name);
            module.warn(module.names[texture.name].span, message);
        }
    }
    Ok(())
}

fn is_sampler(value_type: &ValueType) -> bool {
    match value_type {
        ValueType::Array(element, _) => is_sampler(element),
        other => matches!(other, ValueType::Sampler(_)),
    }
}
