//! OpenGL behind handles that free themselves. All `unsafe` GL lives in this folder.
//!
//! Every call here relies on one rule: a thread that holds a `Gpu`, or a handle that one made, has
//! a context of that share group current. A `Gpu` cannot leave the thread that made it current,
//! and textures are only ever sent to threads that have a `Gpu` of the same group.

#![allow(unsafe_code)]

mod abilities;
mod context;
mod error;
mod program;
mod screen;
mod sync;
mod texture;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ffi::{CStr, c_void};
use std::marker::PhantomData;
use std::sync::Arc;

use glow::HasContext;

pub use abilities::Abilities;
pub use error::GpuError;
pub use program::{Program, Uniform};
pub use screen::{Screen, event_loop};
pub use sync::{Fence, Timing};
pub use texture::{Texture, TextureFormat};

use crate::base::geometry::Rect;
use crate::sketch::Sampling;
use crate::translate::Api;

/// One triangle that covers the target, then a quad that does as a strip.
const CORNERS: [f32; 14] = [
    -1.0, -1.0, 3.0, -1.0, -1.0, 3.0, -1.0, -1.0, 1.0, -1.0, -1.0, 1.0, 1.0, 1.0,
];

/// What to draw into.
#[derive(Clone, Copy)]
pub enum Surface<'a> {
    /// With the face, if it is a cube.
    Texture(&'a Texture, u32),
    /// A framebuffer that is not ours. `None` is the window's.
    Foreign(Option<glow::Framebuffer>),
}

#[derive(Clone, Copy)]
pub enum Geometry {
    Cover,
    /// Four corners, for a vertex shader to move.
    Quad,
}

/// A context's part in a reset of the GPU.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    Innocent,
    /// It was the cause, or the driver cannot say.
    Suspect,
}

/// A context that is current on this thread.
pub struct Gpu {
    gl: Arc<glow::Context>,
    pub abilities: Abilities,
    framebuffer: glow::Framebuffer,
    corners: glow::Buffer,
    vertex_array: Option<glow::VertexArray>,
    timer: Option<glow::Query>,
    samplers: RefCell<HashMap<Sampling, glow::Sampler>>,
    reset_status: Option<extern "system" fn() -> u32>,
    loss: Cell<Option<Loss>>,
    /// `None` when the context belongs to a program that embeds firebox.
    context: Option<context::Context>,
    stays_on_thread: PhantomData<*const ()>,
}

