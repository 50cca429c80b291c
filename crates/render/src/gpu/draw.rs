//! Choosing what to draw into, and drawing.

use firebox_core::geometry::Rect;
use firebox_core::validate::Api;
use glow::HasContext;

use super::device::{Gpu, QUAD, TRIANGLE};
use super::texture::Texture;

/// A `RenderTarget` is what to draw into.
#[derive(Clone, Copy)]
pub enum RenderTarget<'a> {
    /// The number is the face of a cube map, and otherwise 0.
    Texture(&'a Texture, u32),
    /// This is a framebuffer that firebox did not make. `None` is the window's.
    Framebuffer(Option<glow::Framebuffer>),
}

/// `Geometry` is the shape that a pass draws.
#[derive(Clone, Copy)]
pub enum Geometry {
    /// This is one triangle that covers the viewport.
    Triangle,
    /// These are the four corners of the viewport, for a vertex shader to move.
    Quad,
}

impl Gpu {
    /// Directs drawing at `viewport` of `target`, and resets any state that egui or a host program changed.
    pub fn bind_target(&self, target: RenderTarget<'_>, viewport: Rect) {
        let gl = &self.gl;
        match target {
            RenderTarget::Texture(texture, face) => self.attach(texture, face),
            // SAFETY: the context is current, and binding a name that is no framebuffer is only a GL error.
            RenderTarget::Framebuffer(framebuffer) => unsafe {
                gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer)
            },
        }
        // SAFETY: the context is current, and the attribute reads a buffer that holds every vertex drawn.
        unsafe {
            for capability in [
                glow::BLEND,
                glow::DEPTH_TEST,
                glow::STENCIL_TEST,
                glow::CULL_FACE,
                glow::DITHER,
            ] {
                gl.disable(capability);
            }
            if self.capabilities.api == Api::Desktop {
                gl.disable(glow::FRAMEBUFFER_SRGB);
                gl.enable(glow::TEXTURE_CUBE_MAP_SEAMLESS);
            }
            let [x, y, width, height] = gl_rect(viewport);
            gl.viewport(x, y, width, height);
            if self.vertex_array.is_some() {
                gl.bind_vertex_array(self.vertex_array);
            }
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.vertex_buffer));
            gl.enable_vertex_attrib_array(0);
            gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);
        }
    }

    /// Gives the framebuffer that is bound for drawing.
    pub fn bound_target(&self) -> RenderTarget<'static> {
        // SAFETY: the context is current.
        RenderTarget::Framebuffer(unsafe {
            self.gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING)
        })
    }

    /// Fills the whole of the bound target.
    pub fn clear(&self, [red, green, blue, alpha]: [f32; 4]) {
        // SAFETY: the context is current.
        unsafe {
            self.gl.disable(glow::SCISSOR_TEST);
            self.gl.clear_color(red, green, blue, alpha);
            self.gl.clear(glow::COLOR_BUFFER_BIT);
        }
    }

    /// Runs the active program over the pixels of `part`.
    pub fn draw(&self, geometry: Geometry, part: Rect) {
        let (mode, first, count) = match geometry {
            Geometry::Triangle => (glow::TRIANGLES, 0, TRIANGLE.len()),
            Geometry::Quad => (glow::TRIANGLE_STRIP, TRIANGLE.len(), QUAD.len()),
        };
        // SAFETY: the context is current, and the range lies within the vertex buffer.
        unsafe {
            self.gl.enable(glow::SCISSOR_TEST);
            let [x, y, width, height] = gl_rect(part);
            self.gl.scissor(x, y, width, height);
            self.gl.draw_arrays(mode, first as i32, count as i32);
            self.gl.disable(glow::SCISSOR_TEST);
        }
    }

    /// Binds the framebuffer, with one face of `texture` as its colour.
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
}

/// Gives the corner and the sides of a rectangle as OpenGL takes them.
pub(super) fn gl_rect(Rect { x, y, size }: Rect) -> [i32; 4] {
    [x, y, size.width, size.height].map(u32::cast_signed)
}
