//! Asking a driver for the best context that it has, in few attempts.

use std::num::NonZeroU32;
use std::rc::Rc;

use glutin::config::Config;
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext,
    Robustness, Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::RawWindowHandle;

use super::Context;
use super::drawable::Drawable;
use crate::base::geometry::Size;
use crate::gpu::error::Attempt;
use crate::gpu::{Gpu, GpuError};
use crate::translate::Api;

/// The last version of desktop OpenGL.
const LATEST: Version = Version::new(4, 6);

/// A kind of context that firebox can draw with.
#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    api: Api,
    oldest: Version,
}

/// In order of preference.
const KINDS: [Kind; 3] = [
    Kind {
        name: "OpenGL 3.3",
        api: Api::Desktop,
        oldest: Version::new(3, 3),
    },
    Kind {
        name: "OpenGL ES 3",
        api: Api::Es,
        oldest: Version::new(3, 0),
    },
    Kind {
        name: "OpenGL ES 2",
        api: Api::Es,
        oldest: Version::new(2, 0),
    },
];

/// The kinds of `api`, or of any API, in order of preference.
pub fn kinds(api: Option<Api>) -> impl Iterator<Item = Kind> {
    KINDS
        .into_iter()
        .filter(move |kind| api.is_none_or(|wanted| wanted == kind.api))
}

/// How a context is asked for.
#[derive(Clone, Copy)]
pub struct Request {
    api: Api,
    pub version: Version,
    robustness: Robustness,
}

impl Request {
    pub fn create(
        self,
        config: &Config,
        sharing: Option<&PossiblyCurrentContext>,
    ) -> Result<NotCurrentContext, GpuError> {
        let mut attributes = ContextAttributesBuilder::new().with_robustness(self.robustness);
        attributes = match self.api {
            Api::Desktop => attributes
                .with_context_api(ContextApi::OpenGl(Some(self.version)))
                .with_profile(GlProfile::Core),
            Api::Es => attributes.with_context_api(ContextApi::Gles(Some(self.version))),
        };
        if let Some(other) = sharing {
            attributes = attributes.with_sharing(other);
        }
        // SAFETY: no window handle is passed, and the context shared with is alive for the call.
        Ok(unsafe {
            config
                .display()
                .create_context(config, &attributes.build(None))
        }?)
    }
}

/// What contexts are made for: a configuration of a driver, and perhaps a window.
pub struct Target {
    config: Config,
    pub surface: Option<Rc<Surface<WindowSurface>>>,
}

impl Target {
    pub fn without_window(config: Config) -> Self {
        Self {
            config,
            surface: None,
        }
    }

    /// The surface comes before any context, because WGL makes none until a window has a pixel format.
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

    /// The first kind of context that opens. Each that does not is added to `attempts`, under the name `route`.
    pub fn open_best(
        &self,
        api: Option<Api>,
        route: &str,
        attempts: &mut Vec<Attempt>,
    ) -> Option<Gpu> {
        for kind in kinds(api) {
            match self.open(kind) {
                Ok(gpu) => return Some(gpu),
                Err(error) => attempts.push(Attempt::new(
                    format!("{} through {route}", kind.name),
                    &error,
                )),
            }
        }
        None
    }

    /// The latest version of `kind`, current on this thread.
    ///
    /// Mesa gives its latest version whatever is asked for, but NVIDIA gives exactly what is asked
    /// for. Most GPUs grant the first request, and only such an exact driver is asked for each version.
    pub fn open(&self, kind: Kind) -> Result<Gpu, GpuError> {
        let robust = Request {
            api: kind.api,
            version: kind.oldest,
            robustness: Robustness::RobustLoseContextOnReset,
        };
        let plain = Request {
            robustness: Robustness::NotRobust,
            ..robust
        };
        let is_desktop = kind.api == Api::Desktop;
        if is_desktop
            && let Ok((latest, _)) = self.enter(Request {
                version: LATEST,
                ..robust
            })
        {
            return latest.into_gpu();
        }

        let (mut context, version) = self.enter(robust).or_else(|_| self.enter(plain))?;
        if is_desktop && version == kind.oldest {
            let granted = context.request;
            let mut later = (0..=LATEST.minor)
                .rev()
                .map(|minor| Version::new(LATEST.major, minor));
            match later.find_map(|version| self.enter(Request { version, ..granted }).ok()) {
                Some((better, _)) => context = better,
                None => context.make_current()?,
            }
        }
        context.into_gpu()
    }

    /// A new context that is current on this thread, with its version.
    fn enter(&self, request: Request) -> Result<(Context, Version), GpuError> {
        let current = request
            .create(&self.config, None)?
            .treat_as_possibly_current();
        let drawable = Drawable::enter(&current, self.surface.clone().map(Drawable::Window))?;
        let context = Context {
            current,
            drawable,
            request,
        };
        let version = context.checked_version()?;
        Ok((context, version))
    }
}
