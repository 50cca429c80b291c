//! The live loop in a terminal. Each cell shows two pixels, as the colours of a half block.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use crossterm::{cursor, execute, style, terminal};
use unicode_width::UnicodeWidthChar;

use super::keys::{self, Key};
use crate::base::diagnostic::{Diagnostic, Failure, printable, report};
use crate::base::geometry::{Rect, Size};
use crate::base::interrupt::{self, Guard};
use crate::gpu::Gpu;
use crate::output::Picture;
use crate::session::actions::Action;
use crate::session::compositor::Compositor;
use crate::session::layout::{Layout, Room};
use crate::session::pane::LogEntry;
use crate::session::state::Session;
use crate::session::{Event, Opening, SessionSettings};

/// Every frame crosses the network, perhaps, so there are fewer than in a window.
const FRAME_INTERVAL: Duration = Duration::from_millis(33);
const STATUS_FOR: Duration = Duration::from_secs(4);

const TEXT: [[u8; 3]; 2] = [[220, 220, 220], [24, 24, 27]];
const SELECTED: [[u8; 3]; 2] = [[255, 170, 70], [24, 24, 27]];
const ERROR: [[u8; 3]; 2] = [[255, 205, 200], [60, 10, 10]];

enum Wake {
    Session(Event),
    Terminal(io::Result<event::Event>),
}

pub fn run(opening: Opening, setup: SessionSettings) -> Result<(), Failure> {
    let mut gpu = Rc::new(Gpu::headless(setup.api)?);
    let (sender, wakes) = channel();
    let from_threads = sender.clone();
    let mut session = Session::start(
        opening,
        setup,
        gpu.clone(),
        Arc::new(move |event| drop(from_threads.send(Wake::Session(event)))),
    )?;
    session.frame_interval = FRAME_INTERVAL;
    let mut compositor = Compositor::new(gpu.clone());

    let failed = |error: io::Error| {
        Failure::from(Diagnostic::error(format!(
            "cannot draw in this terminal: {error}"
        )))
    };
    let mut screen = Screen::enter().map_err(failed)?;
    std::thread::spawn(move || while sender.send(Wake::Terminal(event::read())).is_ok() {});

    let (mut needs_paint, mut has_help) = (true, false);
    loop {
        let now = Instant::now();
        if session.needs_context(now) {
            session.disconnect();
            drop((compositor, gpu));
            gpu = Rc::new(Gpu::headless(setup.api)?);
            compositor = Compositor::new(gpu.clone());
            session.reconnect(gpu.clone())?;
        }
        session.room = screen.room(&session);
        needs_paint |= session.collect(now)
            | session
                .status
                .take_if(|(_, since)| now >= *since + STATUS_FOR)
                .is_some();
        session.dispatch(now);
        // Errors stand over their panes, and printing would scroll the picture away.
        for entry in std::mem::take(&mut session.log) {
            if let LogEntry::Line(line) = entry {
                (session.status, needs_paint) = (Some((line, now)), true);
            }
        }
        if std::mem::take(&mut needs_paint) && gpu.loss().is_none() {
            match compositor.picture(
                &session,
                Size::new(screen.size.width, screen.size.height * 2).into(),
            ) {
                Ok(picture) => screen
                    .show(cells(&picture, &session, has_help))
                    .map_err(failed)?,
                // The next turn of the loop sees the reset.
                Err(_) if gpu.loss().is_some() => continue,
                Err(failure) => return Err(failure),
            }
        }

        let wake_at = session
            .wake_at(now, true)
            .into_iter()
            .chain(
                session
                    .status
                    .as_ref()
                    .map(|(_, since)| *since + STATUS_FOR),
            )
            .min();
        let timeout = wake_at.map_or(Duration::MAX, |at| {
            at.saturating_duration_since(Instant::now())
        });
        match wakes.recv_timeout(timeout) {
            Err(_) => {}
            Ok(Wake::Session(event)) => needs_paint = session.handle(event),
            Ok(Wake::Terminal(event)) => {
                needs_paint = true;
                match event.map_err(failed)? {
                    event::Event::Resize(columns, rows) => screen.resize(columns, rows),
                    event::Event::Key(key) => match action(key) {
                        Some(Action::Quit) => break,
                        Some(Action::Help) => has_help = !has_help,
                        Some(Action::Back) if has_help => has_help = false,
                        Some(Action::Screenshot) => session.screenshot(&mut compositor),
                        Some(action) => session.act(action),
                        None => {}
                    },
                    _ => {}
                }
            }
        }
    }
    drop(screen);
    session
        .panes
        .iter()
        .filter_map(|pane| pane.notices.error())
        .for_each(|failure| report(&failure.0));
    interrupt::exit(0)
}

