//! Getting the best context that a driver has, in few attempts.

use std::num::NonZeroU32;
use std::rc::Rc;

use firebox_core::geometry::Size;
use firebox_core::validate::Api;
use glutin::config::Config;
use glutin::context::{Robustness, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::RawWindowHandle;

use super::drawable::Drawable;
use super::owned::Context;
use super::request::{ContextKind, ContextRequest, kinds};
use crate::gpu::error::ContextAttempt;
use crate::gpu::share_group::ShareGroup;
use crate::gpu::{Gpu, GpuError};

/// This is the last version of desktop OpenGL.
const LATEST: Version = Version::new(4, 6);

/// A `ContextFactory` makes contexts for one configuration of a driver, and perhaps a window.
pub struct ContextFactory {
    config: Config,
    pub surface: Option<Rc<Surface<WindowSurface>>>,
}

impl ContextFactory {
    /// Makes a factory whose contexts draw only into textures.
    pub fn without_window(config: Config) -> Self {
        Self {
            config,
            surface: None,
        }
    }

    /// Makes a factory for `window`. Its surface comes first, since WGL needs a pixel format for a context.
    ///
    /// # Safety
    ///
    /// `window` must outlive the result, and every context that it opens.
    pub unsafe fn with_window(
        config: Config,
        window: RawWindowHandle,
        size: Size,
    ) -> Result<Self, GpuError> {
        // A window that starts minimised has no size on Windows.
        let [width, height] =
            [size.width, size.height].map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
        let attributes =
            SurfaceAttributesBuilder::<WindowSurface>::new().build(window, width, height);
        // SAFETY: the caller vouches for the window.
        let surface = unsafe { config.display().create_window_surface(&config, &attributes) }?;
        Ok(Self {
            config,
            surface: Some(Rc::new(surface)),
        })
    }

    /// Opens the first kind of context that works. Each failure joins `attempts`, under the name `route`.
    pub fn open_best(
        &self,
        api: Option<Api>,
        route: &str,
        attempts: &mut Vec<ContextAttempt>,
    ) -> Option<Gpu> {
        for kind in kinds(api) {
            match self.open(kind) {
                Ok(gpu) => return Some(gpu),
                Err(error) => attempts.push(ContextAttempt::new(kind.through(route), &error)),
            }
        }
        None
    }

    /// Opens the latest version of `kind`, current on this thread.
    ///
    /// Mesa gives its latest version whatever is asked for, but NVIDIA gives exactly what is asked
    /// for. Most GPUs grant the first request, and only such an exact driver is asked for each version.
    pub fn open(&self, kind: ContextKind) -> Result<Gpu, GpuError> {
        let robust = ContextRequest {
            api: kind.api,
            version: kind.oldest,
            robustness: Robustness::RobustLoseContextOnReset,
        };
        let plain = ContextRequest {
            robustness: Robustness::NotRobust,
            ..robust
        };
        let latest = ContextRequest {
            version: LATEST,
            ..robust
        };
        let is_desktop = kind.api == Api::Desktop;
        if is_desktop && let Ok(context) = self.create(latest) {
            return Gpu::new(context);
        }

        let mut context = self.create(robust).or_else(|_| self.create(plain))?;
        if is_desktop && context.version == kind.oldest {
            match self.create_latest(context.request) {
                Some(later) => context = later,
                // A failed attempt may have left no context current.
                None => context.make_current()?,
            }
        }
        Gpu::new(context)
    }

    /// Asks as `request` does for each version of OpenGL 4, from the latest down.
    fn create_latest(&self, request: ContextRequest) -> Option<Context> {
        (0..=LATEST.minor).rev().find_map(|minor| {
            let version = Version::new(LATEST.major, minor);
            self.create(ContextRequest { version, ..request }).ok()
        })
    }

    /// Makes a new context that is current on this thread.
    fn create(&self, request: ContextRequest) -> Result<Context, GpuError> {
        let handle = request.create(&self.config, None)?;
        let drawable = self.surface.clone().map(Drawable::Window);
        let handle = handle.treat_as_possibly_current();
        Context::new(handle, drawable, request, ShareGroup::owned())
    }
}
