//! Further contexts of a share group, for other threads.

use std::sync::Arc;

use glutin::config::GetGlConfig;
use glutin::context::{AsRawContext, PossiblyCurrentContext};
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, Surface};

use super::drawable::{self, Drawable};
use super::owned::{Context, take_off_thread};
use super::request::ContextRequest;
use crate::gpu::share_group::ShareGroup;
use crate::gpu::{Gpu, GpuError};

/// A `SharedContext` shares its textures with another, and is on its way to the thread that will use it.
pub struct SharedContext {
    handle: IdleHandle,
    pbuffer: Option<Surface<PbufferSurface>>,
    request: ContextRequest,
    group: Arc<ShareGroup>,
}

/// An `IdleHandle` is current on no thread. glutin's own type for that can be had only from a call
/// that, on macOS, waits for the main queue.
struct IdleHandle(PossiblyCurrentContext);

// SAFETY: it holds just what glutin's `NotCurrentContext` does, which is `Send`, and it is made only
// of a context that is new or has been taken off its thread.
unsafe impl Send for IdleHandle {}

impl SharedContext {
    /// Makes the context current on this thread, ready to draw.
    pub fn make_current(self) -> Result<Gpu, GpuError> {
        let drawable = self.pbuffer.map(Drawable::Pbuffer);
        let context = Context::new(self.handle.0, drawable, self.request, self.group)?;
        Gpu::new(context)
    }
}

impl Gpu {
    /// Takes a context that `share` gave off this thread, for another to use.
    pub fn release(mut self) -> Result<SharedContext, GpuError> {
        self.make_current()?;
        let context = self.context.take();
        // Its objects are deleted while it is still current.
        drop(self);
        let context = context
            .ok_or_else(|| GpuError::Driver("a borrowed context cannot be released".into()))?;
        let request = context.request;
        let group = context.group.clone();
        let (handle, drawable) = context.release()?;
        let pbuffer = match drawable {
            Drawable::Pbuffer(pbuffer) => Some(pbuffer),
            _ => None,
        };
        Ok(SharedContext {
            handle: IdleHandle(handle),
            pbuffer,
            request,
            group,
        })
    }

    /// Makes a further context of this one's share group.
    pub fn share(&self) -> Result<SharedContext, GpuError> {
        let borrowed = || GpuError::Driver("a borrowed context cannot be shared".into());
        let context = self.context.as_ref().ok_or_else(borrowed)?;
        let config = context.handle.config();
        let request = context.request;
        let create = || request.create(&config, Some(&context.handle));
        let mut pbuffer = None;
        let created = if is_wgl(&context.handle) {
            // Few WGL drivers make a context current without a surface, although their extension promises it.
            pbuffer = drawable::pbuffer(&config).ok();
            // Some refuse to share with a context while it is current.
            let created = take_off_thread(&context.handle).and_then(|()| create());
            context.make_current()?;
            created
        } else {
            create()
        };
        Ok(SharedContext {
            handle: IdleHandle(created?.treat_as_possibly_current()),
            pbuffer,
            request,
            group: context.group.clone(),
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
