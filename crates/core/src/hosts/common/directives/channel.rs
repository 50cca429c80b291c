//! The settings of a channel, as in `#iChannel0::WrapMode "Clamp"`: reading and writing them.

use firebox_glsl::diagnostic::{Failure, unknown_name_at};
use firebox_glsl::{Sources, Token};

use crate::hosts::common::channels::ChannelRequest;
use crate::sketch::{Filter, TextureKind, Wrap};

const SETTINGS: [&str; 6] = [
    "MinFilter",
    "MagFilter",
    "WrapMode",
    "Type",
    "VFlip",
    "SRGB",
];

const MINIFIERS: [(&str, (Filter, Option<Filter>)); 6] = [
    ("Nearest", (Filter::Nearest, None)),
    ("Linear", (Filter::Linear, None)),
    (
        "NearestMipMapNearest",
        (Filter::Nearest, Some(Filter::Nearest)),
    ),
    (
        "NearestMipMapLinear",
        (Filter::Nearest, Some(Filter::Linear)),
    ),
    (
        "LinearMipMapNearest",
        (Filter::Linear, Some(Filter::Nearest)),
    ),
    ("LinearMipMapLinear", (Filter::Linear, Some(Filter::Linear))),
];
const MAGNIFIERS: [(&str, Filter); 2] = [("Nearest", Filter::Nearest), ("Linear", Filter::Linear)];
const WRAPS: [(&str, Wrap); 3] = [
    ("Clamp", Wrap::Clamp),
    ("Repeat", Wrap::Repeat),
    ("Mirror", Wrap::Mirror),
];
const KINDS: [(&str, TextureKind); 3] = [
    ("Texture2D", TextureKind::Flat),
    ("CubeMap", TextureKind::Cube),
    ("Volume", TextureKind::Volume),
];
const SWITCHES: [(&str, bool); 2] = [("false", false), ("true", true)];

pub(super) fn apply_setting(
    request: &mut ChannelRequest,
    setting: &Token,
    value: &Token,
    sources: &Sources,
) -> Result<(), Failure> {
    let sampling = &mut request.sampling;
    match setting.text.as_str() {
        "MinFilter" => (sampling.minify, sampling.mipmaps) = meaning(&MINIFIERS, value, sources)?,
        "MagFilter" => sampling.magnify = meaning(&MAGNIFIERS, value, sources)?,
        "WrapMode" => sampling.wrap = meaning(&WRAPS, value, sources)?,
        "Type" => request.kind = meaning(&KINDS, value, sources)?,
        "VFlip" => request.flip = Some(meaning(&SWITCHES, value, sources)?),
        "SRGB" => request.is_srgb = meaning(&SWITCHES, value, sources)?,
        other => {
            let error = unknown_name_at(sources.place(setting.span), "setting", other, &SETTINGS);
            return Err(error.into());
        }
    }
    Ok(())
}

fn meaning<T: Copy>(table: &[(&str, T)], value: &Token, sources: &Sources) -> Result<T, Failure> {
    let text = value.unquoted().unwrap_or_default();
    if let Some((_, meaning)) = table
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text))
    {
        return Ok(*meaning);
    }
    let names: Vec<&str> = table.iter().map(|(name, _)| *name).collect();
    Err(unknown_name_at(sources.place(value.span), "value", text, &names).into())
}

/// The directives that give `channel` the settings of `request`, with `input` as its text.
pub fn write_channel(channel: &str, input: &str, request: &ChannelRequest) -> String {
    let usual = ChannelRequest::named(input);
    let usual_flip = ChannelRequest {
        flip: None,
        ..request.clone()
    };
    let minifier = |each: &ChannelRequest| (each.sampling.minify, each.sampling.mipmaps);
    let (sampling, usual_sampling) = (request.sampling, usual.sampling);
    let settings = [
        ("Type", unusual(&KINDS, request.kind, usual.kind)),
        (
            "MinFilter",
            unusual(&MINIFIERS, minifier(request), minifier(&usual)),
        ),
        (
            "MagFilter",
            unusual(&MAGNIFIERS, sampling.magnify, usual_sampling.magnify),
        ),
        (
            "WrapMode",
            unusual(&WRAPS, sampling.wrap, usual_sampling.wrap),
        ),
        (
            "VFlip",
            unusual(&SWITCHES, request.flips(), usual_flip.flips()),
        ),
        ("SRGB", unusual(&SWITCHES, request.is_srgb, false)),
    ];
    let mut text = format!("#{channel} \"{input}\"\n");
    for (setting, value) in settings {
        if let Some(value) = value {
            text += &format!("#{channel}::{setting} \"{value}\"\n");
        }
    }
    text
}

/// The name of `value`, unless it goes without saying.
fn unusual<T: PartialEq>(table: &[(&'static str, T)], value: T, usual: T) -> Option<&'static str> {
    let (name, _) = table.iter().find(|(_, meaning)| *meaning == value)?;
    (value != usual).then_some(name)
}
