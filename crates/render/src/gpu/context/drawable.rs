//! What a context is made current on. Most draw only into textures, and need no surface.

use std::num::NonZeroU32;
use std::rc::Rc;
use std::thread;
use std::time::Duration;

use glutin::config::{Config, GetGlConfig};
use glutin::context::PossiblyCurrentContext;
use glutin::display::GetGlDisplay;
use glutin::error::Result as GlutinResult;
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, Surface, SurfaceAttributesBuilder, WindowSurface};

use crate::gpu::GpuError;

/// A switch of contexts is tried this often. On Windows it can fail while another thread switches.
const SWITCH_ATTEMPTS: u32 = if cfg!(windows) { 10 } else { 1 };
const PAUSE_BETWEEN_ATTEMPTS: Duration = Duration::from_millis(1);

/// A `Drawable` is the surface, if any, that a context is current on.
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
            None => match Self::Surfaceless.make_current(context) {
                Ok(()) => return Ok(Self::Surfaceless),
                Err(error) => Self::Pbuffer(pbuffer(&context.config()).map_err(|_| error)?),
            },
        };
        drawable.make_current(context)?;
        Ok(drawable)
    }

    /// Makes `context` current on this.
    pub fn make_current(&self, context: &PossiblyCurrentContext) -> Result<(), GpuError> {
        Ok(retry(SWITCH_ATTEMPTS, || match self {
            Self::Surfaceless => make_current_surfaceless(context),
            Self::Pbuffer(surface) => context.make_current(surface),
            Self::Window(surface) => context.make_current(&**surface),
        })?)
    }
}

/// Calls `switch` until it works, at most `attempts` times. What a driver lacks is not asked for again.
fn retry(attempts: u32, mut switch: impl FnMut() -> GlutinResult<()>) -> GlutinResult<()> {
    for _ in 1..attempts {
        match switch() {
            Err(error) if !error.not_supported() => thread::sleep(PAUSE_BETWEEN_ATTEMPTS),
            outcome => return outcome,
        }
    }
    switch()
}

/// Makes a surface of one pixel, which is never shown.
pub fn pbuffer(config: &Config) -> Result<Surface<PbufferSurface>, GpuError> {
    let attributes =
        SurfaceAttributesBuilder::<PbufferSurface>::new().build(NonZeroU32::MIN, NonZeroU32::MIN);
    // SAFETY: the attributes hold no native handle that could dangle.
    Ok(unsafe { config.display().create_pbuffer_surface(config, &attributes) }?)
}

#[cfg(not(target_vendor = "apple"))]
fn make_current_surfaceless(context: &PossiblyCurrentContext) -> GlutinResult<()> {
    match context {
        PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
        #[cfg(unix)]
        PossiblyCurrentContext::Glx(context) => context.make_current_surfaceless(),
        #[cfg(windows)]
        PossiblyCurrentContext::Wgl(context) => context.make_current_surfaceless(),
    }
}

/// glutin's own call waits for the main queue, to detach a view that these contexts never have.
/// Only a running event loop serves that queue, so the call would hang in a terminal or a library.
#[cfg(target_vendor = "apple")]
fn make_current_surfaceless(context: &PossiblyCurrentContext) -> GlutinResult<()> {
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

/// This takes `context`, which must be current, off this thread.
#[cfg(not(target_vendor = "apple"))]
pub fn make_not_current(context: &PossiblyCurrentContext) -> GlutinResult<()> {
    retry(SWITCH_ATTEMPTS, || context.make_not_current_in_place())
}

/// This takes the current context off this thread. glutin's own call waits for the main queue here too.
#[cfg(target_vendor = "apple")]
pub fn make_not_current(_context: &PossiblyCurrentContext) -> GlutinResult<()> {
    let class = objc2::class!(NSOpenGLContext);
    // SAFETY: any thread may send the class this message, which takes and returns nothing.
    objc2::rc::autoreleasepool(|_| unsafe {
        let _: () = objc2::msg_send![class, clearCurrentContext];
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use glutin::error::ErrorKind;

    use super::*;

    /// Whether a switch that fails `failures` times works in the end, and how often it was tried.
    fn outcome(failures: u32, kind: ErrorKind) -> (bool, u32) {
        let mut calls = 0;
        let outcome = retry(10, || {
            calls += 1;
            (calls > failures).then_some(()).ok_or(kind.into())
        });
        (outcome.is_ok(), calls)
    }

    #[test]
    fn a_switch_that_fails_is_tried_again_but_not_for_ever() {
        assert_eq!(outcome(0, ErrorKind::Misc), (true, 1));
        assert_eq!(outcome(9, ErrorKind::Misc), (true, 10));
        assert_eq!(outcome(10, ErrorKind::Misc), (false, 10));
        let unsupported = ErrorKind::NotSupported("surfaceless");
        assert_eq!(outcome(1, unsupported), (false, 1));
    }
}
