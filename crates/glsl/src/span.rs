//! Stretches of source text. A span becomes a line and a column only when it is shown.

use std::num::NonZeroU32;
use std::ops::Range;

/// A `FileId` is a file's number among the `Sources` of one load.
/// It is never zero, which keeps an optional span small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(NonZeroU32);

impl FileId {
    /// Makes the id of the file at `index`.
    pub(super) fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    /// Gives the file's position among the sources.
    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// The first file.
impl Default for FileId {
    fn default() -> Self {
        Self::at(0)
    }
}

/// A `Span` is a stretch of one file's text, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Makes the span of these bytes of `file`.
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self {
            file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// Gives the bytes, for indexing the file's text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Gives the span from this one's start to the end of `last`, if that follows it in the same file.
    pub fn through(self, last: Self) -> Option<Self> {
        (self.file == last.file && self.start <= last.end).then_some(Self {
            end: last.end,
            ..self
        })
    }

    /// Says whether `other` lies wholly inside this span.
    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    /// Gives the empty span just after this one.
    pub fn after(self) -> Self {
        Self {
            start: self.end,
            ..self
        }
    }
}
