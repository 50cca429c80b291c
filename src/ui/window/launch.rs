//! Starting the event loop, and making the window once that runs.

use std::mem;
use std::sync::Arc;

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowAttributes, WindowId};

use super::{App, fullscreen, level};
use crate::base::diagnostic::{Failure, printable};
use crate::base::geometry::Size;
use crate::gpu::{self, GpuError, Screen};
use crate::session::state::Session;
use crate::session::{Event, Opening, SessionSettings};

const USUAL_SIZE: LogicalSize<u32> = LogicalSize::new(1120, 640);

/// How the window starts.
pub struct Frame {
    /// In real pixels, whatever the display's scale.
    pub size: Option<Size>,
    pub is_fullscreen: bool,
    pub is_on_top: bool,
}

/// The connection to a window system.
pub struct Display(EventLoop<Event>);

impl Display {
    pub fn connect() -> Result<Self, GpuError> {
        gpu::event_loop().map(Self)
    }

    /// Runs until the window is closed, and then ends the process.
    pub fn run(
        self,
        opening: Opening,
        setup: SessionSettings,
        frame: Frame,
    ) -> Result<(), Failure> {
        let plan = Plan {
            opening,
            setup,
            frame,
            proxy: self.0.create_proxy(),
        };
        let mut launch = Launch::Waiting(Box::new(plan));
        self.0
            .run_app(&mut launch)
            .map_err(GpuError::window_system)?;
        match launch {
            Launch::Failed(failure) => Err(failure),
            _ => Ok(()),
        }
    }
}

/// What the window is to be made from.
struct Plan {
    opening: Opening,
    setup: SessionSettings,
    frame: Frame,
    proxy: EventLoopProxy<Event>,
}

impl Plan {
    fn attributes(&self) -> WindowAttributes {
        let title = match &self.opening.entries[..] {
            [only] => {
                let name = only.shader.path().file_name().unwrap_or_default();
                format!("{} - firebox", printable(&name.to_string_lossy()))
            }
            _ => "firebox".to_owned(),
        };
        let attributes = Window::default_attributes()
            .with_title(title)
            .with_window_level(level(self.frame.is_on_top))
            .with_fullscreen(fullscreen(self.frame.is_fullscreen));
        #[cfg(all(unix, not(target_vendor = "apple")))]
        let attributes = winit::platform::x11::WindowAttributesExtX11::with_name(
            attributes, "firebox", "firebox",
        );
        match self.frame.size {
            Some(size) => attributes.with_inner_size(PhysicalSize::new(size.width, size.height)),
            None => attributes.with_inner_size(USUAL_SIZE),
        }
    }

    fn start(self, event_loop: &ActiveEventLoop) -> Result<Launch, Failure> {
        let screen = Screen::open(event_loop, &self.attributes(), self.setup.api)?;
        let window = screen.window.id();
        let proxy = self.proxy;
        // The loop only goes away as the process ends.
        let notify = Arc::new(move |event| drop(proxy.send_event(event)));
        let session = Session::start(self.opening, self.setup, screen.gpu.clone(), notify)?;
        let app = App::new(session, screen, self.frame.is_on_top)?;
        Ok(Launch::Running {
            app: Box::new(app),
            window,
        })
    }
}

/// macOS cannot set up a window properly until the application has finished launching, which it
/// does inside the event loop.
enum Launch {
    Waiting(Box<Plan>),
    Starting,
    Running { app: Box<App>, window: WindowId },
    Failed(Failure),
}

impl ApplicationHandler<Event> for Launch {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        *self = match mem::replace(self, Self::Starting) {
            Self::Waiting(plan) => plan.start(event_loop).unwrap_or_else(Self::Failed),
            started => started,
        };
        if let Self::Failed(_) = self {
            event_loop.exit();
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: Event) {
        if let Self::Running { app, .. } = self {
            app.user_event(event_loop, event);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        // The end of a window that gave no context must not end the program.
        if let Self::Running { app, window } = self
            && id == *window
        {
            app.window_event(event_loop, id, event);
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let Self::Running { app, .. } = self {
            app.about_to_wait(event_loop);
        }
    }

    /// Quit in macOS's menu closes no window, and would end the process while panes still draw.
    #[cfg(target_vendor = "apple")]
    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Self::Running { app, .. } = self {
            app.quit(Ok(()));
        }
    }
}
