//! What a host asks to have in each sampler.

use std::collections::BTreeMap;
use std::sync::Arc;

use firebox_glsl::Span;

use crate::media::{Pattern, is_sound_path};
use crate::sketch::{Device, Filter, Image, Sampling, SoundForm, TextureKind, Wrap};

pub const BLACK: [u8; 4] = [0, 0, 0, 255];

/// By the sampler's name.
pub type ChannelRequests = BTreeMap<String, ChannelRequest>;

#[derive(Clone, Debug)]
pub struct ChannelRequest {
    pub source: ChannelSource,
    pub kind: TextureKind,
    pub sampling: Sampling,
    /// Whether a picture's last row goes at `v = 0`. By default, that of a flat one does.
    pub flip: Option<bool>,
    pub is_srgb: bool,
    /// Whether a picture's colours are multiplied by its alpha.
    pub premultiplies: bool,
    /// What to make of a sound. By default it goes by the name of the sampler.
    pub sound_form: Option<SoundForm>,
    /// Where a path was written. One without a place came from the command line.
    pub span: Option<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ChannelSource {
    /// A picture, a sound or a video, or a shader until its pass is known.
    File(String),
    /// One of Shadertoy's media, by its path on the site.
    Site(String),
    Url(String),
    Pass(String),
    /// The last frame of the pass that asks.
    Itself,
    Keyboard {
        rows: u32,
    },
    /// Music that firebox does not have, by what to call it in the warning.
    Music(String),
    Silence,
    /// It opens only if the user has asked for it, whatever a file says.
    Device(Device),
    Generated(Pattern),
    /// One that the host has made itself.
    Ready(Arc<Image>),
    Solid([u8; 4]),
}

impl ChannelRequest {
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

    /// The request that a directive or `--texture` makes with `text`.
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
            _ if let Some(name) = path.strip_prefix("shadertoy:") => {
                ChannelSource::Site(name.into())
            }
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

    pub fn flips(&self) -> bool {
        self.flip.unwrap_or(self.kind == TextureKind::Flat) && self.kind != TextureKind::Volume
    }
}
