//! One line of code, laid out in its colours.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{CCursor, LayoutJob, TextFormat};
use egui::{FontId, Galley, Painter, Rangef};
use firebox_glsl::diagnostic::printable;

use super::colouring::{Class, Colouring};
use crate::ui::window::theme::MONOSPACE_FONT_SIZE;

/// A minified shader may be one line of any length.
const MOST_CHARACTERS: usize = 400;
const TAB_COLUMNS: usize = 4;

/// Text to show in place of some bytes of a line.
pub struct Replacement {
    pub bytes: Range<usize>,
    pub text: String,
    pub class: Class,
}

pub struct RowText {
    pub galley: Arc<Galley>,
    /// For each character that is laid out, its byte in the file.
    bytes: Vec<usize>,
    /// The characters up to the last that is not in a comment.
    code_length: usize,
}

impl RowText {
    /// The bytes of `line` are those in the file's `text`. An `opacity` below 1 dims it.
    pub fn new(
        painter: &Painter,
        text: &str,
        line: Range<usize>,
        colouring: &Colouring,
        replacements: &[Replacement],
        opacity: f32,
    ) -> Self {
        let mut runs: Vec<(Class, String)> = Vec::new();
        let (mut bytes, mut code_length) = (Vec::new(), 0);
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
            job.append(
                &printable(&run),
                0.0,
                TextFormat::simple(FontId::monospace(MONOSPACE_FONT_SIZE), colour),
            );
        }
        Self {
            galley: painter.layout_job(job),
            bytes,
            code_length,
        }
    }

    fn left_of(&self, character: usize) -> f32 {
        self.galley.pos_from_cursor(CCursor::new(character)).left()
    }

    /// Where the code ends, and any comment after it starts.
    pub fn code_width(&self) -> f32 {
        self.left_of(self.code_length)
    }

    pub fn byte_at(&self, x: f32) -> Option<usize> {
        let character = (0..self.bytes.len()).find(|&character| x < self.left_of(character + 1))?;
        (x >= 0.0).then(|| self.bytes[character])
    }

    pub fn extent_of(&self, bytes: Range<usize>) -> Rangef {
        let [start, end] = [bytes.start, bytes.end]
            .map(|wanted| self.bytes.partition_point(|&byte| byte < wanted));
        Rangef::new(self.left_of(start), self.left_of(end))
    }
}
