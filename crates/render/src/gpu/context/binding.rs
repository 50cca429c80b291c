//! The libraries that join OpenGL to a window system, and the choice of a configuration from one.

use firebox_core::validate::Api;
use glutin::config::{ColorBufferType, Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::display::{Display, DisplayApiPreference};
use glutin::error::ErrorKind;
use glutin::prelude::*;
use raw_window_handle::{RawDisplayHandle, RawWindowHandle};

use crate::gpu::GpuError;

/// A `Binding` is a library that joins OpenGL to a window system.
#[derive(Clone, Copy)]
pub enum Binding {
    #[cfg(all(unix, not(target_vendor = "apple")))]
    Glx,
    #[cfg(windows)]
    Wgl,
    #[cfg(not(target_vendor = "apple"))]
    Egl,
    #[cfg(target_vendor = "apple")]
    Cgl,
}

impl Binding {
    /// The best comes first. Mesa's software renderer presents through shared memory only under GLX.
    const ALL: &[Self] = &[
        #[cfg(all(unix, not(target_vendor = "apple")))]
        Self::Glx,
        #[cfg(windows)]
        Self::Wgl,
        #[cfg(not(target_vendor = "apple"))]
        Self::Egl,
        #[cfg(target_vendor = "apple")]
        Self::Cgl,
    ];

    /// Gives the bindings that may give `wanted`, in order of preference, each with the API to ask it for.
    pub fn for_api(wanted: Option<Api>) -> impl Iterator<Item = (Self, Option<Api>)> {
        Self::ALL
            .iter()
            .filter_map(move |binding| match (wanted, binding.only_api()) {
                (Some(wanted), Some(only)) if wanted != only => None,
                (wanted, only) => Some((*binding, wanted.or(only))),
            })
    }

    fn only_api(self) -> Option<Api> {
        match self {
            // Its ES contexts cannot be current without a surface, as a pane's should be.
            #[cfg(all(unix, not(target_vendor = "apple")))]
            Self::Glx => Some(Api::Desktop),
            _ => None,
        }
    }

    /// Gives the name that messages use.
    pub fn name(self) -> &'static str {
        match self {
            #[cfg(all(unix, not(target_vendor = "apple")))]
            Self::Glx => "GLX",
            #[cfg(windows)]
            Self::Wgl => "WGL",
            #[cfg(not(target_vendor = "apple"))]
            Self::Egl => "EGL",
            #[cfg(target_vendor = "apple")]
            Self::Cgl => "CGL",
        }
    }

    /// Gives the configuration with eight bits a colour and the fewest extra buffers, which would only cost
    /// time. WGL needs the window already: without one it knows no extension, and so no modern OpenGL.
    ///
    /// # Safety
    ///
    /// `display` and `window` must outlive the result, and all that is made from it.
    pub unsafe fn config(
        self,
        display: RawDisplayHandle,
        window: Option<RawWindowHandle>,
    ) -> Result<Config, GpuError> {
        let preference = match self {
            #[cfg(all(unix, not(target_vendor = "apple")))]
            Self::Glx => {
                DisplayApiPreference::Glx(Box::new(winit::platform::x11::register_xlib_error_hook))
            }
            #[cfg(windows)]
            Self::Wgl => DisplayApiPreference::Wgl(window),
            #[cfg(not(target_vendor = "apple"))]
            Self::Egl => DisplayApiPreference::Egl,
            #[cfg(target_vendor = "apple")]
            Self::Cgl => DisplayApiPreference::Cgl,
        };
        let mut template = ConfigTemplateBuilder::new()
            .with_alpha_size(0)
            .with_depth_size(0)
            .with_stencil_size(0);
        if let Some(window) = window {
            template = template.compatible_with_native_window(window);
        }
        // SAFETY: the caller vouches for both handles.
        let display = unsafe { Display::new(display, preference) }.map_err(loading_error)?;
        let plainest = |surfaces: ConfigSurfaceTypes| {
            // SAFETY: the caller vouches for the window.
            let configs = unsafe {
                display.find_configs(template.clone().with_surface_type(surfaces).build())
            }?;
            configs
                .min_by_key(drawbacks)
                .ok_or_else(|| GpuError::Driver("it has no pixel format for a window".into()))
        };
        // On Windows each pane's context is current on a pbuffer.
        if cfg!(windows)
            && let Ok(config) = plainest(ConfigSurfaceTypes::WINDOW | ConfigSurfaceTypes::PBUFFER)
        {
            return Ok(config);
        }
        plainest(ConfigSurfaceTypes::WINDOW)
    }
}

/// glutin says only "not found" of a library that it could not load.
pub fn loading_error(error: glutin::error::Error) -> GpuError {
    match error.error_kind() {
        ErrorKind::NotFound => GpuError::Driver("its library is not installed".into()),
        _ => error.into(),
    }
}

/// Gives a key that sorts the best configuration first. Its parts run from the most serious drawback.
fn drawbacks(config: &Config) -> impl Ord + use<> {
    // Windows lists the formats of its own OpenGL 1.1 among the driver's.
    let is_fallback = cfg!(windows) && !config.hardware_accelerated();
    let is_rgb8 = config.color_buffer_type()
        == Some(ColorBufferType::Rgb {
            r_size: 8,
            g_size: 8,
            b_size: 8,
        });
    let is_transparent = config.supports_transparency() == Some(true);
    let extras = (
        config.num_samples(),
        is_transparent,
        config.depth_size(),
        config.alpha_size(),
    );
    (is_fallback, !is_rgb8, extras)
}
