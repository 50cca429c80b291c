//! Where the preprocessor gets its text from.

use std::error::Error;
use std::rc::Rc;

use super::options::PreprocessOptions;
use crate::lexer::{Lexed, lex};
use crate::{FileId, Sources};

/// A `SourceProvider` holds the text that is preprocessed, and finds what that text includes.
pub trait SourceProvider {
    /// Gives every file that has been opened so far.
    fn sources(&self) -> &Sources;

    /// Gives the tokens of `file` as it is written.
    fn lexed(&mut self, file: FileId) -> Rc<Lexed>;

    /// Opens the file that an `#include` in `from` calls `name`.
    fn include(
        &mut self,
        name: &str,
        from: FileId,
        options: &PreprocessOptions,
    ) -> Result<FileId, Box<dyn Error>>;
}

/// Texts that are already in memory can be preprocessed, if they include nothing.
impl SourceProvider for Sources {
    fn sources(&self) -> &Sources {
        self
    }

    fn lexed(&mut self, file: FileId) -> Rc<Lexed> {
        Rc::new(lex(&self[file].text, file))
    }

    fn include(
        &mut self,
        _: &str,
        _: FileId,
        _: &PreprocessOptions,
    ) -> Result<FileId, Box<dyn Error>> {
        Err("there are no other files here".into())
    }
}
