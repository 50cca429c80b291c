//! A screenful of character cells: a picture in half blocks, with text written over it.

use firebox_core::geometry::{Rect, Size};
use firebox_glsl::diagnostic::printable;
use firebox_render::output::Picture;
use unicode_width::UnicodeWidthChar;

/// The upper pixel of a cell is the foreground of a half block, and the lower one is its background.
pub const PIXELS_PER_ROW: u32 = 2;

/// An `CellColour` is a colour as the terminal takes it.
pub type CellColour = [u8; 3];

/// `Colours` are the two colours of a cell.
#[derive(Clone, Copy, PartialEq)]
pub struct Colours {
    pub foreground: CellColour,
    pub background: CellColour,
}

/// A `Cell` is one character on the screen.
#[derive(Clone, Copy, PartialEq)]
pub struct Cell {
    pub character: char,
    pub colours: Colours,
}

/// A `CellGrid` is everything that the screen is to show.
pub struct CellGrid {
    pub size_in_pixels: Size,
    /// These go row by row, from the top left.
    pub cells: Vec<Cell>,
}

impl CellGrid {
    /// Turns each two rows of `picture` into a row of half blocks.
    pub fn from_picture(picture: &Picture) -> Self {
        let width = picture.size.width as usize;
        let rgb = |&[red, green, blue, _alpha]: &[u8; 4]| [red, green, blue];
        let mut cells = Vec::new();
        for two_rows in picture.pixels().chunks_exact(2 * width) {
            let (upper_row, lower_row) = two_rows.split_at(width);
            for (upper, lower) in upper_row.iter().zip(lower_row) {
                let colours = Colours {
                    foreground: rgb(upper),
                    background: rgb(lower),
                };
                cells.push(Cell {
                    character: '▀',
                    colours,
                });
            }
        }
        Self {
            size_in_pixels: picture.size,
            cells,
        }
    }

    /// Gives the number of cells in a row.
    pub fn columns(&self) -> usize {
        self.size_in_pixels.width as usize
    }

    /// Writes `text` from the top of `area`, which is in pixels. Each line is cut or padded to the
    /// area's width.
    pub fn write(&mut self, text: &str, area: Rect, colours: Colours) {
        let rows = area.y / PIXELS_PER_ROW..area.end_y() / PIXELS_PER_ROW;
        for (line, row) in text.lines().zip(rows) {
            let line = printable(line);
            let mut characters = line.chars().map(single_width);
            let start = row as usize * self.columns() + area.x as usize;
            let end = start + area.size.width as usize;
            for cell in &mut self.cells[start..end] {
                let character = characters.next().unwrap_or(' ');
                *cell = Cell { character, colours };
            }
        }
    }
}

/// A wide character would push the rest of its row out of place.
fn single_width(character: char) -> char {
    if character.width() == Some(1) {
        character
    } else {
        '?'
    }
}
