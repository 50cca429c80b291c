//! The files of one load, each with its tokens.

use std::collections::HashMap;
use std::error::Error;
use std::fmt::Display;
use std::rc::Rc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::preprocess::{PreprocessOptions, SourceProvider};
use firebox_glsl::{FileId, Lexed, Sources, Span};

use super::{Files, OpenFiles};

/// A `Reader` opens the files of one load, and splits each into tokens only once.
pub struct Reader<'a> {
    pub files: OpenFiles<'a>,
    lexed: HashMap<FileId, Rc<Lexed>>,
}

impl<'a> Reader<'a> {
    /// Makes a reader that has opened nothing yet.
    pub fn new(system: &'a dyn Files) -> Self {
        Self {
            files: OpenFiles::new(system),
            lexed: HashMap::new(),
        }
    }

    /// Gives the tokens of `file` as it is written.
    pub fn lexed(&mut self, file: FileId) -> Rc<Lexed> {
        let sources = &mut self.files.sources;
        let known = self.lexed.entry(file);
        known.or_insert_with(|| sources.lexed(file)).clone()
    }

    /// Makes an error that points at `span`.
    pub fn error(&self, code: Code, span: Option<Span>, message: impl Display) -> Diagnostic {
        self.files.sources.error(code, span, message)
    }

    /// Makes a warning that points at `span`.
    pub fn warning(&self, code: Code, span: Option<Span>, message: impl Display) -> Diagnostic {
        Diagnostic::warning(code, message).at(self.files.sources.place(span))
    }

    /// Fails with an error that points at `span`.
    pub fn fail<T>(
        &self,
        code: Code,
        span: Option<Span>,
        message: impl Display,
    ) -> Result<T, Failure> {
        Err(self.error(code, span, message).into())
    }
}

impl SourceProvider for Reader<'_> {
    fn sources(&self) -> &Sources {
        &self.files.sources
    }

    fn lexed(&mut self, file: FileId) -> Rc<Lexed> {
        Reader::lexed(self, file)
    }

    fn include(
        &mut self,
        name: &str,
        from: FileId,
        options: &PreprocessOptions,
    ) -> Result<FileId, Box<dyn Error>> {
        self.files.include(name, from, options)
    }
}
