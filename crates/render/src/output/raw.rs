//! RGBA bytes on standard output, for another program to encode.

use std::io::{self, Write};
use std::path::Path;

use super::error::OutputError;
use super::picture::Picture;
use super::sink::Sink;

/// `Raw` is the sink that writes to standard output.
pub struct Raw;

impl Sink<u8> for Raw {
    fn write(&mut self, _frame: i64, picture: Picture) -> Result<(), OutputError> {
        let mut stdout = io::stdout().lock();
        stdout
            .write_all(&picture.components)
            .and_then(|()| stdout.flush())
            .map_err(OutputError::writing(Path::new("standard output")))
    }
}
