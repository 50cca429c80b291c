//! How the window starts.

use firebox_core::geometry::Size;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::window::{Fullscreen, Window, WindowAttributes, WindowLevel};

const DEFAULT_SIZE: LogicalSize<u32> = LogicalSize::new(1120, 640);

/// `WindowOptions` are the command line's choices about the window itself.
pub struct WindowOptions {
    /// This is in real pixels, whatever the display's scale.
    pub size: Option<Size>,
    pub is_fullscreen: bool,
    pub is_on_top: bool,
    /// A language server is at the other end of standard input and output.
    pub has_editor: bool,
}

impl WindowOptions {
    /// Gives what to ask the window system for.
    pub(super) fn attributes(&self, title: String) -> WindowAttributes {
        let attributes = Window::default_attributes()
            .with_title(title)
            .with_window_level(window_level(self.is_on_top))
            .with_fullscreen(fullscreen_mode(self.is_fullscreen));
        #[cfg(all(unix, not(target_vendor = "apple")))]
        let attributes = winit::platform::x11::WindowAttributesExtX11::with_name(
            attributes, "firebox", "firebox",
        );
        match self.size {
            Some(size) => attributes.with_inner_size(PhysicalSize::new(size.width, size.height)),
            None => attributes.with_inner_size(DEFAULT_SIZE),
        }
    }
}

/// Gives winit's level for a window that is above the others, or among them.
pub fn window_level(is_on_top: bool) -> WindowLevel {
    if is_on_top {
        WindowLevel::AlwaysOnTop
    } else {
        WindowLevel::Normal
    }
}

/// Gives winit's mode for a window that fills its monitor, or does not.
pub fn fullscreen_mode(is_fullscreen: bool) -> Option<Fullscreen> {
    is_fullscreen.then_some(Fullscreen::Borderless(None))
}
