//! Reading a texture's texels into memory. Each read waits for the GPU.

use firebox_core::geometry::Rect;
use glow::{HasContext, PixelPackData};

use super::device::Gpu;
use super::texture::{Texture, TextureFormat, to_byte};

impl Gpu {
    /// The RGBA of `part` of a flat texture, bottom row first, clamped to bytes.
    pub fn read_bytes(&self, texture: &Texture, part: Rect) -> Vec<u8> {
        match texture.format {
            TextureFormat::Byte => self.read(texture, part, glow::UNSIGNED_BYTE),
            _ => self
                .read_floats(texture, part)
                .into_iter()
                .map(to_byte)
                .collect(),
        }
    }

    /// The RGBA of `part` of a flat texture, bottom row first.
    pub fn read_floats(&self, texture: &Texture, part: Rect) -> Vec<f32> {
        match texture.format {
            TextureFormat::Byte => self
                .read_bytes(texture, part)
                .into_iter()
                .map(|byte| f32::from(byte) / 255.0)
                .collect(),
            _ => self.read(texture, part, glow::FLOAT),
        }
    }

    fn read<T: bytemuck::Pod>(
        &self,
        texture: &Texture,
        Rect { x, y, size }: Rect,
        channel_type: u32,
    ) -> Vec<T> {
        let mut channels = vec![T::zeroed(); size.area() as usize * 4];
        self.attach(texture, 0);
        let data = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut channels)));
        // SAFETY: the context is current; `T` is the channel type, and RGBA rows need no padding.
        unsafe {
            self.gl.read_pixels(
                x as i32,
                y as i32,
                size.width as i32,
                size.height as i32,
                glow::RGBA,
                channel_type,
                data,
            )
        };
        channels
    }
}
