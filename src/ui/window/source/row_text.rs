//! One line of code, laid out in its colours.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{CCursor, LayoutJob, TextFormat};
use egui::{Color32, FontId, Galley, Painter, Pos2, Rangef, accesskit};
use firebox_glsl::diagnostic::printable;

use super::colouring::{Class, Colouring};
use crate::ui::window::theme::MONOSPACE_FONT_SIZE;

/// A minified shader may be one line of any length.
const MOST_CHARACTERS: usize = 400;
const TAB_COLUMNS: usize = 4;

/// A `Replacement` is text to show in place of some bytes of a line.
pub struct Replacement {
    pub bytes: Range<usize>,
    pub text: String,
    pub class: Class,
}

/// A `RowText` is one line of code as it is drawn, with the way back to its bytes.
pub struct RowText {
    pub galley: Arc<Galley>,
    /// Each character that is laid out has its byte in the file here.
    bytes: Vec<usize>,
    /// This counts the characters up to the last that is not in a comment.
    code_length: usize,
}

impl RowText {
    /// Lays out the bytes `line` of a file's `text`. An `opacity` below 1 dims it.
    pub fn new(
        painter: &Painter,
        text: &str,
        line: Range<usize>,
        colouring: &Colouring,
        replacements: &[Replacement],
        opacity: f32,
    ) -> Self {
        let mut runs: Vec<(Class, String)> = Vec::new();
        let mut bytes = Vec::new();
        let mut code_length = 0;
        for (offset, character) in text[line.clone()].char_indices().take(MOST_CHARACTERS) {
            let byte = line.start + offset;
            let (shown, class) = match replacements.iter().find(|each| each.bytes.contains(&byte)) {
                Some(replacement) if replacement.bytes.start == byte => {
                    (replacement.text.clone(), Some(replacement.class))
                }
                Some(_) => continue,
                None if character == '\t' => {
                    (" ".repeat(TAB_COLUMNS - bytes.len() % TAB_COLUMNS), None)
                }
                None => (character.to_string(), colouring.class_at(byte)),
            };
            bytes.extend(shown.chars().map(|_| byte));
            match runs.last_mut() {
                Some((last, run)) if class.is_none_or(|class| class == *last) => *run += &shown,
                _ => runs.push((class.unwrap_or(Class::Punctuation), shown)),
            }
            if class.is_some_and(|class| class != Class::Comment) {
                code_length = bytes.len();
            }
        }
        let mut job = LayoutJob::default();
        for (class, run) in runs {
            let colour = class.colour().gamma_multiply(opacity);
            let font = FontId::monospace(MONOSPACE_FONT_SIZE);
            job.append(&printable(&run), 0.0, TextFormat::simple(font, colour));
        }
        Self {
            galley: painter.layout_job(job),
            bytes,
            code_length,
        }
    }

    /// Paints the text at `corner`, and gives it to the accessibility tree as line `number`.
    pub fn paint(&self, painter: &Painter, corner: Pos2, number: usize) {
        painter.galley(corner, self.galley.clone(), Color32::WHITE);
        let end = corner + self.galley.size();
        let [x0, y0, x1, y1] = [corner.x, corner.y, end.x, end.y].map(f64::from);
        let id = painter.layer_id().id.with(("line", number));
        painter.ctx().accesskit_node_builder(id, |node| {
            node.set_role(accesskit::Role::Label);
            node.set_value(self.galley.text());
            node.set_bounds(accesskit::Rect { x0, y0, x1, y1 });
        });
    }

    fn left_of(&self, character: usize) -> f32 {
        self.galley.pos_from_cursor(CCursor::new(character)).left()
    }

    /// Gives where the code ends, and any comment after it starts.
    pub fn code_width(&self) -> f32 {
        self.left_of(self.code_length)
    }

    /// Gives the file's byte for the character at `x`.
    pub fn byte_at(&self, x: f32) -> Option<usize> {
        let character = (0..self.bytes.len()).find(|&character| x < self.left_of(character + 1))?;
        (x >= 0.0).then(|| self.bytes[character])
    }

    /// Gives the left and right edges of the characters that these bytes of the file have.
    pub fn extent_of(&self, bytes: Range<usize>) -> Rangef {
        let [start, end] = [bytes.start, bytes.end]
            .map(|wanted| self.bytes.partition_point(|&byte| byte < wanted));
        Rangef::new(self.left_of(start), self.left_of(end))
    }
}
