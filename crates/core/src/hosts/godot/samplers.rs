//! What the hints of a Godot sampler ask of its channel.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::given::Given;
use super::header::{Header, Space};
use super::notes;
use super::parameters::has_colour_hint;
use super::resource::{self, GivenTexture, Link, UniformScope, Variant};
use crate::hosts::common::Builder;
use crate::hosts::common::channels::{BLACK, ChannelRequest, ChannelSource};
use crate::hosts::common::interface::Sampler;
use crate::sketch::{Filter, Sampling, Wrap};

const WHITE: [u8; 4] = [255; 4];

/// These hints say what a sampler holds until it is given a picture. With none of them it is white.
const DEFAULT_TEXELS: [(&str, [u8; 4]); 9] = [
    ("hint_default_black", BLACK),
    ("hint_black", BLACK),
    ("hint_black_albedo", BLACK),
    ("hint_default_transparent", [0; 4]),
    ("hint_transparent", [0; 4]),
    ("hint_normal", [128, 128, 255, 255]),
    ("hint_normal_roughness_texture", [128, 128, 255, 255]),
    ("hint_anisotropy", [255, 128, 0, 255]),
    ("hint_aniso", [255, 128, 0, 255]),
];

/// Says what goes in `sampler`. One of the screen answers to `--texture SCREEN_TEXTURE` too, by that name.
pub(super) fn request(
    sampler: &mut Sampler,
    scope: UniformScope,
    hints: &[&str],
    header: &Header,
    given: Given<'_>,
    builder: &mut Builder<'_>,
) -> Result<ChannelRequest, Failure> {
    let options = builder.options;
    let is_screen = hints.contains(&"hint_screen_texture");
    if is_screen
        && options.texture(&sampler.name).is_none()
        && options.texture("SCREEN_TEXTURE").is_some()
    {
        sampler.name = "SCREEN_TEXTURE".into();
    }
    let material = given.textures;
    let of_user = options.texture(&sampler.name);
    let is_own = sampler.span.is_some() && !is_screen;
    let is_spatial = header.space == Space::Spatial;
    let is_srgb = is_spatial && (is_screen || has_colour_hint(hints));
    let mut texture = None;
    if of_user.is_none() && !is_screen {
        let outcome = given_texture(sampler, scope, is_srgb, given, builder);
        texture = builder.faults.recover(outcome)?.flatten();
    }
    if of_user.is_none() && texture.is_none() && (is_own || is_screen) {
        let name = &sampler.name;
        let message = format!("`{name}` has no picture, so it is one flat colour");
        let hint = format!("pass `--texture {name}=FILE` or `--texture {name}=noise`");
        let note = Diagnostic::note(Code::UnboundSampler, message).hint(hint);
        notes::add(note, sampler.span, builder);
    }

    // Godot 3 keeps repetition in a picture's import settings, and noise is there to be scrolled.
    let usually_repeats = (is_own && (is_spatial || header.is_godot_3)) || of_user == Some("noise");
    let asked = match material.and_then(|material| material.node.as_ref()) {
        Some(node) if sampler.name == "TEXTURE" => node.sampling(given.project),
        _ => sampling(hints, usually_repeats, is_spatial || is_screen),
    };
    let hinted = DEFAULT_TEXELS.iter().find(|(hint, _)| hints.contains(hint));
    // A material is drawn as Godot would draw it alone, with nothing behind it.
    let is_empty_screen = is_screen && material.is_some();
    let usual = if is_empty_screen { BLACK } else { WHITE };
    let texel = hinted.map_or(usual, |(_, texel)| *texel);
    let request = match texture {
        Some(texture) => {
            ChannelRequest::new(texture.source, texture.flags.sampling(asked, is_spatial))
        }
        None => ChannelRequest::new(ChannelSource::Solid(texel), asked),
    };
    Ok(ChannelRequest {
        // UV runs down, so a picture's first row is already at v = 0.
        flip: Some(is_screen && header.is_godot_3),
        is_srgb,
        ..request
    })
}

/// Finds what the project, the node or the material puts in `sampler`.
fn given_texture(
    sampler: &Sampler,
    scope: UniformScope,
    is_srgb: bool,
    given: Given<'_>,
    builder: &mut Builder<'_>,
) -> Result<Option<GivenTexture>, Failure> {
    let node = given.textures.and_then(|material| material.node.as_ref());
    let node = node.filter(|_| sampler.name == "TEXTURE");
    let link = match (node, given.textures) {
        _ if scope == UniformScope::Global => {
            match given.global(&sampler.name, sampler.span, builder) {
                Some((Variant::Text(path), span)) if !path.is_empty() => {
                    Link::written(path, span, &mut builder.reader)?
                }
                _ => None,
            }
        }
        (Some(node), _) => node.texture(&mut builder.reader)?,
        (None, Some(material)) => material.texture(&sampler.name, &mut builder.reader)?,
        (None, None) => None,
    };
    resource::texture(link, node.is_some(), is_srgb, builder)
}

fn sampling(hints: &[&str], usually_repeats: bool, usually_has_mipmaps: bool) -> Sampling {
    let repeats =
        hints.contains(&"repeat_enable") || (usually_repeats && !hints.contains(&"repeat_disable"));
    let wrap = if repeats { Wrap::Repeat } else { Wrap::Clamp };
    let hint = hints.iter().find(|hint| hint.starts_with("filter_"));
    let filter = match hint {
        Some(hint) if hint.contains("nearest") => Filter::Nearest,
        _ => Filter::Linear,
    };
    let has_mipmaps = hint.map_or(usually_has_mipmaps, |hint| hint.contains("mipmap"));
    Sampling {
        mipmaps: has_mipmaps.then_some(Filter::Linear),
        ..Sampling::plain(filter, wrap)
    }
}
