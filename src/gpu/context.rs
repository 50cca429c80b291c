//! Making contexts: with no window system, and in a share group.

use glutin::config::{Config, GetGlConfig};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext, Robustness, Version,
};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;

use super::{Gpu, GpuError, screen};
use crate::translate::Api;

/// In order of preference.
const VERSIONS: [(Api, ContextApi); 3] = [
    (Api::Desktop, ContextApi::OpenGl(Some(Version::new(3, 3)))),
    (Api::Es, ContextApi::Gles(Some(Version::new(3, 0)))),
    (Api::Es, ContextApi::Gles(Some(Version::new(2, 0)))),
];

/// How a context was asked for. All those of a share group must be asked for alike.
#[derive(Clone, Copy)]
pub(super) struct Flavour(ContextApi, Robustness);

pub(super) struct Context {
    pub current: PossiblyCurrentContext,
    flavour: Flavour,
    /// The window system's part in a context that has no EGL to stand on.
    pub hidden: Option<screen::Hidden>,
}

/// A context that shares its textures with another, on its way to the thread that will use it.
pub struct SharedContext(NotCurrentContext, Flavour);

impl SharedContext {
    pub fn make_current(self) -> Result<Gpu, GpuError> {
        let current = self.0.treat_as_possibly_current();
        make_current_alone(&current)?;
        Gpu::owning(current, self.1)
    }
}

impl Gpu {
    /// A context that needs no display: EGL on a device, or else a hidden window.
    pub fn headless(api: Option<Api>) -> Result<Self, GpuError> {
        let mut failure = GpuError::Unavailable("EGL is missing, or found no driver".into());
        for config in device_configs() {
            match create(&config, api).and_then(|(context, flavour)| SharedContext(context, flavour).make_current()) {
                Ok(gpu) => return Ok(gpu),
                Err(error) => failure = error,
            }
        }
        screen::hidden(api).map_err(|_| failure)
    }

    /// Takes up `current`, which has just been made current.
    pub(super) fn owning(current: PossiblyCurrentContext, flavour: Flavour) -> Result<Self, GpuError> {
        let display = current.display();
        // SAFETY: the functions are the context's own, and the result keeps the context alive.
        let mut gpu = unsafe { Self::adopt(|name| display.get_proc_address(name)) }?;
        gpu.context = Some(Context { current, flavour, hidden: None });
        Ok(gpu)
    }

    pub fn share(&self) -> Result<SharedContext, GpuError> {
        let Context { current, flavour, .. } =
            self.context.as_ref().ok_or_else(|| GpuError::Driver("a borrowed context cannot be shared".into()))?;
        Ok(SharedContext(request(&current.config(), *flavour, Some(current))?, *flavour))
    }

    /// Makes a headless context current again, after another has been on this thread.
    pub fn resume(&self) -> Result<(), GpuError> {
        self.context
            .as_ref()
            .filter(|context| !context.current.is_current())
            .map_or(Ok(()), |context| make_current_alone(&context.current))
    }
}

/// The best context that `config` gives of `api`, or of any API.
pub(super) fn create(config: &Config, api: Option<Api>) -> Result<(NotCurrentContext, Flavour), GpuError> {
    let versions = VERSIONS.into_iter().filter(|(family, _)| api.is_none_or(|wanted| wanted == *family));
    let mut failure = GpuError::Unavailable("the driver offers no context".into());
    for flavour in versions.flat_map(|(_, version)| {
        [Robustness::RobustLoseContextOnReset, Robustness::NotRobust].map(|robustness| Flavour(version, robustness))
    }) {
        match request(config, flavour, None) {
            Ok(context) => return Ok((context, flavour)),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

fn request(
    config: &Config,
    Flavour(version, robustness): Flavour,
    sharing: Option<&PossiblyCurrentContext>,
) -> Result<NotCurrentContext, GpuError> {
    let mut attributes = ContextAttributesBuilder::new().with_context_api(version).with_robustness(robustness);
    if matches!(version, ContextApi::OpenGl(_)) {
        attributes = attributes.with_profile(GlProfile::Core);
    }
    if let Some(other) = sharing {
        attributes = attributes.with_sharing(other);
    }
    // SAFETY: no window handle is passed, and the context shared with is alive for the call.
    Ok(unsafe { config.display().create_context(config, &attributes.build(None)) }?)
}

/// Makes `context` current with no surface.
fn make_current_alone(context: &PossiblyCurrentContext) -> Result<(), GpuError> {
    Ok(match context {
        #[cfg(not(target_vendor = "apple"))]
        PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
        #[cfg(all(unix, not(target_vendor = "apple")))]
        PossiblyCurrentContext::Glx(context) => context.make_current_surfaceless(),
        #[cfg(windows)]
        PossiblyCurrentContext::Wgl(context) => context.make_current_surfaceless(),
        #[cfg(target_vendor = "apple")]
        PossiblyCurrentContext::Cgl(context) => context.make_current_surfaceless(),
    }?)
}

/// A configuration from each EGL device that has one. Mesa lists its software renderer last.
#[cfg(not(target_vendor = "apple"))]
fn device_configs() -> impl Iterator<Item = Config> {
    use glutin::api::egl;
    use glutin::config::{Api as ConfigApi, ConfigSurfaceTypes, ConfigTemplateBuilder};

    egl::device::Device::query_devices().into_iter().flatten().filter_map(|device| {
        let template =
            ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty()).with_api(ConfigApi::GLES2);
        // SAFETY: neither call is given a native handle that could dangle.
        unsafe {
            let display = Display::Egl(egl::display::Display::with_device(&device, None).ok()?);
            display.find_configs(template.with_depth_size(0).with_stencil_size(0).build()).ok()?.next()
        }
    })
}

#[cfg(target_vendor = "apple")]
fn device_configs() -> impl Iterator<Item = Config> {
    std::iter::empty()
}
