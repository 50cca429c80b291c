//! Textures: making, filling, sampling and reading them.

use std::sync::Arc;

use glow::{HasContext, PixelPackData, PixelUnpackData};

use super::{Gpu, GpuError, Surface};
use crate::base::geometry::{Rect, Size};
use crate::sketch::{Filter, Image, Sampling, Texels, TextureKind, Wrap};

/// How each of a texel's four channels is stored, from the shallowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TextureFormat {
    Byte,
    Half,
    Float,
}

pub struct Texture {
    gl: Arc<glow::Context>,
    id: glow::Texture,
    pub kind: TextureKind,
    pub size: Size,
    pub layers: u32,
    pub format: TextureFormat,
}

impl Texture {
    fn target(&self) -> u32 {
        match self.kind {
            TextureKind::Flat => glow::TEXTURE_2D,
            TextureKind::Cube => glow::TEXTURE_CUBE_MAP,
            TextureKind::Volume => glow::TEXTURE_3D,
            TextureKind::Layers => glow::TEXTURE_2D_ARRAY,
        }
    }

    fn face_target(&self, face: u32) -> u32 {
        if self.kind == TextureKind::Cube {
            glow::TEXTURE_CUBE_MAP_POSITIVE_X + face
        } else {
            self.target()
        }
    }

    /// Runs `work` with this texture bound to unit 0, which is kept for such work and left empty.
    fn edit<T>(&self, work: impl FnOnce(&glow::Context) -> T) -> T {
        // SAFETY: a context that shares this texture is current.
        unsafe {
            self.gl.active_texture(glow::TEXTURE0);
            self.gl.bind_texture(self.target(), Some(self.id));
            let result = work(&self.gl);
            self.gl.bind_texture(self.target(), None);
            result
        }
    }

    pub fn make_mipmaps(&self) {
        // SAFETY: a context that shares this texture is current.
        self.edit(|gl| unsafe { gl.generate_mipmap(self.target()) });
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        // SAFETY: a context that shares this texture is current, and nothing else holds its name.
        unsafe { self.gl.delete_texture(self.id) }
    }
}

impl Gpu {
    /// A flat or cube texture to draw into, with every texel zero.
    pub fn blank(
        &self,
        kind: TextureKind,
        size: Size,
        format: TextureFormat,
    ) -> Result<Texture, GpuError> {
        let texture = self.allocate(
            kind,
            size,
            if kind == TextureKind::Cube { 6 } else { 1 },
            format,
            false,
            None,
        )?;
        for face in 0..texture.layers {
            self.aim(Surface::Texture(&texture, face), size.into());
            self.clear([0.0; 4]);
        }
        self.check().map(|()| texture)
    }

    pub fn upload(&self, image: &Image) -> Result<Texture, GpuError> {
        let narrowed: Vec<u8>;
        let (format, bytes) = match (&image.texels, self.abilities.filterable) {
            (Texels::Bytes(bytes), _) => (TextureFormat::Byte, &bytes[..]),
            (Texels::Floats(floats), TextureFormat::Byte) => {
                narrowed = floats.iter().map(|&float| to_byte(float)).collect();
                (TextureFormat::Byte, &narrowed[..])
            }
            (Texels::Floats(floats), format) => (format, bytemuck::cast_slice(floats)),
        };
        self.allocate(
            image.kind,
            image.size,
            image.layers,
            format,
            image.is_srgb,
            Some(bytes),
        )
    }

    fn allocate(
        &self,
        kind: TextureKind,
        size: Size,
        layers: u32,
        format: TextureFormat,
        is_srgb: bool,
        texels: Option<&[u8]>,
    ) -> Result<Texture, GpuError> {
        let is_deep = matches!(kind, TextureKind::Volume | TextureKind::Layers);
        let limit = if kind == TextureKind::Volume {
            self.abilities.longest_volume_side
        } else {
            self.abilities.longest_side
        };
        if is_deep && self.abilities.is_es2 {
            return Err(GpuError::NeedsEs3);
        }
        if size.longest_side().max(layers) > limit {
            return Err(GpuError::TooLarge { size, limit });
        }
        let (internal, channel_type, texel_bytes) = match format {
            TextureFormat::Byte if self.abilities.is_es2 => (glow::RGBA, glow::UNSIGNED_BYTE, 4),
            TextureFormat::Byte => (
                if is_srgb {
                    glow::SRGB8_ALPHA8
                } else {
                    glow::RGBA8
                },
                glow::UNSIGNED_BYTE,
                4,
            ),
            TextureFormat::Half => (glow::RGBA16F, glow::FLOAT, 16),
            TextureFormat::Float => (glow::RGBA32F, glow::FLOAT, 16),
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
            id,
            kind,
            size,
            layers,
            format,
        };
        let (internal, width, height) = (internal as i32, size.width as i32, size.height as i32);
        // SAFETY: the context is current, and the assertion above shows that GL reads within `texels`.
        texture.edit(|gl| unsafe {
            if is_deep {
                gl.tex_image_3d(
                    texture.target(),
                    0,
                    internal,
                    width,
                    height,
                    layers as i32,
                    0,
                    glow::RGBA,
                    channel_type,
                    PixelUnpackData::Slice(texels),
                );
            }
            for face in (0..layers).filter(|_| !is_deep) {
                let data = PixelUnpackData::Slice(
                    texels.map(|texels| &texels[face as usize * layer_bytes..]),
                );
                gl.tex_image_2d(
                    texture.face_target(face),
                    0,
                    internal,
                    width,
                    height,
                    0,
                    glow::RGBA,
                    channel_type,
                    data,
                );
            }
            gl.tex_parameter_i32(
                texture.target(),
                glow::TEXTURE_MIN_FILTER,
                glow::NEAREST as i32,
            );
        });
        match self.check() {
            Err(GpuError::Driver(_)) => Err(GpuError::OutOfMemory(size)),
            checked => checked.map(|()| texture),
        }
    }

