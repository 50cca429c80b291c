//! The window's event loop: it passes events and commands to the session, and paints.

use std::time::{Duration, Instant};

use firebox_core::files::Files;
use firebox_glsl::diagnostic::Failure;
use firebox_os::Disk;
use firebox_os::console::report;
use firebox_render::gpu::{RenderTarget, Screen};
use winit::event::WindowEvent;
use winit::event_loop::ControlFlow;

use super::editor::EditorLink;
use super::gui::{EventResponse, Gui, GuiState};
use super::input::WindowInput;
use super::options::{fullscreen_mode, window_level};
use super::quit_dialog;
use crate::deadline::earliest;
use crate::link::ToEditor;
use crate::session::{Command, Compositor, Event, PaneArea, Session};
use crate::ui::action::Action;

/// This is for a display that does not say how often it refreshes, such as a virtual one.
const FALLBACK_REFRESH_MILLIHERTZ: u32 = 120_000;

/// X11 sends no event when a window is minimised, and asking is too slow to do for every frame.
const MINIMISED_POLL_INTERVAL: Duration = Duration::from_millis(500);

/// At launch the GUI waits this long for the first picture, since painting it would hold that up.
const FIRST_PICTURE_WAIT: Duration = Duration::from_millis(80);

/// `Graphics` holds everything that must be made again after a reset of the GPU.
struct Graphics {
    /// There is none with `--no-ui`.
    gui: Option<Gui>,
    compositor: Compositor,
    /// It holds the context, which must outlive the rest, so it is the last field.
    screen: Screen,
}

impl Graphics {
    fn new(screen: Screen, has_ui: bool) -> Result<Self, Failure> {
        Ok(Self {
            gui: has_ui.then(|| Gui::new(&screen)).transpose()?,
            compositor: Compositor::new(screen.gpu.clone()),
            screen,
        })
    }

    /// Gives the same window a new context.
    fn recreate(self) -> Result<Self, Failure> {
        let has_ui = self.gui.is_some();
        drop(self.gui);
        drop(self.compositor);
        Self::new(self.screen.reconnect()?, has_ui)
    }
}

/// A `WindowApp` is a session in an open window.
pub struct WindowApp {
    session: Session,
    /// This is `None` only while it is being made again.
    graphics: Option<Graphics>,
    gui_state: GuiState,
    input: WindowInput,
    editor: Option<EditorLink>,
    is_on_top: bool,
    /// The window is minimised or covered.
    is_hidden: bool,
    minimised_polled_at: Instant,
    /// A redraw has been asked for. No frame is requested until it comes, so a window that the
    /// system has stopped drawing stops its shaders too.
    is_redraw_pending: bool,
    /// The GUI needs painting again at this time, even if nothing else happens.
    gui_repaint_at: Option<Instant>,
    /// This is set until something has been presented.
    first_picture_due_at: Option<Instant>,
}

impl WindowApp {
    /// Puts `session` on `screen`.
    pub fn new(
        session: Session,
        screen: Screen,
        editor: Option<EditorLink>,
        is_on_top: bool,
    ) -> Result<Self, Failure> {
        let mut app = Self {
            graphics: Some(Graphics::new(screen, session.settings().has_ui)?),
            session,
            gui_state: GuiState::default(),
            input: WindowInput::default(),
            editor,
            is_on_top,
            is_hidden: false,
            minimised_polled_at: Instant::now(),
            is_redraw_pending: false,
            gui_repaint_at: None,
            first_picture_due_at: Some(Instant::now() + FIRST_PICTURE_WAIT),
        };
        app.update_size_and_refresh_rate();
        Ok(app)
    }

    /// Passes on an event from one of the session's threads.
    pub fn handle_session_event(&mut self, event: Event) {
        let needs_repaint = self.session.handle_event(event);
        if needs_repaint && self.session.settings().has_ui {
            self.request_redraw();
        }
    }

