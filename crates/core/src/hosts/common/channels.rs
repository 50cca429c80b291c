//! What a host asks to have in each sampler.

use std::collections::BTreeMap;
use std::sync::Arc;

use firebox_glsl::Span;

use crate::hosts::site_path;
use crate::media::{Pattern, is_sound_path};
use crate::sketch::{Device, Filter, Image, Sampling, SoundForm, TextureKind, Wrap};

/// This is opaque black, which a sampler reads when nothing is bound to it.
pub const BLACK: [u8; 4] = [0, 0, 0, 255];

/// `ChannelRequests` holds a pass's requests, by the sampler's name.
pub type ChannelRequests = BTreeMap<String, ChannelRequest>;

/// A `ChannelRequest` says what a sampler should read and how, before anything is opened.
#[derive(Clone, Debug)]
pub struct ChannelRequest {
    pub source: ChannelSource,
    pub kind: TextureKind,
    pub sampling: Sampling,
    /// This says whether a picture's last row goes at `v = 0`. By default, that of a flat one does.
    pub flip: Option<bool>,
    pub is_srgb: bool,
    /// This is set when a picture's colours are to be multiplied by its alpha.
    pub premultiplies: bool,
    /// A sound makes this texture. By default that goes by the name of the sampler.
    pub sound_form: Option<SoundForm>,
    /// The path was written here. One without a place came from the command line.
    pub span: Option<Span>,
}

/// A `ChannelSource` names what a sampler should read.
#[derive(Clone, Debug, PartialEq)]
pub enum ChannelSource {
    /// This is a picture, a sound or a video, or a shader until its pass is known.
    File(String),
    /// This is one of a site's media, by its path there.
    Site(String),
    Url(String),
    Pass(String),
    /// This is the last frame of the pass that asks.
    Itself,
    Keyboard {
        rows: u32,
    },
    /// This is music that firebox does not have, by what to call it in the warning.
    Music(String),
    Silence,
    /// It opens only if the user has asked for it, whatever a file says.
    Device(Device),
    Generated(Pattern),
    /// The host has made this image itself.
    Ready(Arc<Image>),
    Solid([u8; 4]),
}

impl ChannelRequest {
    /// Makes a request for a flat texture, with every other setting at its default.
    pub fn new(source: ChannelSource, sampling: Sampling) -> Self {
        Self {
            source,
            kind: TextureKind::Flat,
            sampling,
            flip: None,
            is_srgb: false,
            premultiplies: false,
            sound_form: None,
            span: None,
        }
    }

    /// Gives the request that a directive or `--texture` makes with `text`.
    pub fn named(text: &str) -> Self {
        let path = text.trim_start_matches("file://");
        let source = match path {
            "self" => ChannelSource::Itself,
            "keyboard" => ChannelSource::Keyboard { rows: 3 },
            "noise" => ChannelSource::Generated(Pattern::Clouds),
            "black" => ChannelSource::Solid(BLACK),
            "silence" => ChannelSource::Silence,
            "music" => ChannelSource::Music("the music input".into()),
            "mic" => ChannelSource::Device(Device::Microphone),
            "camera" => ChannelSource::Device(Device::Camera),
            _ if let Some(name) = site_path(path) => ChannelSource::Site(name.into()),
            _ if path.contains("://") => ChannelSource::Url(path.into()),
            _ => ChannelSource::File(path.into()),
        };
        // A spectrum and a wave are neighbouring rows, which must not blend across the edge.
        let is_sound = matches!(path, "music" | "mic") || is_sound_path(path);
        let wrap = if is_sound { Wrap::Clamp } else { Wrap::Repeat };
        let mut request = Self::new(source, Sampling::plain(Filter::Linear, wrap));
        if path.contains("{}") {
            request.kind = TextureKind::Cube;
        }
        request
    }

    /// Says whether the picture's last row goes at `v = 0`.
    pub fn flips(&self) -> bool {
        self.flip.unwrap_or(self.kind == TextureKind::Flat) && self.kind != TextureKind::Volume
    }
}
