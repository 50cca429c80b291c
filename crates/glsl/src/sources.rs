//! The files of one load, which its spans refer to.

use std::fmt::Display;
use std::ops::Index;
use std::sync::Arc;

use super::diagnostic::{Diagnostic, Place};
use super::{FileId, SourceFile, Span};
use crate::diagnostic::Code;

/// `Sources` holds every text of one load.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<SourceFile>>);

impl Sources {
    /// Takes in `file`, and gives the id for its spans.
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.0.push(Arc::new(file));
        FileId::at(self.0.len() - 1)
    }

    /// Gives the files in the order that they were added.
    pub fn iter(&self) -> impl Iterator<Item = &SourceFile> {
        self.0.iter().map(Arc::as_ref)
    }

    /// Gives the id of each file, in that order.
    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.0.len()).map(FileId::at)
    }

    /// Gives the text at `span`.
    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    /// Gives `span` as a place. Code that firebox wrote has no span, and so no place.
    pub fn place(&self, span: Option<Span>) -> Option<Place> {
        span.map(|span| Place::Span(self.0[span.file.index()].clone(), span))
    }

    /// Makes an error that points at `span`.
    pub fn error(&self, code: Code, span: Option<Span>, message: impl Display) -> Diagnostic {
        Diagnostic::error(code, message).at(self.place(span))
    }

    /// Gives a file as a place, with no line in it.
    pub fn whole(&self, file: FileId) -> Place {
        Place::File(self.0[file.index()].clone())
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.0[id.index()]
    }
}