    /// Offers `event` to the GUI, and then acts on it.
    pub fn handle_window_event(&mut self, event: WindowEvent) {
        // egui sees only the pointer's last position in a frame, so each press and release gets a
        // frame of its own.
        let needs_own_frame =
            self.session.settings().has_ui && matches!(event, WindowEvent::MouseInput { .. });
        if needs_own_frame && self.is_redraw_pending {
            self.paint_or_quit();
        }
        let Some(Graphics { gui, screen, .. }) = &mut self.graphics else {
            return;
        };
        let response = match gui {
            Some(gui) => gui.handle_event(&screen.window, &event),
            None => EventResponse::default(),
        };
        match event {
            WindowEvent::CloseRequested => self.ask_or_quit(),
            WindowEvent::Destroyed => self.quit(Ok(())),
            WindowEvent::Resized(_)
            | WindowEvent::ScaleFactorChanged { .. }
            | WindowEvent::Moved(_) => {
                self.update_size_and_refresh_rate();
            }
            WindowEvent::Occluded(is_hidden) => {
                self.is_hidden = is_hidden;
                self.request_redraw();
            }
            // The paint finds out whether the window is still minimised.
            WindowEvent::Focused(true) if self.is_hidden => screen.window.request_redraw(),
            WindowEvent::DroppedFile(path) => self.session.handle_command(Command::Open(path)),
            WindowEvent::RedrawRequested => self.paint_or_quit(),
            event => {
                self.handle_input(&event, response.is_consumed);
                if needs_own_frame {
                    self.paint_or_quit();
                }
                if response.needs_repaint {
                    self.request_redraw();
                }
            }
        }
    }

    fn handle_input(&mut self, event: &WindowEvent, is_consumed_by_gui: bool) {
        let has_dialog = self.gui_state.quits_at.is_some();
        let input = &mut self.input;
        for action in input.actions_for(event, is_consumed_by_gui, has_dialog, &self.session) {
            let is_shader_input =
                matches!(&action, Action::Session(command) if command.is_shader_input());
            self.perform(action);
            if !is_shader_input {
                self.request_redraw();
            }
        }
    }

    fn perform(&mut self, action: Action) {
        let Some(Graphics { screen, .. }) = &self.graphics else {
            return;
        };
        match self.gui_state.perform(action, &mut self.session) {
            Some(Action::Reveal(place)) => {
                if let Some((editor, position)) = self.editor.as_ref().zip(place.position()) {
                    editor.send(&ToEditor::GoTo {
                        path: Disk.tidy(place.path()),
                        line: position.line,
                        column: position.column,
                    });
                }
            }
            Some(Action::ToggleFullscreen) => {
                let mode = fullscreen_mode(screen.window.fullscreen().is_none());
                screen.window.set_fullscreen(mode);
            }
            Some(Action::ToggleOnTop) => {
                self.is_on_top = !self.is_on_top;
                screen.window.set_window_level(window_level(self.is_on_top));
            }
            Some(Action::Quit) => self.ask_or_quit(),
            _ => {}
        }
    }

    /// Quits, unless there is something unwritten that the user has not been asked about.
    fn ask_or_quit(&mut self) {
        let can_ask = self.session.settings().has_ui && self.gui_state.quits_at.is_none();
        if !can_ask || !self.session.has_unwritten() {
            self.quit(Ok(()));
        }
        self.gui_state.quits_at = Some(Instant::now() + quit_dialog::ANSWER_TIME);
        self.request_redraw();
    }

    /// Does the work that is due, and says how long the event loop may sleep.
    pub fn update(&mut self) -> ControlFlow {
        let now = Instant::now();
        if self.gui_state.quits_at.is_some_and(|at| at <= now) {
            self.quit(Ok(()));
        }
        if self.session.needs_new_context(now)
            && let Err(failure) = self.recover_from_reset()
        {
            self.quit(Err(failure));
        }
        if self.session.update(now) {
            self.request_redraw();
        }
        if self.gui_repaint_at.is_some_and(|at| at <= now) {
            self.gui_repaint_at = None;
            self.request_redraw();
        }
        let is_drawing = !self.is_hidden && !self.is_redraw_pending;
        if is_drawing {
            self.session.request_frames(now);
        }
        self.session.print_log();
        if let Some(editor) = &mut self.editor {
            editor.update(&self.session);
        }
        let deadlines = [
            self.session.next_deadline(now, is_drawing),
            self.gui_repaint_at,
            self.gui_state.quits_at,
        ];
        earliest(deadlines).map_or(ControlFlow::Wait, ControlFlow::WaitUntil)
    }

    fn request_redraw(&mut self) {
        if !self.is_hidden
            && let Some(graphics) = &self.graphics
        {
            graphics.screen.window.request_redraw();
            self.is_redraw_pending = true;
        }
    }

