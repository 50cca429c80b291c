//! Reading a texture's texels into memory. Each read waits for the GPU.

use firebox_core::geometry::Rect;
use glow::{HasContext, PixelPackData};

use super::device::Gpu;
use super::draw::gl_rect;
use super::texture::{Texture, TextureFormat, to_byte};

impl Gpu {
    /// Reads the RGBA of `part` of a flat texture, bottom row first, clamped to bytes.
    pub fn read_bytes(&self, texture: &Texture, part: Rect) -> Vec<u8> {
        if texture.format == TextureFormat::Byte {
            return self.read(texture, part, glow::UNSIGNED_BYTE);
        }
        let floats = self.read_floats(texture, part);
        floats.into_iter().map(to_byte).collect()
    }

    /// Reads the RGBA of `part` of a flat texture, bottom row first.
    pub fn read_floats(&self, texture: &Texture, part: Rect) -> Vec<f32> {
        if texture.format != TextureFormat::Byte {
            return self.read(texture, part, glow::FLOAT);
        }
        let bytes = self.read_bytes(texture, part).into_iter();
        bytes.map(|byte| f32::from(byte) / 255.0).collect()
    }

    fn read<T: bytemuck::Pod>(&self, texture: &Texture, part: Rect, channel_type: u32) -> Vec<T> {
        let mut channels = vec![T::zeroed(); part.size.area() as usize * 4];
        self.attach(texture, 0);
        let data = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut channels)));
        let [x, y, width, height] = gl_rect(part);
        let gl = &self.gl;
        // SAFETY: the context is current; `T` is the channel type, and RGBA rows need no padding.
        unsafe { gl.read_pixels(x, y, width, height, glow::RGBA, channel_type, data) };
        channels
    }
}
