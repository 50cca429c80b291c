//! The live loop in a window.

mod controls;
mod gui;
mod input;
mod inspector;
mod launch;
mod overlay;
mod panel;
mod transport;

use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Fullscreen, WindowId, WindowLevel};

use self::gui::{Chrome, Gui};
use self::input::Input;
pub use self::launch::{Display, Frame};
use crate::base::diagnostic::{Failure, report};
use crate::base::interrupt;
use crate::gpu::{Screen, Surface};
use crate::session::actions::Action;
use crate::session::compositor::Compositor;
use crate::session::layout::Room;
use crate::session::state::Session;
use crate::session::{Event, SessionSettings};

/// For a display that does not say how often it refreshes, such as a virtual one.
const UNKNOWN_REFRESH_MILLIHERTZ: u32 = 120_000;

const ASK_EVERY: Duration = Duration::from_millis(500);

fn level(is_on_top: bool) -> WindowLevel {
    if is_on_top {
        WindowLevel::AlwaysOnTop
    } else {
        WindowLevel::Normal
    }
}

fn fullscreen(is_fullscreen: bool) -> Option<Fullscreen> {
    is_fullscreen.then_some(Fullscreen::Borderless(None))
}

/// All that a reset of the GPU takes with it. The screen holds the context, so it drops last.
struct Canvas {
    gui: Option<Gui>,
    compositor: Compositor,
    screen: Screen,
}

impl Canvas {
    fn new(screen: Screen, setup: SessionSettings) -> Result<Self, Failure> {
        let gui = setup.has_ui.then(|| Gui::new(&screen)).transpose()?;
        Ok(Self {
            gui,
            compositor: Compositor::new(screen.gpu.clone()),
            screen,
        })
    }
}

struct App {
    session: Session,
    /// Only `None` while it is being rebuilt.
    canvas: Option<Canvas>,
    chrome: Chrome,
    input: Input,
    /// Minimised, or covered.
    is_hidden: bool,
    /// When the window system was last asked whether it is minimised.
    asked_at: Instant,
    /// A redraw has been asked for. No frame is ordered until it comes, so a window that the
    /// system has stopped drawing stops its shaders too.
    is_painting: bool,
    /// When the panel has something to animate.
    gui_due: Option<Instant>,
}

impl App {
    fn new(session: Session, screen: Screen, is_on_top: bool) -> Result<Self, Failure> {
        let mut app = Self {
            canvas: Some(Canvas::new(screen, session.setup)?),
            session,
            chrome: Chrome::new(is_on_top),
            input: Input::default(),
            is_hidden: false,
            asked_at: Instant::now(),
            is_painting: false,
            gui_due: None,
        };
        app.measure();
        Ok(app)
    }

    fn request_paint(&mut self) {
        if let Some(canvas) = self.canvas.as_ref().filter(|_| !self.is_hidden) {
            canvas.screen.window.request_redraw();
            self.is_painting = true;
        }
    }

    /// Takes note of the window's size and monitor.
    fn measure(&mut self) {
        let Some(Canvas { screen, gui, .. }) = &self.canvas else {
            return;
        };
        screen.fit();
        let refresh = screen
            .window
            .current_monitor()
            .and_then(|monitor| monitor.refresh_rate_millihertz())
            .filter(|rate| *rate > 1000);
        self.session.frame_interval =
            Duration::from_secs(1000) / refresh.unwrap_or(UNKNOWN_REFRESH_MILLIHERTZ);
        // With a panel, what room is left shows only when that has been laid out.
        if gui.is_none() {
            self.session.room = Room {
                area: screen.size().into(),
                ..Room::default()
            };
        }
        self.request_paint();
    }

    fn repaint(&mut self) {
        // A lost context is put right in its own time.
        if let Err(failure) = self.paint()
            && self.session.gpu().is_ok_and(|gpu| gpu.loss().is_none())
        {
            self.quit(Err(failure));
        }
    }

    fn paint(&mut self) -> Result<(), Failure> {
        self.is_painting = false;
        let Some(Canvas {
            gui,
            compositor,
            screen,
        }) = &mut self.canvas
        else {
            return Ok(());
        };
        let size = screen.size();
        // X11 says nothing when a window is minimised, and asking is too slow to do for every frame.
        if self.is_hidden || self.asked_at.elapsed() > ASK_EVERY {
            (self.is_hidden, self.asked_at) =
                (screen.window.is_minimized() == Some(true), Instant::now());
        }
        if size.area() == 0 {
            return Ok(());
        }
        if let Some(gui) = gui {
            self.gui_due = gui.run(
                &screen.window,
                &mut self.session,
                &mut self.chrome,
                self.input.place(),
            );
        }
        compositor.draw(&self.session, Surface::Foreign(None), size.into())?;
        gui.iter_mut().for_each(|gui| gui.paint(size));
        // The next frames are drawn while this one is presented, but queue behind it.
        screen.gpu.flush();
        self.session.dispatch(Instant::now());
        screen.present()?;
        std::mem::take(&mut self.chrome.actions)
            .into_iter()
            .for_each(|action| self.act(action));
        Ok(())
    }

