//! The files of one load, each with its tokens.

use std::collections::HashMap;
use std::fmt::Display;
use std::rc::Rc;

use super::lexer::{Lexed, lex};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, Span};
use crate::source::Files;

#[derive(Default)]
pub struct Reader {
    pub files: Files,
    lexed: HashMap<FileId, Rc<Lexed>>,
}

impl Reader {
    /// The tokens of `file` as it is written. It is split only once.
    pub fn lexed(&mut self, file: FileId) -> Rc<Lexed> {
        let text = &self.files.sources[file].text;
        self.lexed
            .entry(file)
            .or_insert_with(|| Rc::new(lex(text, file)))
            .clone()
    }

    pub fn error(&self, span: Option<Span>, message: impl Display) -> Diagnostic {
        Diagnostic::error(message).at(self.files.sources.place(span))
    }

    pub fn fail<T>(&self, span: Option<Span>, message: impl Display) -> Result<T, Failure> {
        Err(self.error(span, message).into())
    }
}
