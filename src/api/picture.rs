//! A rendered picture, as the library shows it.

use std::path::Path;

use firebox_core::geometry::Size;
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_render::output;

use super::error::Error;

/// A `Picture` is eight-bit pixels in memory.
#[derive(Clone, PartialEq)]
pub struct Picture(pub(super) output::Picture);

impl Picture {
    /// Gives the width, in pixels.
    pub fn width(&self) -> u32 {
        self.0.size.width
    }

    /// Gives the height, in pixels.
    pub fn height(&self) -> u32 {
        self.0.size.height
    }

    /// Gives the red, green, blue and alpha of each pixel, top row first.
    pub fn rgba(&self) -> &[u8] {
        &self.0.components
    }

    /// Writes a PNG, making any folders that are missing. The file appears whole or not at all.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        output::prepare_png(path.as_ref(), &self.0)
            .and_then(|file| Ok(file.commit()?))
            .map_err(Error::new)
    }
}

/// Fails for a picture that is empty or past the limit.
pub(super) fn checked_size(width: u32, height: u32) -> Result<Size, Error> {
    if width == 0 || height == 0 {
        let error = Diagnostic::error(Code::Usage, "a picture needs at least one pixel");
        return Err(Error::new(error));
    }
    output::check_size(Size::new(width, height)).map_err(Error::new)
}
