//! The values of one pass's uniforms in one frame.

use firebox_core::sketch::{Channel, Feed, FeedSource, Input, Pass, Playback, Sketch, TextureKind};

use super::buffer::Fingerprint;
use super::compiled_pass::CompiledPass;
use super::frame_inputs::FrameInputs;
use super::textures::Textures;
use crate::gpu::Texture;

/// `UniformValues` works out the uniforms of one pass in one frame.
pub struct UniformValues<'a> {
    pub sketch: &'a Sketch,
    pub pass: &'a Pass,
    /// This is the index of `pass`, or of the pass that it is a variant of.
    pub pass_index: usize,
    pub inputs: &'a FrameInputs,
    pub textures: &'a Textures,
}

impl UniformValues<'_> {
    /// Gives the components of `feed`, element after element, while `face` of a cube map is drawn.
    pub fn get(&self, feed: &Feed, face: u32) -> Vec<f64> {
        let elements: Vec<[f64; 4]> = match &feed.source {
            FeedSource::Parameter(name) => return self.parameter(name),
            FeedSource::Constant(numbers) => return numbers.clone(),
            FeedSource::Playback(asked, channels) => {
                let playback = |name: &String| self.playback(*asked, name);
                return channels.iter().map(playback).collect();
            }
            FeedSource::Builtin(builtin) => {
                let element = self.inputs.builtin(*builtin, self.pass, face);
                vec![element; feed.shape.length.unwrap_or(1)]
            }
            FeedSource::Sizes(channels) => channels
                .iter()
                .map(|name| self.channel_size(name).unwrap_or_default())
                .collect(),
        };
        elements
            .iter()
            .flat_map(|element| &element[..feed.shape.rows])
            .copied()
            .collect()
    }

    /// Gives all that the pass reads, or `None` if it must be drawn in every frame.
    pub fn fingerprint(&self, compiled: &CompiledPass) -> Option<Fingerprint> {
        if self.sketch.is_fed_back(self.pass_index) {
            return None;
        }
        let mut fingerprint = Fingerprint::default();
        for (feed, _) in compiled.feeds(self.pass) {
            fingerprint.uniforms.extend(self.get(feed, 0));
        }
        for (channel, _) in compiled.channels(self.pass) {
            match &channel.input {
                Input::Image(_) => {}
                Input::Pass(name) => {
                    let buffer = self.textures.buffers.get(name)?;
                    fingerprint.buffer_revisions.push(buffer.revision);
                }
                Input::Keyboard { .. } | Input::Stream(_) => return None,
            }
        }
        Some(fingerprint)
    }

    /// Finds the texture that the pass samples in `channel`.
    pub fn texture(&self, channel: &Channel) -> Option<&Texture> {
        self.textures
            .in_channel(self.sketch, self.pass_index, channel)
    }

    fn channel(&self, name: &str) -> Option<&Channel> {
        self.pass.channels.iter().find(|each| each.name == name)
    }

    fn parameter(&self, name: &str) -> Vec<f64> {
        match self.sketch.parameter(name) {
            Some(parameter) => parameter.value(&self.inputs.values).clone(),
            None => Vec::new(),
        }
    }

    fn playback(&self, asked: Playback, name: &str) -> f64 {
        let time = self.inputs.moment.time;
        match self.channel(name).map(|channel| &channel.input) {
            Some(Input::Stream(stream)) => stream.playback(asked, time).unwrap_or(0.0),
            _ => time,
        }
    }

    /// Gives the width, height and depth of the texture in the channel called `name`.
    fn channel_size(&self, name: &str) -> Option<[f64; 4]> {
        let texture = self.texture(self.channel(name)?)?;
        let depth = match texture.kind {
            TextureKind::Cube => 1,
            _ => texture.layers,
        };
        Some([texture.size.width, texture.size.height, depth, 0].map(f64::from))
    }
}
