//! A window with a context that draws into it.

use std::num::NonZeroU32;
use std::rc::Rc;

use firebox_core::geometry::Size;
use firebox_core::validate::Api;
use glutin::context::PossiblyCurrentContext;
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::GlWindow;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use winit::error::EventLoopError;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowAttributes};

use super::context::{Binding, ContextFactory};
use super::device::Gpu;
use super::error::{ContextAttempt, GpuError};

/// A `Screen` is a window and its context. Fields drop in order: the window must go last.
pub struct Screen {
    pub gpu: Rc<Gpu>,
    factory: ContextFactory,
    binding: Binding,
    pub window: Window,
}

/// Connects to the window system. A process can do this once, and on macOS only on its main thread.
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
    #[cfg(windows)]
    winit::platform::windows::EventLoopBuilderExtWindows::with_any_thread(&mut builder, true);
    let event_loop = builder.build().map_err(|error| match error {
        EventLoopError::RecreationAttempt => {
            GpuError::window_system("this program has an event loop already")
        }
        other => GpuError::Unreachable(other.to_string()),
    })?;
    #[cfg(all(unix, not(target_vendor = "apple")))]
    connection::keep(&event_loop);
    Ok(event_loop)
}

/// winit connects only once in a process, so the connection is kept for good, for contexts with no window.
#[cfg(all(unix, not(target_vendor = "apple")))]
pub(super) mod connection {
    use std::sync::OnceLock;

    use raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
    use winit::event_loop::EventLoop;

    struct Connection(RawDisplayHandle);
    // SAFETY: libwayland's connections are thread-safe, and winit has made Xlib's so.
    unsafe impl Send for Connection {}
    // SAFETY: as above.
    unsafe impl Sync for Connection {}

    static CONNECTION: OnceLock<Connection> = OnceLock::new();

    /// Keeps the connection of `event_loop` open until the process ends.
    pub fn keep<T>(event_loop: &EventLoop<T>) {
        let owner = Box::leak(Box::new(event_loop.owned_display_handle()));
        if let Ok(handle) = owner.display_handle() {
            CONNECTION.get_or_init(|| Connection(handle.as_raw()));
        }
    }

    /// Gives the connection, if the process has made one.
    pub fn display() -> Option<RawDisplayHandle> {
        CONNECTION.get().map(|connection| connection.0)
    }
}

impl Screen {
    /// Opens a window with the best context of `api`, or of any API.
    /// The event loop must outlive the result. It also gets the events of each window that was tried.
    pub fn open(
        event_loop: &ActiveEventLoop,
        attributes: &WindowAttributes,
        api: Option<Api>,
    ) -> Result<Self, GpuError> {
        let mut attempts = Vec::new();
        for (binding, api) in Binding::for_api(api) {
            match open_window(event_loop, attributes.clone(), binding) {
                Ok((window, factory)) => {
                    if let Some(gpu) = factory.open_best(api, binding.name(), &mut attempts) {
                        return Ok(Self::new(gpu, factory, binding, window));
                    }
                }
                Err(error) => attempts.push(ContextAttempt::new(binding.name(), &error)),
            }
        }
        Err(GpuError::Unavailable(attempts))
    }

    fn new(gpu: Gpu, factory: ContextFactory, binding: Binding, window: Window) -> Self {
        let screen = Self {
            gpu: Rc::new(gpu),
            factory,
            binding,
            window,
        };
        let display = screen.window.display_handle().map(|handle| handle.as_raw());
        let interval = match display {
            // Under Wayland a hidden window would block the swap; redraw events set the pace there.
            Ok(RawDisplayHandle::Wayland(_)) => SwapInterval::DontWait,
            _ => SwapInterval::Wait(NonZeroU32::MIN),
        };
        if let Some((surface, context)) = screen.surface_and_context() {
            // Where there is no vertical sync to wait for, the frame timer sets the pace.
            let _ = surface.set_swap_interval(context, interval);
        }
        screen
    }

    fn surface_and_context(&self) -> Option<(&Surface<WindowSurface>, &PossiblyCurrentContext)> {
        let surface = self.factory.surface.as_ref()?;
        Some((surface, &self.gpu.context.as_ref()?.handle))
    }

    /// Replaces a lost context with a new one. Nothing else may hold the old `Gpu`.
    pub fn reconnect(self) -> Result<Self, GpuError> {
        let Self {
            window,
            binding,
            factory,
            gpu,
        } = self;
        let api = gpu.capabilities.api;
        drop(gpu);
        let mut attempts = Vec::new();
        match factory.open_best(Some(api), binding.name(), &mut attempts) {
            Some(gpu) => Ok(Self::new(gpu, factory, binding, window)),
            None => Err(GpuError::Unavailable(attempts)),
        }
    }

    /// Gives the size of the window's inside, in pixels.
    pub fn size(&self) -> Size {
        inner_size(&self.window)
    }

    /// Makes the surface as large as the window has become.
    pub fn resize_surface(&self) {
        if let Some((surface, context)) = self.surface_and_context() {
            self.window.resize_surface(surface, context);
        }
    }

    /// Shows what has been drawn.
    pub fn present(&self) -> Result<(), GpuError> {
        self.window.pre_present_notify();
        if let Some((surface, context)) = self.surface_and_context() {
            surface.swap_buffers(context)?;
        }
        Ok(())
    }
}

/// The factory must be dropped before the window.
fn open_window(
    event_loop: &ActiveEventLoop,
    attributes: WindowAttributes,
    binding: Binding,
) -> Result<(Window, ContextFactory), GpuError> {
    let handle = event_loop.display_handle();
    let display = handle.map_err(GpuError::window_system)?.as_raw();
    // On Windows the configuration comes from the window.
    // Under X11 the window's visual comes from the configuration.
    let (window, config) = if cfg!(windows) {
        let window = event_loop
            .create_window(attributes)
            .map_err(GpuError::window_system)?;
        // SAFETY: the event loop outlives the screen, which drops its window last.
        let config = unsafe { binding.config(display, Some(raw_handle(&window)?)) }?;
        (window, config)
    } else {
        // SAFETY: the event loop outlives the screen.
        let config = unsafe { binding.config(display, None) }?;
        let window = glutin_winit::finalize_window(event_loop, attributes, &config)
            .map_err(GpuError::window_system)?;
        (window, config)
    };
    // SAFETY: the screen drops its window last.
    let factory =
        unsafe { ContextFactory::with_window(config, raw_handle(&window)?, inner_size(&window)) }?;
    Ok((window, factory))
}

fn raw_handle(window: &Window) -> Result<RawWindowHandle, GpuError> {
    let handle = window.window_handle().map_err(GpuError::window_system)?;
    Ok(handle.as_raw())
}

fn inner_size(window: &Window) -> Size {
    let size = window.inner_size();
    Size::new(size.width, size.height)
}
