//! The textures that a worker draws frames into. One that the pane has finished with is used again.

use std::sync::Arc;

use firebox_core::geometry::Size;
use firebox_core::sketch::TextureKind;
use firebox_glsl::diagnostic::Failure;
use firebox_render::gpu::{Gpu, Texture, TextureFormat};

use super::message::RecycledTexture;

/// `FrameTextures` supplies the textures for frames, and keeps one spare.
pub struct FrameTextures {
    format: TextureFormat,
    recycled: Option<RecycledTexture>,
}

impl FrameTextures {
    /// Makes a supply of textures in `format`.
    pub fn new(format: TextureFormat) -> Self {
        Self {
            format,
            recycled: None,
        }
    }

    /// Keeps `texture` as the spare.
    pub fn recycle(&mut self, texture: RecycledTexture) {
        self.recycled = Some(texture);
    }

    /// Gives the spare texture if it has `size`, or else a new one.
    pub fn take(&mut self, gpu: &Gpu, size: Size) -> Result<Arc<Texture>, Failure> {
        if let Some(recycled) = self.recycled.take()
            && recycled.texture.size == size
        {
            if let Some(fence) = &recycled.last_use {
                gpu.wait_on_gpu(fence);
            }
            return Ok(recycled.texture);
        }
        let texture = gpu.create_texture(TextureKind::Flat, size, self.format)?;
        Ok(Arc::new(texture))
    }
}
