//! A context that firebox made, and so must release.

use std::ffi::{CStr, c_void};
use std::ops::Deref;

use glutin::context::{NotCurrentContext, PossiblyCurrentContext, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;

use super::drawable::Drawable;
use super::request::ContextRequest;
use super::version;
use crate::gpu::GpuError;

/// Fields drop in order: the context must go before what it draws on.
pub struct Context {
    pub handle: CurrentHandle,
    drawable: Drawable,
    /// All the contexts of a share group must be asked for alike.
    pub request: ContextRequest,
    /// The version that the driver gave, which may be later than the request's.
    pub version: Version,
}

impl Context {
    /// Makes `handle`, which `request` gave, current on this thread. Fails if it is older than was asked for.
    pub fn new(
        handle: NotCurrentContext,
        drawable: Option<Drawable>,
        request: ContextRequest,
    ) -> Result<Self, GpuError> {
        let handle = handle.treat_as_possibly_current();
        let drawable = Drawable::make_current_on_any(&handle, drawable)?;
        // The context is wrapped before it is checked, so that one which is too old is released.
        let mut context = Self {
            handle: CurrentHandle(Some(handle)),
            drawable,
            request,
            version: request.version,
        };
        context.version = version::at_least(&context.handle, request.version)?;
        Ok(context)
    }

    /// Takes the context off this thread. Also gives what it was current on.
    pub fn release(mut self) -> Result<(NotCurrentContext, Drawable), GpuError> {
        let handle = self.handle.0.take().ok_or(GpuError::Lost)?;
        Ok((handle.make_not_current()?, self.drawable))
    }

    pub fn is_current(&self) -> bool {
        self.handle.is_current()
    }

    pub fn make_current(&self) -> Result<(), GpuError> {
        self.drawable.make_current(&self.handle)
    }

    pub fn proc_address(&self, name: &CStr) -> *const c_void {
        self.handle.display().get_proc_address(name)
    }
}

/// A handle that is taken off its thread when it is dropped. It is empty only once it is released.
pub struct CurrentHandle(Option<PossiblyCurrentContext>);

impl Deref for CurrentHandle {
    type Target = PossiblyCurrentContext;

    fn deref(&self) -> &PossiblyCurrentContext {
        self.0.as_ref().expect("releasing a context consumes it")
    }
}

/// GLX and EGL keep a destroyed context for as long as it is current, and meanwhile each keeps the
/// other off the thread. macOS needs no release, and glutin's would wait for the main queue there.
#[cfg(not(target_vendor = "apple"))]
impl Drop for CurrentHandle {
    fn drop(&mut self) {
        if let Some(handle) = &self.0
            && handle.is_current()
        {
            // It is destroyed whether or not this works.
            let _ = handle.make_not_current_in_place();
        }
    }
}
