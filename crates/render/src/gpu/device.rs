//! A context that is ready to draw, with the few objects that every draw shares.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ffi::{CStr, c_void};
use std::marker::PhantomData;
use std::sync::Arc;

use firebox_core::sketch::Sampling;
use glow::HasContext;

use super::capabilities::Capabilities;
use super::context::Context;
use super::error::GpuError;
use super::share_group::ShareGroup;

/// These are the x and y of each vertex of a triangle that covers the viewport.
pub(super) const TRIANGLE: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];
/// These are the corners of the viewport, as a triangle strip. They follow `TRIANGLE` in the vertex buffer.
pub(super) const QUAD: [[f32; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];

const SOFTWARE_RENDERERS: [&str; 4] = ["llvmpipe", "softpipe", "SwiftShader", "Software"];

/// `glGetGraphicsResetStatus`, which glow does not offer.
type ResetQuery = extern "system" fn() -> u32;

/// A `ResetStatus` says whether a context that was lost had caused the reset of the GPU.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ResetStatus {
    Innocent,
    /// It was the cause, or the driver cannot say.
    Guilty,
}

/// A `Gpu` is a context that is current on this thread.
pub struct Gpu {
    pub(super) gl: Arc<glow::Context>,
    pub(super) group: Arc<ShareGroup>,
    pub capabilities: Capabilities,
    /// A texture is attached to this to be drawn into or read.
    pub(super) framebuffer: glow::Framebuffer,
    pub(super) vertex_buffer: glow::Buffer,
    /// OpenGL ES 2 has none.
    pub(super) vertex_array: Option<glow::VertexArray>,
    pub(super) timer: Option<glow::Query>,
    pub(super) samplers: RefCell<HashMap<Sampling, glow::Sampler>>,
    reset_query: Option<ResetQuery>,
    reset_status: Cell<Option<ResetStatus>>,
    /// This is `None` when the context belongs to a program that embeds firebox.
    pub(super) context: Option<Context>,
    not_send: PhantomData<*const ()>,
}

impl Gpu {
    /// Draws with whichever context is current on this thread, without owning it.
    ///
    /// # Safety
    ///
    /// `get_proc_address` must give that context's functions, and the context must be current
    /// whenever the result, or anything made with it, is used or dropped.
    pub unsafe fn from_current_context(
        mut get_proc_address: impl FnMut(&CStr) -> *const c_void,
    ) -> Result<Self, GpuError> {
        let load = |name: &CStr| {
            let function = get_proc_address(name);
            // Before OpenGL 4.5, glow 0.17 asks for a query's result by a name that only OpenGL ES has.
            if function.is_null() && name == c"glGetQueryObjectuivEXT" {
                return get_proc_address(c"glGetQueryObjectuiv");
            }
            function
        };
        // SAFETY: the caller vouches for the context and its functions. The reset query has this
        // signature under either name, and is only taken where an extension promises it.
        unsafe {
            let gl = glow::Context::from_loader_function_cstr(load);
            let capabilities = Capabilities::query(&gl);
            let reset_query = capabilities
                .reset_query
                .map(get_proc_address)
                .filter(|function| !function.is_null())
                .map(|function| std::mem::transmute::<*const c_void, ResetQuery>(function));

            let vertices = [TRIANGLE.as_slice(), QUAD.as_slice()].concat();
            let vertex_buffer = gl.create_buffer().map_err(GpuError::Driver)?;
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(vertex_buffer));
            let bytes = bytemuck::cast_slice(vertices.as_flattened());
            gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytes, glow::STATIC_DRAW);
            let vertex_array = (!capabilities.is_es2).then(|| gl.create_vertex_array());
            let timer = capabilities.has_timer.then(|| gl.create_query());
            Ok(Self {
                framebuffer: gl.create_framebuffer().map_err(GpuError::Driver)?,
                vertex_buffer,
                vertex_array: vertex_array.transpose().map_err(GpuError::Driver)?,
                timer: timer.and_then(Result::ok),
                samplers: RefCell::default(),
                reset_query,
                reset_status: Cell::new(None),
                context: None,
                capabilities,
                gl: Arc::new(gl),
                group: ShareGroup::borrowed(),
                not_send: PhantomData,
            })
        }
    }

    /// Takes ownership of `context`, which must be current.
    pub(super) fn new(context: Context) -> Result<Self, GpuError> {
        // SAFETY: the functions are the context's own, and the result keeps the context alive.
        let mut gpu = unsafe { Self::from_current_context(|name| context.proc_address(name)) }?;
        gpu.group = context.group.clone();
        gpu.context = Some(context);
        Ok(gpu)
    }

    /// Makes this context current again, after another has been on this thread.
    pub fn make_current(&self) -> Result<(), GpuError> {
        self.context.as_ref().map_or(Ok(()), Context::make_current)
    }

    /// Gives the GL functions, for egui's painter.
    pub fn gl(&self) -> Arc<glow::Context> {
        self.gl.clone()
    }

    /// Says whether the CPU draws, so that a wait costs nothing and a long draw cannot be pre-empted.
    pub fn is_software(&self) -> bool {
        let renderer = &self.capabilities.renderer;
        SOFTWARE_RENDERERS
            .iter()
            .any(|name| renderer.contains(name))
    }

    /// Gives `Some` once the driver has reset the GPU, which ends every context of the share group.
    pub fn reset_status(&self) -> Option<ResetStatus> {
        // The driver reports a reset only while it lasts, so the first report is kept.
        if self.reset_status.get().is_none()
            && let Some(query) = self.reset_query
        {
            self.reset_status.set(match query() {
                glow::NO_ERROR => None,
                glow::INNOCENT_CONTEXT_RESET => Some(ResetStatus::Innocent),
                _ => Some(ResetStatus::Guilty),
            });
        }
        self.reset_status.get()
    }

    /// Fails if the context was lost, or if a call since the last check was refused.
    /// Every frame comes by here, so it also frees the textures that were dropped on other threads.
    pub fn check(&self) -> Result<(), GpuError> {
        if self.reset_status().is_some() {
            return Err(GpuError::Lost);
        }
        self.group.delete_dropped_textures(&self.gl);
        // SAFETY: the context is current.
        match unsafe { self.gl.get_error() } {
            glow::NO_ERROR => Ok(()),
            glow::CONTEXT_LOST => {
                self.reset_status.set(Some(ResetStatus::Guilty));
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
        // In another context these names are that one's objects.
        // Left alone, they go with their context or its group.
        if self.context.as_ref().map(Context::is_current) == Some(false) {
            return;
        }
        // SAFETY: the context is current, and these objects are its own.
        unsafe {
            self.gl.delete_framebuffer(self.framebuffer);
            self.gl.delete_buffer(self.vertex_buffer);
            if let Some(vertex_array) = self.vertex_array {
                self.gl.delete_vertex_array(vertex_array);
            }
            if let Some(timer) = self.timer {
                self.gl.delete_query(timer);
            }
            for sampler in self.samplers.get_mut().values() {
                self.gl.delete_sampler(*sampler);
            }
        }
    }
}
