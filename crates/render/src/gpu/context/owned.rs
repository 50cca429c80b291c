//! A context that firebox made, and so must release.

use std::ffi::{CStr, c_void};
use std::ops::Deref;
use std::sync::Arc;

use glutin::context::{PossiblyCurrentContext, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;

use super::drawable::{self, Drawable};
use super::request::ContextRequest;
use super::version;
use crate::gpu::GpuError;
use crate::gpu::share_group::ShareGroup;

/// A `Context` is one that firebox owns. Fields drop in order: it must go before what it draws on.
pub struct Context {
    pub handle: CurrentHandle,
    drawable: Drawable,
    pub group: Arc<ShareGroup>,
    /// All the contexts of a share group must be asked for alike.
    pub request: ContextRequest,
    /// This is the version that the driver gave, which may be later than the request's.
    pub version: Version,
}

impl Context {
    /// Makes `handle`, which `request` gave, current on this thread. Fails if it is older than was asked for.
    pub fn new(
        handle: PossiblyCurrentContext,
        drawable: Option<Drawable>,
        request: ContextRequest,
        group: Arc<ShareGroup>,
    ) -> Result<Self, GpuError> {
        // A failure may leave no context current.
        ShareGroup::set_current(None);
        let drawable = Drawable::make_current_on_any(&handle, drawable)?;
        ShareGroup::set_current(Some(&group));
        // The context is wrapped before it is checked, so that one which is too old is released.
        let mut context = Self {
            handle: CurrentHandle(Some(handle)),
            drawable,
            group,
            request,
            version: request.version,
        };
        context.version = version::at_least(&context.handle, request.version)?;
        Ok(context)
    }

    /// Takes the context off this thread. Also gives what it was current on.
    pub fn release(mut self) -> Result<(PossiblyCurrentContext, Drawable), GpuError> {
        let handle = self.handle.0.take().ok_or(GpuError::Lost)?;
        take_off_thread(&handle)?;
        Ok((handle, self.drawable))
    }

    /// Says whether this thread has the context.
    pub fn is_current(&self) -> bool {
        self.handle.is_current()
    }

    /// Makes the context current on this thread, unless it is already.
    pub fn make_current(&self) -> Result<(), GpuError> {
        if !self.is_current() {
            ShareGroup::set_current(None);
            self.drawable.make_current(&self.handle)?;
        }
        ShareGroup::set_current(Some(&self.group));
        Ok(())
    }

    /// Finds the GL function called `name`, or gives null.
    pub fn proc_address(&self, name: &CStr) -> *const c_void {
        self.handle.display().get_proc_address(name)
    }
}

/// A `CurrentHandle` is taken off its thread when it is dropped. It is empty only once it is released.
pub struct CurrentHandle(Option<PossiblyCurrentContext>);

impl Deref for CurrentHandle {
    type Target = PossiblyCurrentContext;

    fn deref(&self) -> &PossiblyCurrentContext {
        self.0.as_ref().expect("releasing a context consumes it")
    }
}

/// GLX and EGL keep a destroyed context for as long as it is current, and meanwhile each keeps the
/// other off the thread.
impl Drop for CurrentHandle {
    fn drop(&mut self) {
        if let Some(handle) = &self.0 {
            // It is destroyed whether or not this works.
            let _ = take_off_thread(handle);
        }
    }
}

/// This leaves the thread with no context, if it has this one.
pub fn take_off_thread(handle: &PossiblyCurrentContext) -> Result<(), GpuError> {
    if handle.is_current() {
        ShareGroup::set_current(None);
        drawable::make_not_current(handle)?;
    }
    Ok(())
}
