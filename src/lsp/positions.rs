//! Between bytes and the protocol's positions, which count lines from 0 and characters in UTF-16.

use std::ops::Range;

use gen_lsp_types::{self as lsp, Position};

pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let ends = text
            .match_indices(['\n', '\r'])
            .filter(|(offset, _)| !text[*offset..].starts_with("\r\n"));
        // No editor counts a byte order mark.
        let first = text.len() - text.trim_start_matches('\u{FEFF}').len();
        Self {
            text,
            starts: std::iter::once(first)
                .chain(ends.map(|(offset, _)| offset + 1))
                .collect(),
        }
    }

    /// The bytes of a line, without its end.
    pub fn line(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.starts.get(line)?;
        Some(
            start
                ..self.text[start..]
                    .find(['\n', '\r'])
                    .map_or(self.text.len(), |length| start + length),
        )
    }

    /// A position past the end of its line or of the text stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(bytes) = self.line(position.line as usize) else {
            return self.text.len();
        };
        let mut units = 0;
        let is_past = |character: char| {
            units += character.len_utf16();
            units > position.character as usize
        };
        self.text[bytes.clone()]
            .find(is_past)
            .map_or(bytes.end, |offset| bytes.start + offset)
    }

    pub fn bytes(&self, range: lsp::Range) -> Range<usize> {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset).max(1) - 1;
        let before = self.text.get(self.starts[line]..offset).unwrap_or_default();
        Position::new(line as u32, before.encode_utf16().count() as u32)
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(bytes.start), self.position(bytes.end))
    }
}
