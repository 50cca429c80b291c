//! Binding a texture for a shader to sample, with its filters and wrapping.

use firebox_core::geometry::Size;
use firebox_core::sketch::{Filter, Sampling, Wrap};
use glow::HasContext;

use super::device::Gpu;
use super::texture::Texture;

impl Gpu {
    /// Binds `texture` to a texture unit other than 0, which is kept for filling textures.
    pub fn bind_texture(&self, unit: u32, texture: &Texture, sampling: Sampling) {
        let gl = &self.gl;
        // SAFETY: the context is current, shares the texture and owns the samplers.
        unsafe {
            gl.active_texture(glow::TEXTURE0 + unit);
            gl.bind_texture(texture.target(), Some(texture.id));
            if self.capabilities.is_es2 {
                // It has no sampler objects, so the parameters go on the texture.
                for (name, value) in parameters(for_es2(sampling, texture.size)) {
                    gl.tex_parameter_i32(texture.target(), name, value as i32);
                }
            } else {
                gl.bind_sampler(unit, self.sampler(sampling));
            }
        }
    }

    /// Gives the sampler object for `sampling`, which is made when it is first asked for.
    fn sampler(&self, sampling: Sampling) -> Option<glow::Sampler> {
        let mut samplers = self.samplers.borrow_mut();
        if let Some(sampler) = samplers.get(&sampling) {
            return Some(*sampler);
        }
        let gl = &self.gl;
        // SAFETY: the context is current, and is not OpenGL ES 2.
        unsafe {
            let sampler = gl.create_sampler().ok()?;
            for (name, value) in parameters(sampling) {
                gl.sampler_parameter_i32(sampler, name, value as i32);
            }
            let wrap = wrap_mode(sampling.wrap);
            gl.sampler_parameter_i32(sampler, glow::TEXTURE_WRAP_R, wrap as i32);
            samplers.insert(sampling, sampler);
            Some(sampler)
        }
    }
}

/// OpenGL ES 2 draws black for a texture that repeats or has mipmaps, unless its sides are powers of two.
fn for_es2(sampling: Sampling, size: Size) -> Sampling {
    if size.width.is_power_of_two() && size.height.is_power_of_two() {
        return sampling;
    }
    Sampling {
        mipmaps: None,
        wrap: Wrap::Clamp,
        ..sampling
    }
}

/// Gives the names and values of the parameters that every version of OpenGL has.
fn parameters(sampling: Sampling) -> [(u32, u32); 4] {
    let magnify = filter_mode(sampling.magnify, None);
    let minify = filter_mode(sampling.minify, sampling.mipmaps);
    [
        (glow::TEXTURE_MAG_FILTER, magnify),
        (glow::TEXTURE_MIN_FILTER, minify),
        (glow::TEXTURE_WRAP_S, wrap_mode(sampling.wrap)),
        (glow::TEXTURE_WRAP_T, wrap_mode(sampling.wrap)),
    ]
}

fn filter_mode(between_texels: Filter, between_mipmaps: Option<Filter>) -> u32 {
    match (between_texels, between_mipmaps) {
        (Filter::Nearest, None) => glow::NEAREST,
        (Filter::Linear, None) => glow::LINEAR,
        (Filter::Nearest, Some(Filter::Nearest)) => glow::NEAREST_MIPMAP_NEAREST,
        (Filter::Nearest, Some(Filter::Linear)) => glow::NEAREST_MIPMAP_LINEAR,
        (Filter::Linear, Some(Filter::Nearest)) => glow::LINEAR_MIPMAP_NEAREST,
        (Filter::Linear, Some(Filter::Linear)) => glow::LINEAR_MIPMAP_LINEAR,
    }
}

fn wrap_mode(wrap: Wrap) -> u32 {
    match wrap {
        Wrap::Clamp => glow::CLAMP_TO_EDGE,
        Wrap::Repeat => glow::REPEAT,
        Wrap::Mirror => glow::MIRRORED_REPEAT,
    }
}
