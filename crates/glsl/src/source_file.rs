//! One file's text, and the lines and columns in it.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::text::{Encoding, is_line_break};

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// A `SourceFile` is one text that spans point into.
pub struct SourceFile {
    /// The path is as the user would write it.
    pub path: PathBuf,
    /// Text that came out of a project file has the name of its pass.
    pub pass: Option<String>,
    pub text: String,
    /// This says how the text is stored, if it is the whole of a file.
    pub encoding: Option<Encoding>,
    line_starts: OnceLock<Vec<usize>>,
}

/// A `Position` is where a span starts, as people count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    /// Lines are counted from 1.
    pub line: usize,
    /// Columns are in characters, counted from 1.
    pub column: usize,
    pub line_text: &'a str,
    /// The span covers these bytes of `line_text`.
    pub marked: Range<usize>,
}

impl SourceFile {
    /// Makes a file that belongs to no pass, and has no encoding to be written back in.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            pass: None,
            text: text.into(),
            encoding: None,
            line_starts: OnceLock::new(),
        }
    }

    /// Gives the byte at which the line holding `offset` ends, before its line break.
    pub fn line_end(&self, offset: usize) -> usize {
        self.text[offset..]
            .find(is_line_break)
            .map_or(self.text.len(), |length| offset + length)
    }

    /// Gives the line holding `offset`, counted from 1.
    pub fn line_number(&self, offset: usize) -> usize {
        self.line_starts()
            .partition_point(|start| *start <= offset)
            .max(1)
    }

    /// Gives the bytes of the line with this number, counted from 1, without its line break.
    pub fn line_bytes(&self, number: usize) -> Option<Range<usize>> {
        let start = *self.line_starts().get(number.checked_sub(1)?)?;
        Some(start..self.line_end(start))
    }

    /// Counts the lines, including an empty one after the last line break.
    pub fn line_count(&self) -> usize {
        self.line_starts().len()
    }

    /// Gives the line and column at which the bytes of `range` start.
    pub fn position(&self, range: Range<usize>) -> Position<'_> {
        let line = self.line_number(range.start);
        let start = self.line_starts()[line - 1];
        let line_text = &self.text[start..self.line_end(start)];
        let within_line = |offset: usize| offset.saturating_sub(start).min(line_text.len());
        let marked = within_line(range.start)..within_line(range.end);
        let column = line_text[..marked.start].chars().count() + 1;
        Position {
            line,
            column,
            line_text,
            marked,
        }
    }

    /// Crates that index lines know only `\n`, and shaders also come with a bare `\r` or U+2028.
    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let has_mark = self.text.starts_with(BYTE_ORDER_MARK);
            let mut starts = vec![if has_mark { BYTE_ORDER_MARK.len() } else { 0 }];
            for (offset, line_break) in self.text.match_indices(is_line_break) {
                if !self.text[offset..].starts_with("\r\n") {
                    starts.push(offset + line_break.len());
                }
            }
            starts
        })
    }
}

/// Leaves out the text, which every diagnostic would otherwise repeat.
impl fmt::Debug for SourceFile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("SourceFile")
            .field("path", &self.path)
            .field("pass", &self.pass)
            .finish_non_exhaustive()
    }
}
