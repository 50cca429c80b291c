//! Making textures: empty, from an image, or as a copy of another.

use firebox_core::geometry::Size;
use firebox_core::sketch::{Image, Texels, TextureKind};
use glow::{HasContext, PixelUnpackData};

use super::device::Gpu;
use super::draw::RenderTarget;
use super::error::GpuError;
use super::texture::{Texture, TextureFormat, to_byte};

#[derive(Clone, Copy)]
struct TextureDescriptor {
    kind: TextureKind,
    size: Size,
    layers: u32,
    format: TextureFormat,
    is_srgb: bool,
}

impl TextureDescriptor {
    fn is_3d(self) -> bool {
        matches!(self.kind, TextureKind::Volume | TextureKind::Layers)
    }

    fn internal_format(self, is_es2: bool) -> u32 {
        match self.format {
            TextureFormat::Byte if is_es2 => glow::RGBA,
            TextureFormat::Byte if self.is_srgb => glow::SRGB8_ALPHA8,
            TextureFormat::Byte => glow::RGBA8,
            TextureFormat::Half => glow::RGBA16F,
            TextureFormat::Float => glow::RGBA32F,
        }
    }
}

impl Gpu {
    /// Makes a flat or cube texture to draw into, with every texel zero.
    pub fn create_texture(
        &self,
        kind: TextureKind,
        size: Size,
        format: TextureFormat,
    ) -> Result<Texture, GpuError> {
        let descriptor = TextureDescriptor {
            kind,
            size,
            layers: if kind == TextureKind::Cube { 6 } else { 1 },
            format,
            is_srgb: false,
        };
        let texture = self.allocate(descriptor, None)?;
        for face in 0..texture.layers {
            self.bind_target(RenderTarget::Texture(&texture, face), size.into());
            self.clear([0.0; 4]);
        }
        self.check()?;
        Ok(texture)
    }

    /// Makes a texture of `image`. Floats are stored as precisely as the driver can filter.
    pub fn upload(&self, image: &Image) -> Result<Texture, GpuError> {
        let narrowed: Vec<u8>;
        let (format, bytes) = match (&image.texels, self.capabilities.filterable) {
            (Texels::Bytes(bytes), _) => (TextureFormat::Byte, &bytes[..]),
            (Texels::Floats(floats), TextureFormat::Byte) => {
                narrowed = floats.iter().copied().map(to_byte).collect();
                (TextureFormat::Byte, &narrowed[..])
            }
            (Texels::Floats(floats), format) => (format, bytemuck::cast_slice(floats)),
        };
        let descriptor = TextureDescriptor {
            kind: image.kind,
            size: image.size,
            layers: image.layers,
            format,
            is_srgb: image.is_srgb,
        };
        self.allocate(descriptor, Some(bytes))
    }

    /// Copies `source`, cropped or padded to `size`. The bottom left corner stays where it is.
    pub fn copy_texture(&self, source: &Texture, size: Size) -> Result<Texture, GpuError> {
        let copy = self.create_texture(source.kind, size, source.format)?;
        let Size { width, height } = source.size.overlap(size);
        for face in 0..source.layers {
            self.attach(source, face);
            let target = copy.face_target(face);
            // SAFETY: the context is current, and the part lies within both textures.
            copy.with_bound(|gl| unsafe {
                gl.copy_tex_sub_image_2d(target, 0, 0, 0, 0, 0, width as i32, height as i32)
            });
        }
        Ok(copy)
    }

    fn check_limits(&self, descriptor: TextureDescriptor) -> Result<(), GpuError> {
        if descriptor.is_3d() && self.capabilities.is_es2 {
            return Err(GpuError::NeedsEs3);
        }
        let limit = match descriptor.kind {
            TextureKind::Volume => self.capabilities.longest_volume_side,
            _ => self.capabilities.longest_side,
        };
        let size = descriptor.size;
        if size.longest_side().max(descriptor.layers) > limit {
            return Err(GpuError::TooLarge { size, limit });
        }
        Ok(())
    }

    /// `texels` are RGBA, layer after layer: bytes for the format `Byte`, and otherwise 32-bit floats.
    fn allocate(
        &self,
        descriptor: TextureDescriptor,
        texels: Option<&[u8]>,
    ) -> Result<Texture, GpuError> {
        self.check_limits(descriptor)?;
        let TextureDescriptor { size, layers, .. } = descriptor;
        let (channel_type, texel_bytes) = match descriptor.format {
            TextureFormat::Byte => (glow::UNSIGNED_BYTE, 4),
            TextureFormat::Half | TextureFormat::Float => (glow::FLOAT, 16),
        };
        let layer_bytes = size.area() as usize * texel_bytes;
        assert!(
            texels.is_none_or(|texels| texels.len() == layer_bytes * layers as usize),
            "an image fills its size"
        );

        // SAFETY: the context is current.
        let id = unsafe { self.gl.create_texture() }.map_err(GpuError::Driver)?;
        let texture = Texture {
            gl: self.gl.clone(),
            group: self.group.clone(),
            id,
            kind: descriptor.kind,
            size,
            layers,
            format: descriptor.format,
        };
        let internal_format = descriptor.internal_format(self.capabilities.is_es2) as i32;
        let (width, height) = (size.width as i32, size.height as i32);
        // SAFETY: the context is current, and the assertion above shows that GL reads within `texels`.
        texture.with_bound(|gl| unsafe {
            if descriptor.is_3d() {
                gl.tex_image_3d(
                    texture.target(),
                    0,
                    internal_format,
                    width,
                    height,
                    layers as i32,
                    0,
                    glow::RGBA,
                    channel_type,
                    PixelUnpackData::Slice(texels),
                );
            } else {
                for face in 0..layers {
                    let face_texels = texels.map(|texels| &texels[face as usize * layer_bytes..]);
                    gl.tex_image_2d(
                        texture.face_target(face),
                        0,
                        internal_format,
                        width,
                        height,
                        0,
                        glow::RGBA,
                        channel_type,
                        PixelUnpackData::Slice(face_texels),
                    );
                }
            }
            // GL's default filter needs mipmaps, without which the texture would be incomplete.
            let nearest = glow::NEAREST as i32;
            gl.tex_parameter_i32(texture.target(), glow::TEXTURE_MIN_FILTER, nearest);
        });
        match self.check() {
            Ok(()) => Ok(texture),
            // The arguments are within the driver's limits, so only memory can be lacking.
            Err(GpuError::Driver(_)) => Err(GpuError::OutOfMemory(size)),
            Err(error) => Err(error),
        }
    }
}