    /// Binds `texture` to a texture unit. Unit 0 is not for sampling.
    pub fn sample(&self, unit: u32, texture: &Texture, sampling: Sampling) {
        let gl = &self.gl;
        // SAFETY: the context is current, and owns the samplers.
        unsafe {
            gl.active_texture(glow::TEXTURE0 + unit);
            gl.bind_texture(texture.target(), Some(texture.id));
            if self.abilities.is_es2 {
                // ES 2 draws black for a texture of an odd size that repeats or has mipmaps.
                let is_odd =
                    !texture.size.width.is_power_of_two() || !texture.size.height.is_power_of_two();
                let sampling = if is_odd {
                    Sampling {
                        mipmaps: None,
                        wrap: Wrap::Clamp,
                        ..sampling
                    }
                } else {
                    sampling
                };
                return parameters(sampling)[..4].iter().for_each(|&(name, value)| {
                    gl.tex_parameter_i32(texture.target(), name, value as i32)
                });
            }
            let mut samplers = self.samplers.borrow_mut();
            if !samplers.contains_key(&sampling)
                && let Ok(sampler) = gl.create_sampler()
            {
                parameters(sampling).into_iter().for_each(|(name, value)| {
                    gl.sampler_parameter_i32(sampler, name, value as i32)
                });
                samplers.insert(sampling, sampler);
            }
            gl.bind_sampler(unit, samplers.get(&sampling).copied());
        }
    }

    pub(super) fn attach(&self, texture: &Texture, face: u32) {
        // SAFETY: the context is current, owns the framebuffer and shares the texture.
        unsafe {
            self.gl
                .bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer));
            self.gl.framebuffer_texture_2d(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                texture.face_target(face),
                Some(texture.id),
                0,
            );
        }
    }

    /// A texture like `from` but of `size`, with the part that they share at the bottom left copied.
    pub fn resized(&self, from: &Texture, size: Size) -> Result<Texture, GpuError> {
        let to = self.blank(from.kind, size, from.format)?;
        let Size { width, height } = from.size.overlap(size);
        for face in 0..from.layers {
            self.attach(from, face);
            // SAFETY: the context is current, and the part lies within both textures.
            to.edit(|gl| unsafe {
                gl.copy_tex_sub_image_2d(
                    to.face_target(face),
                    0,
                    0,
                    0,
                    0,
                    0,
                    width as i32,
                    height as i32,
                )
            });
        }
        Ok(to)
    }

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

/// As GL converts: clamped, rounded to the nearest, and zero for what is not a number.
fn to_byte(float: f32) -> u8 {
    (float.clamp(0.0, 1.0) * 255.0).round_ties_even() as u8
}

/// The last of these does not exist in ES 2.
fn parameters(sampling: Sampling) -> [(u32, u32); 5] {
    let plain = |filter: Filter| {
        if filter == Filter::Nearest {
            glow::NEAREST
        } else {
            glow::LINEAR
        }
    };
    let minify = match (sampling.minify, sampling.mipmaps) {
        (filter, None) => plain(filter),
        (Filter::Nearest, Some(Filter::Nearest)) => glow::NEAREST_MIPMAP_NEAREST,
        (Filter::Nearest, Some(Filter::Linear)) => glow::NEAREST_MIPMAP_LINEAR,
        (Filter::Linear, Some(Filter::Nearest)) => glow::LINEAR_MIPMAP_NEAREST,
        (Filter::Linear, Some(Filter::Linear)) => glow::LINEAR_MIPMAP_LINEAR,
    };
    let wrap = match sampling.wrap {
        Wrap::Clamp => glow::CLAMP_TO_EDGE,
        Wrap::Repeat => glow::REPEAT,
        Wrap::Mirror => glow::MIRRORED_REPEAT,
    };
    [
        (glow::TEXTURE_MAG_FILTER, plain(sampling.magnify)),
        (glow::TEXTURE_MIN_FILTER, minify),
        (glow::TEXTURE_WRAP_S, wrap),
        (glow::TEXTURE_WRAP_T, wrap),
        (glow::TEXTURE_WRAP_R, wrap),
    ]
}
