//! Between bytes and the protocol's positions, which count lines from 0 and characters in UTF-16.

use std::ops::Range;

use firebox_glsl::Span;
use firebox_ide::Index;
use gen_lsp_types::{self as lsp, Position};

/// Gives the protocol's range for one span.
pub fn range_of(index: &Index, span: Span) -> lsp::Range {
    Lines::new(&index.sources[span.file].text).range(span.range())
}

/// `Lines` knows where each line of a text starts, and so turns bytes into positions and back.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    /// Finds the lines of `text`.
    pub fn new(text: &'a str) -> Self {
        let breaks = text.match_indices(['\n', '\r']).map(|(offset, _)| offset);
        let ends = breaks.filter(|&offset| !text[offset..].starts_with("\r\n"));
        // No editor counts a byte order mark.
        let first = text.len() - text.trim_start_matches('\u{FEFF}').len();
        let later = ends.map(|offset| offset + 1);
        let starts = std::iter::once(first).chain(later).collect();
        Self { text, starts }
    }

    /// Gives the bytes of a line, without its end.
    pub fn line(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.starts.get(line)?;
        let length = self.text[start..].find(['\n', '\r']);
        Some(start..length.map_or(self.text.len(), |length| start + length))
    }

    /// Gives the byte at `position`. One past the end of its line or of the text stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(bytes) = self.line(position.line as usize) else {
            return self.text.len();
        };
        let mut units = 0;
        let is_past = |character: char| {
            units += character.len_utf16();
            units > position.character as usize
        };
        let found = self.text[bytes.clone()].find(is_past);
        found.map_or(bytes.end, |offset| bytes.start + offset)
    }

    /// Gives the bytes of `range`, whichever end comes first.
    pub fn bytes(&self, range: lsp::Range) -> Range<usize> {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        start.min(end)..start.max(end)
    }

    /// Gives the position of a byte.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset).max(1) - 1;
        let before = self.text.get(self.starts[line]..offset).unwrap_or_default();
        Position::new(line as u32, before.encode_utf16().count() as u32)
    }

    /// Gives the range of some bytes.
    pub fn range(&self, bytes: Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(bytes.start), self.position(bytes.end))
    }
}
