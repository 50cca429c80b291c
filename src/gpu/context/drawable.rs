//! What a context is made current on. Most draw only into textures, and need no surface.

use std::num::NonZeroU32;
use std::rc::Rc;

use glutin::config::{Config, GetGlConfig};
use glutin::context::PossiblyCurrentContext;
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, Surface, SurfaceAttributesBuilder, WindowSurface};

use crate::gpu::GpuError;

pub enum Drawable {
    Surfaceless,
    Pbuffer(Surface<PbufferSurface>),
    Window(Rc<Surface<WindowSurface>>),
}

impl Drawable {
    /// Makes a new context current: on `given`, or else on no surface, or failing that on a pbuffer.
    pub fn make_current_on_any(
        context: &PossiblyCurrentContext,
        given: Option<Self>,
    ) -> Result<Self, GpuError> {
        let drawable = match given {
            Some(given) => given,
            None => match make_current_surfaceless(context) {
                Ok(()) => return Ok(Self::Surfaceless),
                Err(error) => Self::Pbuffer(pbuffer(&context.config()).map_err(|_| error)?),
            },
        };
        drawable.make_current(context)?;
        Ok(drawable)
    }

    pub fn make_current(&self, context: &PossiblyCurrentContext) -> Result<(), GpuError> {
        match self {
            Self::Surfaceless => make_current_surfaceless(context),
            Self::Pbuffer(surface) => Ok(context.make_current(surface)?),
            Self::Window(surface) => Ok(context.make_current(&**surface)?),
        }
    }
}

/// A surface of one pixel, which is never shown.
pub fn pbuffer(config: &Config) -> Result<Surface<PbufferSurface>, GpuError> {
    let attributes =
        SurfaceAttributesBuilder::<PbufferSurface>::new().build(NonZeroU32::MIN, NonZeroU32::MIN);
    // SAFETY: the attributes hold no native handle that could dangle.
    Ok(unsafe { config.display().create_pbuffer_surface(config, &attributes) }?)
}

#[cfg(not(target_vendor = "apple"))]
fn make_current_surfaceless(context: &PossiblyCurrentContext) -> Result<(), GpuError> {
    match context {
        PossiblyCurrentContext::Egl(context) => Ok(context.make_current_surfaceless()?),
        #[cfg(unix)]
        PossiblyCurrentContext::Glx(context) => Ok(context.make_current_surfaceless()?),
        #[cfg(windows)]
        PossiblyCurrentContext::Wgl(context) => Ok(context.make_current_surfaceless()?),
    }
}

/// glutin's own call waits for the main queue, to detach a view that these contexts never have.
/// Only a running event loop serves that queue, so the call would hang in a terminal or a library.
#[cfg(target_vendor = "apple")]
fn make_current_surfaceless(context: &PossiblyCurrentContext) -> Result<(), GpuError> {
    use glutin::context::{AsRawContext, RawContext};
    use objc2::runtime::AnyObject;

    let RawContext::Cgl(pointer) = context.raw_context();
    // SAFETY: the pointer is to an NSOpenGLContext that `context` keeps alive. Any thread may send
    // it this message, which takes and returns nothing.
    objc2::rc::autoreleasepool(|_| unsafe {
        let _: () = objc2::msg_send![&*pointer.cast::<AnyObject>(), makeCurrentContext];
    });
    Ok(())
}
