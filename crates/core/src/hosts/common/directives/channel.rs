//! The settings of a channel, as in `#iChannel0::WrapMode "Clamp"`: reading and writing them.

use firebox_glsl::diagnostic::{Failure, unknown_name_at};
use firebox_glsl::{Sources, Token};

use crate::hosts::common::channels::ChannelRequest;
use crate::sketch::Filter::{self, Linear, Nearest};
use crate::sketch::{TextureKind, Wrap};

const SETTINGS: [&str; 6] = [
    "MinFilter",
    "MagFilter",
    "WrapMode",
    "Type",
    "VFlip",
    "SRGB",
];

const MINIFIERS: [(&str, (Filter, Option<Filter>)); 6] = [
    ("Nearest", (Nearest, None)),
    ("Linear", (Linear, None)),
    ("NearestMipMapNearest", (Nearest, Some(Nearest))),
    ("NearestMipMapLinear", (Nearest, Some(Linear))),
    ("LinearMipMapNearest", (Linear, Some(Nearest))),
    ("LinearMipMapLinear", (Linear, Some(Linear))),
];
const MAGNIFIERS: [(&str, Filter); 2] = [("Nearest", Nearest), ("Linear", Linear)];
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

/// Sets the `setting` of `request` that a directive names to `value`.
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
    let mut rows = table.iter();
    if let Some((_, meaning)) = rows.find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Ok(*meaning);
    }
    let names: Vec<&str> = table.iter().map(|(name, _)| *name).collect();
    Err(unknown_name_at(sources.place(value.span), "value", text, &names).into())
}

/// Writes the directives that give `channel` the settings of `request`, with `input` as its text.
pub fn write_channel(channel: &str, input: &str, request: &ChannelRequest) -> String {
    let named = ChannelRequest::named(input);
    let usual = named.sampling;
    let usual_flip = request.kind == TextureKind::Flat;
    let own = request.sampling;
    let minifiers = [own, usual].map(|each| (each.minify, each.mipmaps));
    let mut text = format!("#{channel} \"{input}\"\n");
    let mut set = |setting: &str, value: Option<&str>| {
        text.extend(value.map(|value| format!("#{channel}::{setting} \"{value}\"\n")));
    };
    set("Type", unusual(&KINDS, request.kind, named.kind));
    set("MinFilter", unusual(&MINIFIERS, minifiers[0], minifiers[1]));
    set(
        "MagFilter",
        unusual(&MAGNIFIERS, own.magnify, usual.magnify),
    );
    set("WrapMode", unusual(&WRAPS, own.wrap, usual.wrap));
    set("VFlip", unusual(&SWITCHES, request.flips(), usual_flip));
    set("SRGB", unusual(&SWITCHES, request.is_srgb, false));
    text
}

/// Gives the name of `value`, unless it goes without saying.
fn unusual<T: PartialEq>(table: &[(&'static str, T)], value: T, usual: T) -> Option<&'static str> {
    let (name, _) = table.iter().find(|(_, meaning)| *meaning == value)?;
    (value != usual).then_some(name)
}
