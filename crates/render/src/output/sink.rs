//! What every kind of output does with the frames of a render.

use super::error::OutputError;
use super::picture::Picture;

/// A `Sink` takes the frames of a render. Dropping it unfinished abandons any file that is not complete.
pub trait Sink<T>: Send {
    /// Takes one picture. `frame` is the number that a numbered file is named by.
    fn write(&mut self, frame: i64, picture: Picture<T>) -> Result<(), OutputError>;

    /// Completes the output, after the last frame.
    fn finish(self: Box<Self>) -> Result<(), OutputError> {
        Ok(())
    }
}
