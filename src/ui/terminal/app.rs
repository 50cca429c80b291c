//! The terminal's event loop.

use std::io;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_os::console::report;
use firebox_render::gpu::Gpu;

use super::cells::CellGrid;
use super::overlay;
use super::screen::TerminalScreen;
use crate::deadline::{earliest, receive_by};
use crate::session::{Command, Compositor, Event, InitialLoad, Pane, Session, SessionSettings};
use crate::ui::action::Action;
use crate::ui::keys::{self, Key};

/// Every frame may have to cross a network, so there are fewer than in a window.
const FRAME_INTERVAL: Duration = Duration::from_millis(33);

enum TerminalMessage {
    Session(Event),
    Terminal(io::Result<event::Event>),
}

/// Runs until the user quits, and then ends the process.
pub fn run(initial: InitialLoad, settings: SessionSettings) -> Result<(), Failure> {
    let gpu = Rc::new(Gpu::headless(settings.api)?);
    let (sender, messages) = channel();
    let session_sender = sender.clone();
    let send_event = Arc::new(move |event| {
        // The receiver only goes away as the process ends.
        let _ = session_sender.send(TerminalMessage::Session(event));
    });
    let session = Session::start(initial, settings, gpu, send_event)?;
    let mut app = TerminalApp::new(session)?;
    let read = || TerminalMessage::Terminal(event::read());
    std::thread::spawn(move || while sender.send(read()).is_ok() {});

    loop {
        let now = Instant::now();
        app.update(now)?;
        let deadline = earliest([app.session.next_deadline(now, true), app.status_expires_at]);
        match receive_by(&messages, deadline) {
            Ok(TerminalMessage::Session(event)) => {
                app.needs_repaint |= app.session.handle_event(event)
            }
            Ok(TerminalMessage::Terminal(event)) => {
                let event = event.map_err(terminal_failure)?;
                if app.handle_terminal_event(event).is_break() {
                    app.quit();
                }
            }
            Err(_timeout) => {}
        }
    }
}

struct TerminalApp {
    screen: TerminalScreen,
    /// This is made at the first paint in each context.
    compositor: Option<Compositor>,
    session: Session,
    has_help: bool,
    needs_repaint: bool,
    /// The status that was last painted must be painted away at this time.
    status_expires_at: Option<Instant>,
}

impl TerminalApp {
    fn new(mut session: Session) -> Result<Self, Failure> {
        session.handle_command(Command::SetFrameInterval(FRAME_INTERVAL));
        let mut app = Self {
            screen: TerminalScreen::enter().map_err(terminal_failure)?,
            compositor: None,
            session,
            has_help: false,
            needs_repaint: true,
            status_expires_at: None,
        };
        app.update_pane_area();
        Ok(app)
    }

    fn update_pane_area(&mut self) {
        let has_ui = self.session.settings().has_ui;
        let area = overlay::pane_area(self.screen.size_in_pixels(), has_ui);
        self.session.handle_command(Command::SetPaneArea(area));
    }

    /// Does all the work that is due.
    fn update(&mut self, now: Instant) -> Result<(), Failure> {
        if self.session.needs_new_context(now) {
            self.session.disconnect();
            self.compositor = None;
            let gpu = Gpu::headless(self.session.settings().api)?;
            self.session.reconnect(Rc::new(gpu))?;
        }
        self.needs_repaint |= self.session.update(now);
        self.session.request_frames(now);
        // Errors are shown over their panes, so the log's copies of them are not missed.
        self.needs_repaint |= self.session.move_log_to_status();
        if self.status_expires_at.is_some_and(|at| at <= now) {
            self.status_expires_at = None;
            self.needs_repaint = true;
        }
        if self.needs_repaint {
            self.paint()?;
        }
        Ok(())
    }

    fn paint(&mut self) -> Result<(), Failure> {
        self.needs_repaint = false;
        let gpu = self.session.gpu()?.clone();
        if gpu.reset_status().is_some() {
            return Ok(());
        }
        let compositor = self
            .compositor
            .get_or_insert_with(|| Compositor::new(gpu.clone()));
        let region = self.screen.size_in_pixels().into();
        let picture = match compositor.read_picture(&self.session, region) {
            Ok(picture) => picture,
            // Updating again lets the session notice the reset, before the loop goes to sleep.
            Err(_) if gpu.reset_status().is_some() => return self.update(Instant::now()),
            Err(failure) => return Err(failure),
        };
        self.status_expires_at = self.session.status().map(|status| status.expires_at);
        let mut cells = CellGrid::from_picture(&picture);
        if self.session.settings().has_ui {
            overlay::write(&mut cells, &self.session, self.has_help);
        }
        self.screen.show(cells).map_err(terminal_failure)
    }

    /// Breaks if the user has asked to quit.
    fn handle_terminal_event(&mut self, event: event::Event) -> ControlFlow<()> {
        self.needs_repaint = true;
        match event {
            event::Event::Resize(columns, rows) => {
                self.screen.resize(columns, rows);
                self.update_pane_area();
            }
            event::Event::Key(key) => match action_for(key) {
                Some(Action::Quit) => return ControlFlow::Break(()),
                Some(Action::ToggleHelp) => self.has_help = !self.has_help,
                // Escape closes the help before it does anything else.
                Some(Action::Escape) if self.has_help => self.has_help = false,
                Some(Action::Escape) => self.session.handle_command(Command::ShowGrid),
                Some(Action::Session(command)) => self.session.handle_command(command),
                // The other actions need a window.
                _ => {}
            },
            _ => {}
        }
        ControlFlow::Continue(())
    }

    /// Puts the terminal back, and prints the errors that were on show and any values that were not written.
    fn quit(mut self) -> ! {
        drop(self.screen);
        for failure in self.session.panes().iter().filter_map(Pane::error) {
            report(&failure.0);
        }
        self.session.exit(0)
    }
}

fn action_for(event: KeyEvent) -> Option<Action> {
    if event.kind == KeyEventKind::Release {
        return None;
    }
    let key = match event.code {
        KeyCode::Char('c' | 'd') if event.modifiers.contains(KeyModifiers::CONTROL) => {
            return Some(Action::Quit);
        }
        KeyCode::Char(character) => Key::Character(character.to_ascii_lowercase()),
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Enter => Key::Enter,
        KeyCode::Esc => Key::Escape,
        KeyCode::F(1) => Key::F1,
        _ => return None,
    };
    keys::action_for(key)
}

fn terminal_failure(error: io::Error) -> Failure {
    let message = format!("cannot draw in this terminal: {error}");
    Diagnostic::error(Code::System, message).into()
}
