//! A texture that frees itself.

use std::sync::Arc;

use firebox_core::geometry::Size;
use firebox_core::sketch::TextureKind;
use glow::HasContext;

use super::share_group::ShareGroup;

/// A `TextureFormat` says how each of a texel's four channels is stored. The least precise comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TextureFormat {
    Byte,
    Half,
    Float,
}

/// A `Texture` is a picture on the GPU, which any context of its share group can use.
pub struct Texture {
    pub(super) gl: Arc<glow::Context>,
    pub(super) group: Arc<ShareGroup>,
    pub(super) id: glow::Texture,
    pub kind: TextureKind,
    pub size: Size,
    /// This counts the faces of a cube map, or the depth of a volume or an array. A flat texture has one.
    pub layers: u32,
    pub format: TextureFormat,
}

impl Texture {
    /// Gives the GL target that the texture is bound to.
    pub(super) fn target(&self) -> u32 {
        match self.kind {
            TextureKind::Flat => glow::TEXTURE_2D,
            TextureKind::Cube => glow::TEXTURE_CUBE_MAP,
            TextureKind::Volume => glow::TEXTURE_3D,
            TextureKind::Layers => glow::TEXTURE_2D_ARRAY,
        }
    }

    /// Gives the GL target through which `face` is filled or attached.
    pub(super) fn face_target(&self, face: u32) -> u32 {
        if self.kind == TextureKind::Cube {
            glow::TEXTURE_CUBE_MAP_POSITIVE_X + face
        } else {
            self.target()
        }
    }

    /// Runs `work` with this texture bound to unit 0, which is kept for such work and left empty.
    pub(super) fn with_bound<T>(&self, work: impl FnOnce(&glow::Context) -> T) -> T {
        // SAFETY: a context that shares this texture is current.
        unsafe {
            self.gl.active_texture(glow::TEXTURE0);
            self.gl.bind_texture(self.target(), Some(self.id));
            let result = work(&self.gl);
            self.gl.bind_texture(self.target(), None);
            result
        }
    }

    /// Makes the smaller levels from the largest.
    pub fn make_mipmaps(&self) {
        // SAFETY: a context that shares this texture is current.
        self.with_bound(|gl| unsafe { gl.generate_mipmap(self.target()) });
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        self.group.delete_texture(&self.gl, self.id);
    }
}

/// Converts as GL does: clamped, rounded to the nearest, and zero for what is not a number.
pub(super) fn to_byte(float: f32) -> u8 {
    (float.clamp(0.0, 1.0) * 255.0).round_ties_even() as u8
}
