//! Further contexts of a share group, for other threads.

use glutin::config::GetGlConfig;
use glutin::context::{AsRawContext, NotCurrentContext, PossiblyCurrentContext};
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, Surface};

use super::drawable::{self, Drawable};
use super::owned::Context;
use super::request::ContextRequest;
use crate::gpu::{Gpu, GpuError};

/// A context that shares its textures with another, on its way to the thread that will use it.
pub struct SharedContext {
    handle: NotCurrentContext,
    pbuffer: Option<Surface<PbufferSurface>>,
    request: ContextRequest,
}

impl SharedContext {
    pub fn make_current(self) -> Result<Gpu, GpuError> {
        let drawable = self.pbuffer.map(Drawable::Pbuffer);
        Gpu::new(Context::new(self.handle, drawable, self.request)?)
    }
}

impl Gpu {
    /// Takes a context that `share` gave off this thread, where it must be current, for another to use.
    pub fn release(mut self) -> Result<SharedContext, GpuError> {
        let context = self.context.take();
        // Its objects are deleted while it is still current.
        drop(self);
        let context = context
            .ok_or_else(|| GpuError::Driver("a borrowed context cannot be released".into()))?;
        let request = context.request;
        let (handle, drawable) = context.release()?;
        let pbuffer = match drawable {
            Drawable::Pbuffer(pbuffer) => Some(pbuffer),
            _ => None,
        };
        Ok(SharedContext {
            handle,
            pbuffer,
            request,
        })
    }

    /// A further context of this one's share group.
    pub fn share(&self) -> Result<SharedContext, GpuError> {
        let Some(context) = &self.context else {
            return Err(GpuError::Driver(
                "a borrowed context cannot be shared".into(),
            ));
        };
        let config = context.handle.config();
        let request = context.request;
        if !is_wgl(&context.handle) {
            let handle = request.create(&config, Some(&context.handle))?;
            return Ok(SharedContext {
                handle,
                pbuffer: None,
                request,
            });
        }
        // Few WGL drivers make a context current without a surface, although their extension promises it.
        let pbuffer = drawable::pbuffer(&config).ok();
        // Some refuse to share with a context while it is current.
        context.handle.make_not_current_in_place()?;
        let created = request.create(&config, Some(&context.handle));
        context.make_current()?;
        Ok(SharedContext {
            handle: created?,
            pbuffer,
            request,
        })
    }
}

fn is_wgl(context: &PossiblyCurrentContext) -> bool {
    match context.raw_context() {
        #[cfg(windows)]
        glutin::context::RawContext::Wgl(_) => true,
        _ => false,
    }
}
