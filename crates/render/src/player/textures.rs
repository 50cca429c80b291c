//! Every texture that a sketch's passes draw into or sample.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use firebox_core::sketch::{Channel, Input, Output, Sketch};

use super::buffer::Buffer;
use super::frame_inputs::FrameInputs;
use super::images::UploadedImages;
use super::input::Keyboard;
use super::streams::StreamTextures;
use crate::gpu::{Gpu, GpuError, Texture};

/// `Textures` holds every texture that a sketch's passes draw into or sample.
#[derive(Default)]
pub struct Textures {
    /// Each is kept by the name of the pass that draws it.
    pub buffers: HashMap<String, Buffer>,
    pub images: UploadedImages,
    pub streams: StreamTextures,
    /// These are kept by the number of rows, which differs between hosts.
    keyboards: HashMap<u32, KeyboardTexture>,
}

struct KeyboardTexture {
    keys: Keyboard,
    texture: Texture,
}

impl Textures {
    /// Frees the buffers that no pass of `sketch` can go on with, and has the rest drawn again.
    pub fn keep_buffers_for(&mut self, sketch: &Sketch) {
        self.buffers.retain(|name, buffer| {
            let mut passes = sketch.passes.iter();
            passes.any(|pass| pass.name == *name && buffer.is_compatible_with(pass.output))
        });
        self.buffers.values_mut().for_each(Buffer::invalidate);
    }

    /// Makes or resizes the buffer of each pass, for a frame with `inputs`.
    pub fn prepare_buffers(
        &mut self,
        gpu: &Gpu,
        sketch: &Sketch,
        inputs: &FrameInputs,
    ) -> Result<(), GpuError> {
        for (index, pass) in sketch.passes.iter().enumerate() {
            if pass.output == Output::Image {
                continue;
            }
            let size = pass.size(inputs.size, &inputs.values);
            let buffer = match self.buffers.entry(pass.name.clone()) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(Buffer::new(gpu, pass.output, size)?),
            };
            let needs_mipmaps = sketch.channels().any(|channel| {
                channel.sampling.mipmaps.is_some()
                    && matches!(&channel.input, Input::Pass(name) if *name == pass.name)
            });
            buffer.prepare(gpu, size, sketch.is_fed_back(index), needs_mipmaps)?;
        }
        Ok(())
    }

    /// Uploads `keys` for the channels that read the keyboard, unless their textures show them already.
    pub fn prepare_keyboards(
        &mut self,
        gpu: &Gpu,
        sketch: &Sketch,
        keys: &Keyboard,
    ) -> Result<(), GpuError> {
        for channel in sketch.channels() {
            let Input::Keyboard { rows } = channel.input else {
                continue;
            };
            if self.keyboards.get(&rows).map(|uploaded| &uploaded.keys) == Some(keys) {
                continue;
            }
            let uploaded = KeyboardTexture {
                keys: keys.clone(),
                texture: gpu.upload(&keys.image(rows))?,
            };
            self.keyboards.insert(rows, uploaded);
        }
        Ok(())
    }

    /// Gives the texture that the pass at index `reader` samples in `channel`.
    pub fn in_channel(
        &self,
        sketch: &Sketch,
        reader: usize,
        channel: &Channel,
    ) -> Option<&Texture> {
        match &channel.input {
            Input::Image(image) => self.images.texture(image),
            Input::Stream(stream) => self.streams.texture(stream),
            Input::Keyboard { rows } => Some(&self.keyboards.get(rows)?.texture),
            Input::Pass(name) => {
                let buffer = self.buffers.get(name)?;
                // Only an earlier pass has been drawn in this frame.
                if sketch.pass_index(name)? < reader {
                    Some(&buffer.current)
                } else {
                    buffer.previous.as_ref()
                }
            }
        }
    }
}