fn action(key: KeyEvent) -> Option<Action> {
    keys::action(match key.code {
        _ if key.kind == KeyEventKind::Release => return None,
        KeyCode::Char('c' | 'd') if key.modifiers.contains(KeyModifiers::CONTROL) => {
            return Some(Action::Quit);
        }
        KeyCode::Char(c) => Key::Character(c.to_ascii_lowercase()),
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Enter => Key::Enter,
        KeyCode::Esc => Key::Escape,
        KeyCode::F(1) => Key::F1,
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq)]
struct Cell {
    character: char,
    /// Foreground, then background.
    colours: [[u8; 3]; 2],
}

fn cells(picture: &Picture, session: &Session, has_help: bool) -> Vec<Cell> {
    let (width, rows) = (picture.size.width as usize, picture.size.height / 2);
    let pairs = picture
        .pixels()
        .chunks_exact(2 * width)
        .flat_map(|rows| rows[..width].iter().zip(&rows[width..]));
    let mut cells: Vec<Cell> = pairs
        .map(|(upper, lower)| Cell {
            character: '▀',
            colours: [upper, lower].map(|&[red, green, blue, _]| [red, green, blue]),
        })
        .collect();
    if !session.setup.has_ui {
        return cells;
    }
    // `area` is in pixels, two to a row.
    let mut write = |text: &str, area: Rect, colours: [[u8; 3]; 2]| {
        let columns = area.size.width as usize;
        for (line, row) in text.lines().zip(area.y / 2..area.end_y() / 2) {
            // A wide character would push the rest of its row out of place.
            let narrow = printable(line)
                .chars()
                .map(|c| if c.width() == Some(1) { c } else { '?' })
                .collect::<Vec<_>>();
            let row = &mut cells[row as usize * width + area.x as usize..][..columns];
            row.iter_mut()
                .zip(narrow.into_iter().chain(std::iter::repeat(' ')))
                .for_each(|(cell, character)| *cell = Cell { character, colours });
        }
    };
    for slot in session.slots() {
        let pane = &session.panes[slot.pane];
        write(
            &format!(" {}  {}", pane.config.label, pane.caption()),
            slot.label,
            if slot.pane == session.view.selected {
                SELECTED
            } else {
                TEXT
            },
        );
        if let Some(first) = pane.notices.error().and_then(|failure| failure.0.first()) {
            let columns = slot.visible.size.width.max(1) as usize;
            let fold = |line: &str| {
                line.chars()
                    .collect::<Vec<_>>()
                    .chunks(columns)
                    .map(|part| part.iter().chain(&['\n']).collect::<String>())
                    .collect::<String>()
            };
            write(
                &first.fitted(columns).lines().map(fold).collect::<String>(),
                slot.visible,
                ERROR,
            );
        }
    }
    if has_help {
        let usable = keys::HELP
            .iter()
            .filter(|(keys, _)| !keys.starts_with("Tab") && !keys.starts_with("F "));
        write(
            &usable
                .map(|(keys, meaning)| format!(" {keys:14}{meaning}\n"))
                .collect::<String>(),
            Rect::new(0, 0, picture.size.width.min(58), rows * 2),
            TEXT,
        );
    }
    write(
        &status_line(session),
        Rect::new(0, rows * 2 - 2, picture.size.width, 2),
        TEXT,
    );
    cells
}

fn status_line(session: &Session) -> String {
    let news = session.status.as_ref().map(|(line, _)| line.clone());
    let figures = || {
        (session.layout() == Layout::Diff)
            .then(|| session.difference())?
            .map(|difference| difference.to_string())
    };
    let note = || {
        session
            .selected()
            .notes()
            .first()
            .map(|note| note.message.clone())
    };
    // An enlarged pane hides the others, and their errors with them.
    let error = session
        .panes
        .iter()
        .find_map(|pane| pane.notices.error()?.0.first().map(Diagnostic::short));
    let said = error
        .or(news)
        .or_else(figures)
        .or_else(note)
        .unwrap_or_else(|| "space pauses, ? lists the keys, q quits".into());
    format!(
        " {} {:.2} s   {said}",
        if session.clock.is_paused() {
            "paused at"
        } else {
            "playing"
        },
        session.clock.moment().time
    )
}

/// The terminal in raw mode, on its alternate screen. Puts it back however the process ends.
struct Screen {
    /// In cells.
    size: Size,
    /// What the terminal shows, so that only changes need be sent.
    shown: Vec<Cell>,
    _cleanup: Guard,
}

impl Screen {
    fn enter() -> io::Result<Self> {
        let ((), cleanup) =
            interrupt::guarded(|| terminal::enable_raw_mode().map(|()| ((), restore)))?;
        let mut screen = Self {
            size: Size::default(),
            shown: Vec::new(),
            _cleanup: cleanup,
        };
        let print_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            // A pane shows its own panic, and the picture goes on.
            if !crate::session::panic::is_caught() {
                restore();
                print_panic(panic);
            }
        }));
        execute!(
            io::stdout(),
            terminal::EnterAlternateScreen,
            terminal::DisableLineWrap,
            cursor::Hide
        )?;
        let (columns, rows) = terminal::size()?;
        screen.resize(columns, rows);
        Ok(screen)
    }

    fn resize(&mut self, columns: u16, rows: u16) {
        // A terminal that was never told its size reports none.
        self.size = if columns == 0 || rows == 0 {
            Size::new(80, 24)
        } else {
            Size::new(columns.into(), rows.into())
        };
        self.shown.clear();
    }

    fn room(&self, session: &Session) -> Room {
        let text_rows = u32::from(session.setup.has_ui);
        let area = Rect::new(0, 0, self.size.width, (self.size.height - text_rows) * 2);
        Room {
            area,
            label_height: 2 * text_rows,
            gap: text_rows,
            row_grain: 2,
        }
    }

    fn show(&mut self, cells: Vec<Cell>) -> io::Result<()> {
        let (mut text, mut next, mut colours) = (String::new(), None, None);
        let width = self.size.width as usize;
        for (index, cell) in cells
            .iter()
            .enumerate()
            .filter(|(index, cell)| self.shown.get(*index) != Some(cell))
        {
            // Writing to a string cannot fail.
            if next.replace(index + 1) != Some(index) || index % width == 0 {
                let _ = write!(text, "\x1B[{};{}H", index / width + 1, index % width + 1);
            }
            let before = colours.replace(cell.colours);
            for (layer, [red, green, blue]) in cell.colours.into_iter().enumerate() {
                if before.map(|before: [[u8; 3]; 2]| before[layer]) != Some([red, green, blue]) {
                    let _ = write!(text, "\x1B[{};2;{red};{green};{blue}m", [38, 48][layer]);
                }
            }
            text.push(cell.character);
        }
        self.shown = cells;
        let mut stdout = io::stdout().lock();
        stdout
            .write_all(text.as_bytes())
            .and_then(|()| stdout.flush())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    // A second time, this would clear the user's own screen.
    if !terminal::is_raw_mode_enabled().unwrap_or(true) {
        return;
    }
    // If the terminal has gone, there is nothing to put back.
    let _ = execute!(
        io::stdout(),
        style::ResetColor,
        terminal::Clear(terminal::ClearType::All),
        cursor::Show,
        terminal::EnableLineWrap,
        terminal::LeaveAlternateScreen
    );
    let _ = terminal::disable_raw_mode();
}