impl Gpu {
    /// Takes up the context that is current on this thread.
    ///
    /// # Safety
    ///
    /// `find` must give that context's functions, and the context must be current whenever the
    /// result, or anything made with it, is used or dropped.
    pub unsafe fn adopt(mut find: impl FnMut(&CStr) -> *const c_void) -> Result<Self, GpuError> {
        // SAFETY: the caller vouches for the context and its functions. The reset query has this
        // signature under either name, and is only taken where an extension promises it.
        unsafe {
            let gl = glow::Context::from_loader_function_cstr(|name| match find(name) {
                // Before OpenGL 4.5, glow 0.17 asks for a query's result by a name that only OpenGL ES has.
                missing if missing.is_null() && name == c"glGetQueryObjectuivEXT" => {
                    find(c"glGetQueryObjectuiv")
                }
                function => function,
            });
            let abilities = Abilities::of(&gl);
            let reset_status = abilities
                .reset_query
                .map(find)
                .filter(|function| !function.is_null());
            let corners = gl.create_buffer().map_err(GpuError::Driver)?;
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(corners));
            gl.buffer_data_u8_slice(
                glow::ARRAY_BUFFER,
                bytemuck::cast_slice(&CORNERS),
                glow::STATIC_DRAW,
            );
            Ok(Self {
                framebuffer: gl.create_framebuffer().map_err(GpuError::Driver)?,
                corners,
                vertex_array: if abilities.is_es2 {
                    None
                } else {
                    Some(gl.create_vertex_array().map_err(GpuError::Driver)?)
                },
                timer: if abilities.has_timer {
                    gl.create_query().ok()
                } else {
                    None
                },
                samplers: RefCell::default(),
                reset_status: reset_status.map(|function| {
                    std::mem::transmute::<*const c_void, extern "system" fn() -> u32>(function)
                }),
                loss: Cell::new(None),
                context: None,
                abilities,
                gl: Arc::new(gl),
                stays_on_thread: PhantomData,
            })
        }
    }

    /// The functions, for egui's painter.
    pub fn functions(&self) -> Arc<glow::Context> {
        self.gl.clone()
    }

    /// Directs drawing at `viewport` of `surface`, and undoes whatever state others left behind.
    pub fn aim(&self, surface: Surface<'_>, viewport: Rect) {
        let gl = &self.gl;
        match surface {
            Surface::Texture(texture, face) => self.attach(texture, face),
            // SAFETY: the context is current, and binding a name that is no framebuffer is only a GL error.
            Surface::Foreign(framebuffer) => unsafe {
                gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer)
            },
        }
        // SAFETY: the context is current, and the attribute reads a buffer that holds every corner drawn.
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
            if self.abilities.api == Api::Desktop {
                gl.disable(glow::FRAMEBUFFER_SRGB);
                gl.enable(glow::TEXTURE_CUBE_MAP_SEAMLESS);
            }
            gl.viewport(
                viewport.x as i32,
                viewport.y as i32,
                viewport.size.width as i32,
                viewport.size.height as i32,
            );
            if self.vertex_array.is_some() {
                gl.bind_vertex_array(self.vertex_array);
            }
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.corners));
            gl.enable_vertex_attrib_array(0);
            gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);
        }
    }

    /// The framebuffer that is bound for drawing.
    pub fn bound_surface(&self) -> Surface<'static> {
        // SAFETY: the context is current.
        Surface::Foreign(unsafe { self.gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING) })
    }

    /// Fills the whole of the surface aimed at.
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
        // SAFETY: the context is current, and both ranges lie within `CORNERS`.
        unsafe {
            self.gl.enable(glow::SCISSOR_TEST);
            self.gl.scissor(
                part.x as i32,
                part.y as i32,
                part.size.width as i32,
                part.size.height as i32,
            );
            match geometry {
                Geometry::Cover => self.gl.draw_arrays(glow::TRIANGLES, 0, 3),
                Geometry::Quad => self.gl.draw_arrays(glow::TRIANGLE_STRIP, 3, 4),
            }
            self.gl.disable(glow::SCISSOR_TEST);
        }
    }

    /// Whether the processor draws, so that a wait costs nothing and a long draw cannot be pre-empted.
    pub fn is_software(&self) -> bool {
        ["llvmpipe", "softpipe", "SwiftShader", "Software"]
            .iter()
            .any(|name| self.abilities.renderer.contains(name))
    }

    /// Whether the driver has reset the GPU, which ends every context of the share group.
    pub fn loss(&self) -> Option<Loss> {
        // The driver tells only until the reset is over.
        self.loss
            .set(self.loss.get().or_else(|| match self.reset_status?() {
                glow::NO_ERROR => None,
                glow::INNOCENT_CONTEXT_RESET => Some(Loss::Innocent),
                _ => Some(Loss::Suspect),
            }));
        self.loss.get()
    }

    /// Fails if the context was lost, or if a call since the last check was refused.
    pub fn check(&self) -> Result<(), GpuError> {
        if self.loss().is_some() {
            return Err(GpuError::Lost);
        }
        // SAFETY: the context is current.
        match unsafe { self.gl.get_error() } {
            glow::NO_ERROR => Ok(()),
            glow::CONTEXT_LOST => {
                self.loss.set(Some(Loss::Suspect));
                Err(GpuError::Lost)
            }
            glow::OUT_OF_MEMORY => Err(GpuError::Driver("it ran out of memory".into())),
            code => Err(GpuError::Driver(format!(
                "it refused a call with error {code:#06x}"
            ))),
        }
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: the context is current, and these objects are its own.
        unsafe {
            self.gl.delete_framebuffer(self.framebuffer);
            self.gl.delete_buffer(self.corners);
            self.vertex_array
                .inspect(|array| self.gl.delete_vertex_array(*array));
            self.timer.inspect(|timer| self.gl.delete_query(*timer));
            self.samplers
                .get_mut()
                .drain()
                .for_each(|(_, sampler)| self.gl.delete_sampler(sampler));
        }
    }
}
