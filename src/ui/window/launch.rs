//! Starting the event loop, and making the window once that runs.

use std::mem;
use std::sync::Arc;

use firebox_glsl::diagnostic::{Failure, printable};
use firebox_render::gpu::{self, GpuError, Screen};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::window::WindowId;

use super::app::WindowApp;
use super::editor::EditorLink;
use super::options::WindowOptions;
use crate::session::{Event, InitialLoad, Session, SessionSettings};

/// A `Display` is the connection to a window system.
pub struct Display(EventLoop<Event>);

impl Display {
    /// Connects to the window system, which a process can do only once.
    pub fn connect() -> Result<Self, GpuError> {
        gpu::event_loop().map(Self)
    }

    /// Runs until the window is closed, and then ends the process.
    pub fn run(
        self,
        initial: InitialLoad,
        settings: SessionSettings,
        options: WindowOptions,
    ) -> Result<(), Failure> {
        let mut launch = Launch::Waiting(Box::new(Startup {
            initial,
            settings,
            options,
            proxy: self.0.create_proxy(),
        }));
        let outcome = self.0.run_app(&mut launch);
        outcome.map_err(GpuError::window_system)?;
        match launch {
            Launch::Failed(failure) => Err(failure),
            _ => Ok(()),
        }
    }
}

/// A `Startup` is what the window and its session are made from.
struct Startup {
    initial: InitialLoad,
    settings: SessionSettings,
    options: WindowOptions,
    proxy: EventLoopProxy<Event>,
}

impl Startup {
    fn title(&self) -> String {
        match &self.initial.shaders[..] {
            [only] => {
                let name = only.shader.path().file_name().unwrap_or_default();
                format!("{} - firebox", printable(&name.to_string_lossy()))
            }
            _ => "firebox".to_owned(),
        }
    }

    fn open_window(self, event_loop: &ActiveEventLoop) -> Result<Launch, Failure> {
        let attributes = self.options.attributes(self.title());
        let screen = Screen::open(event_loop, &attributes, self.settings.api)?;
        let window = screen.window.id();
        let proxy = self.proxy;
        let send_event = Arc::new(move |event| {
            // The event loop only goes away as the process ends.
            let _ = proxy.send_event(event);
        });
        let to_session = send_event.clone();
        let start_link = || EditorLink::start(move |event| to_session(event));
        let editor = self.options.has_editor.then(start_link).transpose()?;
        let session = Session::start(self.initial, self.settings, screen.gpu.clone(), send_event)?;
        let app = WindowApp::new(session, screen, editor, self.options.is_on_top)?;
        Ok(Launch::Running(Box::new(app), window))
    }
}

/// A `Launch` says how far the start has got. macOS cannot set up a window properly until the application has
/// finished launching, which it does inside the event loop.
enum Launch {
    Waiting(Box<Startup>),
    Starting,
    Running(Box<WindowApp>, WindowId),
    Failed(Failure),
}

impl ApplicationHandler<Event> for Launch {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        *self = match mem::replace(self, Self::Starting) {
            Self::Waiting(startup) => startup.open_window(event_loop).unwrap_or_else(Self::Failed),
            started => started,
        };
        if let Self::Failed(_) = self {
            event_loop.exit();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, event: Event) {
        if let Self::Running(app, _) = self {
            app.handle_session_event(event);
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        // A window that gave no context was closed again, and its last events must not end the program.
        if let Self::Running(app, window) = self
            && id == *window
        {
            app.handle_window_event(event);
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let Self::Running(app, _) = self {
            event_loop.set_control_flow(app.update());
        }
    }

    /// Quit in macOS's menu closes no window, and would end the process while panes still draw.
    #[cfg(target_vendor = "apple")]
    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Self::Running(app, _) = self {
            app.quit(Ok(()));
        }
    }
}
