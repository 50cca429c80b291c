//! Contexts: making them, making them current, and sharing their textures.

mod binding;
mod drawable;
mod headless;
#[cfg(windows)]
mod hidden_window;
mod request;
mod version;

use glutin::config::GetGlConfig;
use glutin::context::{AsRawContext, NotCurrentContext, PossiblyCurrentContext};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, Surface};

pub(super) use self::binding::Binding;
use self::drawable::Drawable;
use self::request::Request;
pub(super) use self::request::Target;
use super::{Gpu, GpuError};

/// Fields drop in order: the context must go before what it draws on.
pub(super) struct Context {
    pub current: PossiblyCurrentContext,
    drawable: Drawable,
    /// All the contexts of a share group must be asked for alike.
    request: Request,
}

impl Context {
    fn make_current(&self) -> Result<(), GpuError> {
        self.drawable.make_current(&self.current)
    }

    /// This context must be current.
    fn into_gpu(self) -> Result<Gpu, GpuError> {
        let display = self.current.display();
        // SAFETY: the functions are the context's own, and the result keeps the context alive.
        let mut gpu = unsafe { Gpu::adopt(|name| display.get_proc_address(name)) }?;
        gpu.context = Some(self);
        Ok(gpu)
    }

    fn share(&self) -> Result<SharedContext, GpuError> {
        let config = self.current.config();
        if !is_wgl(&self.current) {
            let context = self.request.create(&config, Some(&self.current))?;
            return Ok(SharedContext {
                context,
                pbuffer: None,
                request: self.request,
            });
        }
        // Few WGL drivers make a context current on nothing, although their extension promises it.
        let pbuffer = drawable::pbuffer(&config).ok();
        // Some refuse to share with a context while it is current.
        self.current.make_not_current_in_place()?;
        let context = self.request.create(&config, Some(&self.current));
        self.make_current()?;
        Ok(SharedContext {
            context: context?,
            pbuffer,
            request: self.request,
        })
    }
}

/// GLX and EGL keep a destroyed context for as long as it is current, and meanwhile each keeps the
/// other off the thread. macOS needs no release, and glutin's would wait for the main queue there.
#[cfg(not(target_vendor = "apple"))]
impl Drop for Context {
    fn drop(&mut self) {
        if self.current.is_current() {
            // It is destroyed whether or not this works.
            let _ = self.current.make_not_current_in_place();
        }
    }
}

fn is_wgl(context: &PossiblyCurrentContext) -> bool {
    match context.raw_context() {
        #[cfg(windows)]
        glutin::context::RawContext::Wgl(_) => true,
        _ => false,
    }
}

/// A context that shares its textures with another, on its way to the thread that will use it.
pub struct SharedContext {
    context: NotCurrentContext,
    pbuffer: Option<Surface<PbufferSurface>>,
    request: Request,
}

impl SharedContext {
    pub fn make_current(self) -> Result<Gpu, GpuError> {
        let current = self.context.treat_as_possibly_current();
        let drawable = Drawable::enter(&current, self.pbuffer.map(Drawable::Pbuffer))?;
        let context = Context {
            current,
            drawable,
            request: self.request,
        };
        context.checked_version()?;
        context.into_gpu()
    }
}

impl Gpu {
    /// A further context of this one's share group.
    pub fn share(&self) -> Result<SharedContext, GpuError> {
        match &self.context {
            Some(context) => context.share(),
            None => Err(GpuError::Driver(
                "a borrowed context cannot be shared".into(),
            )),
        }
    }

    /// Makes this context current again, after another has been on this thread.
    pub fn resume(&self) -> Result<(), GpuError> {
        match &self.context {
            Some(context) if !context.current.is_current() => context.make_current(),
            _ => Ok(()),
        }
    }
}
