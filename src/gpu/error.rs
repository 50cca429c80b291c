//! Why the GPU could not be had, or could not do something.

use crate::diagnostic::{Diagnostic, Failure};
use crate::geometry::Size;

#[derive(Debug, thiserror::Error)]
pub enum GpuError {
    #[error("OpenGL is not available: {0}")]
    Unavailable(String),
    #[error("there is no display to open a window on")]
    NoDisplay,
    #[error("a window needs the library libxkbcommon-x11")]
    NoKeyboardLibrary,
    #[error("a texture of {size} is larger than this driver's limit of {limit} pixels a side")]
    TooLarge { size: Size, limit: u32 },
    #[error("there is not enough memory for a texture of {0}")]
    OutOfMemory(Size),
    #[error("this needs OpenGL ES 3 or OpenGL 3.3, and the device has only OpenGL ES 2")]
    NeedsEs3,
    #[error("the driver reset the GPU")]
    Lost,
    #[error("the driver failed: {0}")]
    Driver(String),
}

impl From<GpuError> for Failure {
    fn from(error: GpuError) -> Self {
        let diagnostic = Diagnostic::error(&error);
        Self::from(match error {
            GpuError::Unavailable(_) => diagnostic.hint(
                "install Mesa, which needs no GPU: `apt install libegl1 libgl1 libgl1-mesa-dri`, \
                 `dnf install mesa-libEGL mesa-libGL mesa-dri-drivers` or `pacman -S mesa`",
            ),
            GpuError::NoKeyboardLibrary => diagnostic.hint("`apt install libxkbcommon-x11-0`, or your system's equal"),
            _ => diagnostic,
        })
    }
}

impl From<glutin::error::Error> for GpuError {
    fn from(error: glutin::error::Error) -> Self {
        match error.error_kind() {
            glutin::error::ErrorKind::ContextLost => Self::Lost,
            _ => Self::Unavailable(error.to_string()),
        }
    }
}
