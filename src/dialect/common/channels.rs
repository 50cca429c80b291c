//! What a host asks to have in each sampler.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::Span;
use crate::media::Pattern;
use crate::sketch::{Filter, Image, Sampling, TextureKind, Wrap};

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
    /// Where a path was written. One without a place came from the command line.
    pub span: Option<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ChannelSource {
    /// A picture, or a shader until its pass is known.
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
    /// Audio, by what to call it in the warning that it is not played.
    Silence(String),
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
            span: None,
        }
    }

    /// The request that a directive or `--texture` makes with `text`.
    pub fn named(text: &str) -> Self {
        let path = text.trim_start_matches("file://");
        let ending = path.rsplit('.').next().unwrap_or_default().to_lowercase();
        let source = match path {
            "self" => ChannelSource::Itself,
            "keyboard" => ChannelSource::Keyboard { rows: 3 },
            "noise" => ChannelSource::Generated(Pattern::Clouds),
            "black" => ChannelSource::Solid(BLACK),
            _ if path == "silence" || matches!(ending.as_str(), "mp3" | "ogg" | "wav" | "flac") => {
                ChannelSource::Silence(path.into())
            }
            _ if path.starts_with("shadertoy:") => {
                ChannelSource::Site(path["shadertoy:".len()..].into())
            }
            _ if path.contains("://") => ChannelSource::Url(path.into()),
            _ => ChannelSource::File(path.into()),
        };
        let kind = if path.contains("{}") {
            TextureKind::Cube
        } else {
            TextureKind::Flat
        };
        Self {
            kind,
            ..Self::new(source, Sampling::plain(Filter::Linear, Wrap::Repeat))
        }
    }

    pub fn flips(&self) -> bool {
        let has_rows_in_gl_order =
            matches!(self.source, ChannelSource::Silence(_)) || self.kind == TextureKind::Volume;
        self.flip.unwrap_or(self.kind == TextureKind::Flat) && !has_rows_in_gl_order
    }
}
