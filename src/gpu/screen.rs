//! A window with a context that draws into it.

use std::num::NonZeroU32;
use std::rc::Rc;

use glutin::config::{ColorBufferType, Config, ConfigTemplateBuilder};
use glutin::context::NotCurrentContext;
use glutin::display::{Display, DisplayApiPreference, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::GlWindow;
use raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
use winit::event_loop::EventLoop;
use winit::window::{Window, WindowAttributes};

use super::{Gpu, GpuError, context};
use crate::geometry::Size;
use crate::translate::Api;

/// Fields drop in order: the context and the surface must go before the window.
pub struct Screen {
    pub gpu: Rc<Gpu>,
    surface: Surface<WindowSurface>,
    config: Config,
    pub window: Window,
}

/// What keeps the context of a window that is never shown alive.
pub(super) struct Hidden {
    _surface: Surface<WindowSurface>,
    _window: Window,
    _event_loop: EventLoop<()>,
}

fn unavailable(error: impl std::fmt::Display) -> GpuError {
    GpuError::Unavailable(error.to_string())
}

/// Connects to the window system. A process can do this once.
pub fn event_loop<T>() -> Result<EventLoop<T>, GpuError> {
    let mut builder = EventLoop::with_user_event();
    #[cfg(all(unix, not(target_vendor = "apple")))]
    {
        let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let has_wayland = is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET");
        if !has_wayland && !is_set("DISPLAY") {
            return Err(GpuError::NoDisplay);
        }
        // winit panics without this library.
        if !has_wayland && xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
            return Err(GpuError::NoKeyboardLibrary);
        }
        winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(&mut builder, true);
    }
    builder.build().map_err(|_| GpuError::NoDisplay)
}

pub(super) fn hidden(api: Option<Api>) -> Result<Gpu, GpuError> {
    let event_loop = event_loop()?;
    let Screen { gpu, surface, window, .. } =
        Screen::open(&event_loop, Window::default_attributes().with_visible(false), api)?;
    let mut gpu = Rc::into_inner(gpu).ok_or(GpuError::NoDisplay)?;
    if let Some(context) = &mut gpu.context {
        context.hidden = Some(Hidden { _surface: surface, _window: window, _event_loop: event_loop });
    }
    Ok(gpu)
}

impl Screen {
    /// `event_loop` must outlive the result.
    pub fn open<T>(
        event_loop: &EventLoop<T>,
        attributes: WindowAttributes,
        api: Option<Api>,
    ) -> Result<Self, GpuError> {
        let handle = event_loop.display_handle().map_err(unavailable)?.as_raw();
        let mut best = Err(unavailable("the display has no OpenGL"));
        for (preference, only) in
            bindings().into_iter().filter(|(_, only)| api.zip(*only).is_none_or(|(wanted, only)| wanted == only))
        {
            best = best.or_else(|_| {
                let config = plainest_config(handle, preference)?;
                context::create(&config, api.or(only)).map(|context| (config, context))
            });
        }
        let (config, context) = best?;

        let window = glutin_winit::finalize_window(event_loop, attributes, &config).map_err(unavailable)?;
        let surface_attributes = window.build_surface_attributes(Default::default()).map_err(unavailable)?;
        // SAFETY: the window is stored beside the surface, and dropped after it.
        let surface = unsafe { config.display().create_window_surface(&config, &surface_attributes) }?;
        let gpu = Self::connect(&window, &surface, context)?;
        Ok(Self { gpu, surface, config, window })
    }

    fn connect(
        window: &Window,
        surface: &Surface<WindowSurface>,
        (context, flavour): (NotCurrentContext, context::Flavour),
    ) -> Result<Rc<Gpu>, GpuError> {
        let is_wayland =
            window.display_handle().is_ok_and(|handle| matches!(handle.as_raw(), RawDisplayHandle::Wayland(_)));
        let current = context.make_current(surface)?;
        // Under Wayland a hidden window would block the swap; redraw events set the pace there.
        let interval = if is_wayland { SwapInterval::DontWait } else { SwapInterval::Wait(NonZeroU32::MIN) };
        // Where there is no vertical sync to wait for, the frame timer sets it.
        let _ = surface.set_swap_interval(&current, interval);
        Gpu::owning(current, flavour).map(Rc::new)
    }

    /// Replaces a lost context with a new one. Nothing else may hold the old `Gpu`.
    pub fn reconnect(self) -> Result<Self, GpuError> {
        let Self { gpu, surface, config, window } = self;
        let api = gpu.abilities.api;
        drop(gpu);
        Ok(Self {
            gpu: Self::connect(&window, &surface, context::create(&config, Some(api))?)?,
            surface,
            config,
            window,
        })
    }

    pub fn size(&self) -> Size {
        let size = self.window.inner_size();
        Size::new(size.width, size.height)
    }

    /// Makes the surface as large as the window has become.
    pub fn fit(&self) {
        if let Some(context) = &self.gpu.context {
            self.window.resize_surface(&self.surface, &context.current);
        }
    }

    pub fn present(&self) -> Result<(), GpuError> {
        self.window.pre_present_notify();
        self.gpu.context.as_ref().map_or(Ok(()), |context| Ok(self.surface.swap_buffers(&context.current)?))
    }
}

/// Anything more than eight bits of plain colour only costs time.
fn plainest_config(handle: RawDisplayHandle, preference: DisplayApiPreference) -> Result<Config, GpuError> {
    let template = ConfigTemplateBuilder::new().with_alpha_size(0).with_depth_size(0).with_stencil_size(0).build();
    let extras = |config: &Config| {
        let is_rgb8 = config.color_buffer_type() == Some(ColorBufferType::Rgb { r_size: 8, g_size: 8, b_size: 8 });
        (
            !is_rgb8,
            config.num_samples(),
            config.supports_transparency() == Some(true),
            config.depth_size(),
            config.alpha_size(),
        )
    };
    // SAFETY: the handle is the event loop's, which outlives the display, and the template names no window.
    let plainest = unsafe { Display::new(handle, preference)?.find_configs(template)?.min_by_key(extras) };
    plainest.ok_or_else(|| unavailable("the display has no visual for OpenGL"))
}

/// The ways to reach OpenGL, in order of preference, each with the one API that it is good for.
/// GLX comes first because Mesa's software renderer presents through shared memory there, but its
/// ES contexts cannot be current without a surface, as a pane's must.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn bindings() -> [(DisplayApiPreference, Option<Api>); 2] {
    [
        (DisplayApiPreference::Glx(Box::new(winit::platform::x11::register_xlib_error_hook)), Some(Api::Desktop)),
        (DisplayApiPreference::Egl, None),
    ]
}

#[cfg(target_vendor = "apple")]
fn bindings() -> [(DisplayApiPreference, Option<Api>); 1] {
    [(DisplayApiPreference::Cgl, Some(Api::Desktop))]
}

#[cfg(windows)]
fn bindings() -> [(DisplayApiPreference, Option<Api>); 2] {
    [(DisplayApiPreference::Wgl(None), Some(Api::Desktop)), (DisplayApiPreference::Egl, None)]
}
