//! Contexts that show no window. Any thread may open one, any number of times.

use firebox_core::validate::Api;

use super::binding::Binding;
use super::factory::ContextFactory;
use super::request;
use crate::gpu::error::ContextAttempt;
use crate::gpu::{Gpu, GpuError};

/// A `Route` is one way to reach a driver.
struct Route {
    name: String,
    /// This is what to ask it for, or `None` for anything.
    api: Option<Api>,
    factory: Result<ContextFactory, GpuError>,
}

impl Gpu {
    /// Opens the best context of `api`, or of any API, without showing a window.
    pub fn headless(api: Option<Api>) -> Result<Self, GpuError> {
        let mut attempts = Vec::new();
        for route in routes(api) {
            match route.factory {
                Ok(factory) => {
                    if let Some(gpu) = factory.open_best(route.api, &route.name, &mut attempts) {
                        return Ok(gpu);
                    }
                }
                Err(error) => attempts.push(ContextAttempt::new(route.name, &error)),
            }
        }
        Err(GpuError::Unavailable(attempts))
    }

    /// Opens every kind of context by every route, in order of preference, and hands each outcome
    /// to `visit` with its name. Stops if that fails.
    pub fn open_each<E>(
        mut visit: impl FnMut(String, Result<Self, GpuError>) -> Result<(), E>,
    ) -> Result<(), E> {
        for route in routes(None) {
            match route.factory {
                Ok(factory) => {
                    for kind in request::kinds(route.api) {
                        visit(kind.through(&route.name), factory.open(kind))?;
                    }
                }
                Err(error) => visit(route.name, Err(error))?,
            }
        }
        Ok(())
    }
}

/// Gives the routes, the best first. Nothing is done for a route until it is taken from the iterator.
fn routes(api: Option<Api>) -> impl Iterator<Item = Route> {
    let bindings = Binding::for_api(api).map(|(binding, api)| Route {
        name: binding.name().into(),
        api,
        factory: window_system_factory(binding),
    });
    #[cfg(all(unix, not(target_vendor = "apple")))]
    let bindings = device_routes(api).chain(bindings);
    bindings
}

/// EGL's devices need no display. Mesa lists its software renderer last.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn device_routes(api: Option<Api>) -> impl Iterator<Item = Route> {
    use glutin::api::egl::device::Device;

    let mut devices = Vec::new();
    let mut error = GpuError::Driver("no driver offers one".into());
    match Device::query_devices() {
        Ok(found) => devices.extend(found),
        Err(cause) => error = super::binding::loading_error(cause),
    }
    let failed_route = devices.is_empty().then(|| Route {
        name: "EGL's devices".into(),
        api,
        factory: Err(error),
    });
    let route = move |(index, device): (usize, Device)| Route {
        name: format!("EGL device {index}"),
        api,
        factory: device_factory(&device),
    };
    let found = devices.into_iter().enumerate().map(route);
    found.chain(failed_route)
}

#[cfg(all(unix, not(target_vendor = "apple")))]
fn device_factory(device: &glutin::api::egl::device::Device) -> Result<ContextFactory, GpuError> {
    use glutin::api::egl::display::Display as EglDisplay;
    use glutin::config::{Api as ConfigApi, ConfigSurfaceTypes, ConfigTemplateBuilder};
    use glutin::display::{Display, GlDisplay};

    let template = ConfigTemplateBuilder::new()
        .with_surface_type(ConfigSurfaceTypes::empty())
        .with_api(ConfigApi::GLES2)
        .with_depth_size(0)
        .with_stencil_size(0);
    // SAFETY: neither call is given a native handle that could dangle.
    let config = unsafe {
        let display = Display::Egl(EglDisplay::with_device(device, None)?);
        display.find_configs(template.build())?.next()
    };
    config
        .map(ContextFactory::without_window)
        .ok_or_else(|| GpuError::Driver("it has no pixel format".into()))
}

/// X11 and Wayland need a connection, but no window.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn window_system_factory(binding: Binding) -> Result<ContextFactory, GpuError> {
    use std::sync::LazyLock;

    use crate::gpu::screen::connection;

    static CONNECTED: LazyLock<Result<(), GpuError>> = LazyLock::new(|| {
        // The live window has connected already when its Sound pass asks for a context.
        if connection::display().is_none() {
            std::mem::forget(crate::gpu::event_loop::<()>()?);
        }
        Ok(())
    });
    CONNECTED.clone()?;
    let display = connection::display().ok_or(GpuError::NoDisplay)?;
    // SAFETY: the connection is never closed.
    unsafe { binding.config(display, None) }.map(ContextFactory::without_window)
}

/// macOS needs neither a window nor an event loop, which only the main thread could make.
#[cfg(target_vendor = "apple")]
fn window_system_factory(binding: Binding) -> Result<ContextFactory, GpuError> {
    let display = raw_window_handle::AppKitDisplayHandle::new();
    // SAFETY: this handle is empty, and so cannot dangle.
    unsafe { binding.config(display.into(), None) }.map(ContextFactory::without_window)
}

/// Windows makes no context without a window.
#[cfg(windows)]
fn window_system_factory(binding: Binding) -> Result<ContextFactory, GpuError> {
    // glutin registers a window class and sets a pixel format, which two threads must not do at once.
    static LOCK: parking_lot::Mutex<()> = parking_lot::Mutex::new(());
    let _guard = LOCK.lock();
    let display = raw_window_handle::WindowsDisplayHandle::new();
    let window = super::hidden_window::handle()?;
    // SAFETY: the display's handle is empty, and the window is never destroyed.
    unsafe {
        let config = binding.config(display.into(), Some(window))?;
        match binding {
            Binding::Wgl => {
                ContextFactory::with_window(config, window, firebox_core::geometry::Size::new(1, 1))
            }
            Binding::Egl => Ok(ContextFactory::without_window(config)),
        }
    }
}