    fn act(&mut self, action: Action) {
        let Some(Canvas {
            compositor, screen, ..
        }) = &mut self.canvas
        else {
            return;
        };
        match action {
            Action::Quit => self.quit(Ok(())),
            Action::Screenshot => self.session.screenshot(compositor),
            Action::Panel => self.chrome.has_panel = !self.chrome.has_panel,
            Action::Help => self.chrome.has_help = !self.chrome.has_help,
            Action::Back if self.chrome.has_help => self.chrome.has_help = false,
            Action::Fullscreen => screen
                .window
                .set_fullscreen(fullscreen(screen.window.fullscreen().is_none())),
            Action::OnTop => {
                self.chrome.is_on_top = !self.chrome.is_on_top;
                screen.window.set_window_level(level(self.chrome.is_on_top));
            }
            _ => self.session.act(action),
        }
        self.request_paint();
    }

    fn recover(&mut self) -> Result<(), Failure> {
        self.session.disconnect();
        let Some(Canvas {
            gui,
            compositor,
            screen,
        }) = self.canvas.take()
        else {
            return Ok(());
        };
        drop((gui, compositor));
        let canvas = self
            .canvas
            .insert(Canvas::new(screen.reconnect()?, self.session.setup)?);
        self.session.reconnect(canvas.screen.gpu.clone())?;
        self.measure();
        Ok(())
    }

    /// Ends the process at once: a pane may be deep in a shader that will not finish for minutes.
    fn quit(&mut self, outcome: Result<(), Failure>) -> ! {
        self.session.print_log();
        // Wine can crash when it ends a thread that is busy.
        if cfg!(windows) {
            self.session.stop_workers();
        }
        interrupt::exit(
            outcome
                .inspect_err(|failure| report(&failure.0))
                .map_or(1, |()| 0),
        )
    }
}

impl ApplicationHandler<Event> for App {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn user_event(&mut self, _: &ActiveEventLoop, event: Event) {
        if self.session.handle(event) && self.session.setup.has_ui {
            self.request_paint();
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        // egui sees only the pointer's last place in a frame, so each press and release gets a frame of its own.
        let is_button =
            self.session.setup.has_ui && matches!(event, WindowEvent::MouseInput { .. });
        if is_button && self.is_painting {
            self.repaint();
        }
        let Some(Canvas { gui, screen, .. }) = &mut self.canvas else {
            return;
        };
        let claim = gui
            .as_mut()
            .map(|gui| gui.offer(&screen.window, &event))
            .unwrap_or_default();
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.quit(Ok(())),
            WindowEvent::Resized(_)
            | WindowEvent::ScaleFactorChanged { .. }
            | WindowEvent::Moved(_) => self.measure(),
            WindowEvent::Occluded(is_hidden) => {
                self.is_hidden = is_hidden;
                self.request_paint();
            }
            WindowEvent::Focused(true) if self.is_hidden => screen.window.request_redraw(),
            WindowEvent::DroppedFile(path) => self.session.open(path),
            WindowEvent::RedrawRequested => self.repaint(),
            event => {
                if let Some(action) = self
                    .input
                    .handle(&event, claim.is_claimed, &mut self.session)
                {
                    self.act(action);
                }
                if is_button {
                    self.repaint();
                }
                if claim.needs_paint || self.input.moves_divider() {
                    self.request_paint();
                }
            }
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let now = Instant::now();
        if self.session.needs_context(now)
            && let Err(failure) = self.recover()
        {
            self.quit(Err(failure));
        }
        if self.session.collect(now) | self.gui_due.take_if(|due| *due <= now).is_some() {
            self.request_paint();
        }
        let is_drawing = !self.is_hidden && !self.is_painting;
        if is_drawing {
            self.session.dispatch(now);
        }
        self.session.print_log();
        let wake_at = self
            .session
            .wake_at(now, is_drawing)
            .into_iter()
            .chain(self.gui_due)
            .min();
        event_loop.set_control_flow(wake_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}