    fn update_size_and_refresh_rate(&mut self) {
        let Some(Graphics { screen, gui, .. }) = &self.graphics else {
            return;
        };
        screen.resize_surface();
        let millihertz = screen
            .window
            .current_monitor()
            .and_then(|monitor| monitor.refresh_rate_millihertz())
            .filter(|millihertz| *millihertz > 1000)
            .unwrap_or(FALLBACK_REFRESH_MILLIHERTZ);
        let interval = Duration::from_secs(1000) / millihertz;
        self.session
            .handle_command(Command::SetFrameInterval(interval));
        // With a GUI, the area that is left for the panes is known only once that has been laid out.
        if gui.is_none() {
            self.session.handle_command(Command::SetPaneArea(PaneArea {
                rect: screen.size().into(),
                ..PaneArea::default()
            }));
        }
        self.request_redraw();
    }

    fn paint_or_quit(&mut self) {
        // A failure that comes from a lost context is put right by `update`.
        if let Err(failure) = self.paint()
            && let Ok(gpu) = self.session.gpu()
            && gpu.reset_status().is_none()
        {
            self.quit(Err(failure));
        }
    }

    fn paint(&mut self) -> Result<(), Failure> {
        self.is_redraw_pending = false;
        let Some(graphics) = &mut self.graphics else {
            return Ok(());
        };
        let screen = &graphics.screen;
        if self.is_hidden || self.minimised_polled_at.elapsed() > MINIMISED_POLL_INTERVAL {
            self.is_hidden = screen.window.is_minimized() == Some(true);
            self.minimised_polled_at = Instant::now();
        }
        let size = screen.size();
        if size.area() == 0 {
            return Ok(());
        }

        let mut actions = Vec::new();
        if let Some(gui) = &mut graphics.gui {
            let pointer = self.input.pointer();
            let output = gui.lay_out(&screen.window, &self.session, &mut self.gui_state, pointer);
            self.session
                .handle_command(Command::SetPaneArea(output.pane_area));
            self.gui_repaint_at = output.repaint_at;
            actions = output.actions;
        }
        let target = RenderTarget::Framebuffer(None);
        let panes = self.session.panes();
        let has_picture = panes.iter().any(|pane| pane.shown_frame().is_some());
        let due_at = self.first_picture_due_at;
        if !has_picture && due_at.is_some_and(|due_at| Instant::now() < due_at) {
            self.gui_repaint_at = self.first_picture_due_at;
            self.session.request_frames(Instant::now());
            return graphics.compositor.warm_up(&self.session, target);
        }
        graphics
            .compositor
            .draw(&self.session, target, size.into())?;
        let is_first_picture = self.first_picture_due_at.take().is_some() && has_picture;
        match &mut graphics.gui {
            Some(_) if is_first_picture => self.gui_repaint_at = Some(Instant::now()),
            Some(gui) => gui.paint(size),
            None => {}
        }
        // The next frames are drawn while this one is presented, but must queue behind it.
        screen.gpu.flush();

        // Performed here, the widgets' actions are too late to put the pictures out of step with
        // their labels, and in time for the next frames.
        for action in actions {
            self.perform(action);
        }
        self.session.request_frames(Instant::now());
        if let Some(graphics) = &self.graphics {
            graphics.screen.present()?;
        }
        Ok(())
    }

    fn recover_from_reset(&mut self) -> Result<(), Failure> {
        self.session.disconnect();
        let Some(old) = self.graphics.take() else {
            return Ok(());
        };
        let graphics = self.graphics.insert(old.recreate()?);
        self.session.reconnect(graphics.screen.gpu.clone())?;
        self.update_size_and_refresh_rate();
        Ok(())
    }

    /// Ends the process at once, since a pane may be deep in a shader that will not finish for
    /// minutes.
    pub fn quit(&mut self, outcome: Result<(), Failure>) -> ! {
        self.session.print_log();
        // Nobody sees the standard error of a window that an editor opened.
        let unwritten = self.session.describe_unwritten();
        if let Some(editor) = self.editor.as_ref().filter(|_| !unwritten.is_empty()) {
            editor.send(&ToEditor::Unwritten(unwritten));
        }
        // Wine can crash when it ends a thread that is busy.
        if cfg!(windows) {
            self.session.stop_workers();
        }
        match outcome {
            Ok(()) => self.session.exit(0),
            Err(failure) => {
                report(&failure.0);
                self.session.exit(1)
            }
        }
    }
}
