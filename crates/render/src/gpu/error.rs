//! Why there is no context, or why one failed.

use std::fmt;

use firebox_core::geometry::Size;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

const HOW_TO_GET_OPENGL: &str = if cfg!(windows) {
    "install the graphics driver from the maker of your GPU. Where there is no GPU, as in a virtual machine, \
     put the DLLs of Mesa for Windows beside firebox.exe"
} else if cfg!(target_vendor = "apple") {
    "macOS has desktop OpenGL and no OpenGL ES, so leave out `--gl es` and `--precision written`. \
     Over SSH or in a virtual machine it may have neither"
} else {
    "install Mesa, which needs no GPU: `apt install libegl1 libgl1 libgl1-mesa-dri`, \
     `dnf install mesa-libEGL mesa-libGL mesa-dri-drivers` or `pacman -S mesa`"
};

/// A `GpuError` says why there is no context, or why one failed.
#[derive(Clone, Debug, thiserror::Error)]
pub enum GpuError {
    #[error("OpenGL is not available")]
    Unavailable(Vec<ContextAttempt>),
    #[error("the window system failed: {0}")]
    WindowSystem(String),
    #[error("there is no display to open a window on")]
    NoDisplay,
    #[error("cannot connect to the display: {0}")]
    Unreachable(String),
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

impl GpuError {
    /// Wraps an error of the window system.
    pub fn window_system(cause: impl fmt::Display) -> Self {
        Self::WindowSystem(cause.to_string())
    }

    /// Gives the message, for a place that already says what failed.
    pub fn cause(&self) -> String {
        match self {
            Self::Driver(cause) => cause.clone(),
            _ => self.to_string(),
        }
    }
}

/// A `ContextAttempt` is one way to get a context, and why it gave none.
#[derive(Clone, Debug)]
pub struct ContextAttempt {
    name: String,
    cause: String,
}

impl ContextAttempt {
    /// Records that the way called `name` failed with `error`.
    pub fn new(name: impl Into<String>, error: &GpuError) -> Self {
        Self {
            name: name.into(),
            cause: error.cause(),
        }
    }
}

impl From<GpuError> for Failure {
    fn from(error: GpuError) -> Self {
        let diagnostic = Diagnostic::error(Code::Graphics, &error);
        match error {
            GpuError::Unavailable(attempts) => {
                let mut diagnostics = vec![diagnostic.hint(HOW_TO_GET_OPENGL)];
                for ContextAttempt { name, cause } in attempts {
                    diagnostics.push(Diagnostic::note(Code::Graphics, format!("{name}: {cause}")));
                }
                Self(diagnostics)
            }
            GpuError::NoKeyboardLibrary => diagnostic
                .hint("`apt install libxkbcommon-x11-0`, or your system's equal")
                .into(),
            _ => diagnostic.into(),
        }
    }
}

impl From<glutin::error::Error> for GpuError {
    fn from(error: glutin::error::Error) -> Self {
        match error.error_kind() {
            glutin::error::ErrorKind::ContextLost => Self::Lost,
            _ => Self::Driver(error.to_string()),
        }
    }
}
