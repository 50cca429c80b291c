//! The terminal in raw mode, on its alternate screen. It is put back however the process ends.

use std::io::{self, Write};

use crossterm::{cursor, execute, style, terminal};
use firebox_core::geometry::Size;
use firebox_os::interrupt::{self, Guard};

use super::cells::{Cell, CellColour, CellGrid, Colours, PIXELS_PER_ROW};
use crate::session::panic;

/// This many cells are assumed of a terminal that was never told its size, and so reports none.
const FALLBACK_SIZE: Size = Size::new(80, 24);

/// These are parameters of the escape sequence that sets a colour.
const SET_FOREGROUND: u8 = 38;
const SET_BACKGROUND: u8 = 48;

/// A `TerminalScreen` has the terminal to itself until it is dropped.
pub struct TerminalScreen {
    size_in_cells: Size,
    /// The terminal shows these now, so only changes need be sent.
    shown: Vec<Cell>,
    _restore_on_signal: Guard,
}

impl TerminalScreen {
    /// Switches to raw mode and the alternate screen.
    pub fn enter() -> io::Result<Self> {
        let ((), guard) =
            interrupt::guarded(|| terminal::enable_raw_mode().map(|()| ((), restore)))?;
        let mut screen = Self {
            size_in_cells: Size::default(),
            shown: Vec::new(),
            _restore_on_signal: guard,
        };
        restore_on_panic();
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

    /// Takes a new size, and has the next `show` send every cell.
    pub fn resize(&mut self, columns: u16, rows: u16) {
        self.size_in_cells = if columns == 0 || rows == 0 {
            FALLBACK_SIZE
        } else {
            Size::new(columns.into(), rows.into())
        };
        self.shown.clear();
    }

    /// Gives the size of a picture that fills the screen.
    pub fn size_in_pixels(&self) -> Size {
        let Size { width, height } = self.size_in_cells;
        Size::new(width, height * PIXELS_PER_ROW)
    }

    /// Sends the cells that differ from those on show, in one write.
    pub fn show(&mut self, grid: CellGrid) -> io::Result<()> {
        let mut output = Vec::new();
        let mut cursor_index = None;
        let mut current_colours: Option<Colours> = None;
        for (index, cell) in grid.cells.iter().enumerate() {
            if self.shown.get(index) == Some(cell) {
                continue;
            }
            let row = index / grid.columns();
            let column = index % grid.columns();
            // Line wrapping is off, so the cursor does not go on to the next row by itself.
            if cursor_index != Some(index) || column == 0 {
                write!(output, "\x1B[{};{}H", row + 1, column + 1)?;
            }
            let Cell { character, colours } = *cell;
            if current_colours.is_none_or(|current| current.foreground != colours.foreground) {
                write_colour(&mut output, SET_FOREGROUND, colours.foreground)?;
            }
            if current_colours.is_none_or(|current| current.background != colours.background) {
                write_colour(&mut output, SET_BACKGROUND, colours.background)?;
            }
            write!(output, "{character}")?;
            current_colours = Some(colours);
            cursor_index = Some(index + 1);
        }
        self.shown = grid.cells;
        let mut stdout = io::stdout().lock();
        stdout.write_all(&output)?;
        stdout.flush()
    }
}

impl Drop for TerminalScreen {
    fn drop(&mut self) {
        restore();
    }
}

/// crossterm's own command would obey `NO_COLOR`, but here the colours are the picture.
fn write_colour(output: &mut Vec<u8>, layer: u8, [red, green, blue]: CellColour) -> io::Result<()> {
    write!(output, "\x1B[{layer};2;{red};{green};{blue}m")
}

fn restore_on_panic() {
    let print_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        // A pane shows its own worker's panic, and the other pictures go on.
        if !panic::is_caught() {
            restore();
            print_panic(info);
        }
    }));
}

fn restore() {
    // Done a second time, this would clear the user's own screen.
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
