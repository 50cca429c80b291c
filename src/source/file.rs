//! Source files, and spans that become a line and a column only when shown.

use std::ops::{Index, Range};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::text::{Encoding, is_line_break};
use crate::diagnostic::{Place, Position};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A stretch of one file's text, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`, if that follows it in the same file.
    pub fn through(self, last: Self) -> Option<Self> {
        (self.file == last.file && self.start <= last.end).then_some(Self { end: last.end, ..self })
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }
}

#[derive(Debug)]
pub struct SourceFile {
    /// As the user would write it.
    pub path: PathBuf,
    /// The pass, for text that came out of a project file.
    pub pass: Option<String>,
    pub text: String,
    /// How the text is stored, if it is the whole of a file on disk.
    pub encoding: Option<Encoding>,
    lines: OnceLock<Vec<Line>>,
}

#[derive(Debug)]
struct Line {
    start: usize,
    /// Shared, because a minified shader has all its diagnostics on one long line.
    text: OnceLock<Arc<str>>,
}

impl SourceFile {
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { path: path.into(), pass: None, text: text.into(), encoding: None, lines: OnceLock::new() }
    }

    /// The byte at which the line holding `offset` ends, before its line break.
    pub fn line_end(&self, offset: usize) -> usize {
        self.text[offset..].find(is_line_break).map_or(self.text.len(), |length| offset + length)
    }

    /// The line holding `offset`, counted from 1.
    pub fn line_number(&self, offset: usize) -> usize {
        self.lines().partition_point(|line| line.start <= offset).max(1)
    }

    fn lines(&self) -> &[Line] {
        self.lines.get_or_init(|| {
            let first = if self.text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 };
            let breaks = self.text.match_indices(is_line_break);
            let starts = breaks.filter(|(at, _)| !self.text[*at..].starts_with("\r\n")).map(|(at, c)| at + c.len());
            std::iter::once(first).chain(starts).map(|start| Line { start, text: OnceLock::new() }).collect()
        })
    }

    fn position(&self, range: Range<usize>) -> Position {
        let line = self.line_number(range.start);
        let Line { start, text } = &self.lines()[line - 1];
        let line_text = text.get_or_init(|| self.text[*start..self.line_end(*start)].into()).clone();
        let within = |offset: usize| offset.saturating_sub(*start).min(line_text.len());
        let marked = within(range.start)..within(range.end);
        Position { line, column: line_text[..marked.start].chars().count() + 1, line_text, marked }
    }
}

/// The files of one sketch.
#[derive(Debug, Default)]
pub struct Sources(Vec<SourceFile>);

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.0.push(file);
        FileId(self.0.len() as u32 - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &SourceFile> {
        self.0.iter()
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    pub fn place(&self, span: Option<Span>) -> Option<Place> {
        let span = span?;
        Some(Place { position: Some(self[span.file].position(span.range())), ..self.whole(span.file) })
    }

    /// A file as a place, with no line in it.
    pub fn whole(&self, file: FileId) -> Place {
        Place { file: self[file].path.display().to_string(), pass: self[file].pass.clone(), position: None }
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.0[id.0 as usize]
    }
}
