//! Runs fragment shaders from anywhere: plain WebGL and desktop GLSL, Shadertoy, glslViewer,
//! VS Code's shader-toy and Godot.
//!
//! A [`Sketch`] is a loaded shader. A [`Renderer`] draws one to a [`Picture`] with no display, and a
//! [`LivePlayer`] draws a file into a window of your own and follows each save.
//!
//! ```
//! let mut sketch = firebox::Sketch::from_source(
//!     "glow.frag",
//!     "uniform float glow; // = 0.5 in 0..1
//!      void mainImage(out vec4 color, vec2 coord) { color = vec4(glow, iTime, 0, 1); }",
//! )?;
//! sketch.set("glow", "1")?;
//!
//! let picture = firebox::Renderer::new()?.render(&sketch, 64, 48, 0.2)?;
//! assert_eq!(picture.rgba()[..4], [255, 51, 0, 255]);
//! # Ok::<(), firebox::Error>(())
//! ```

#![warn(missing_docs)]

mod api;
mod cli;
mod control;
mod deadline;
mod edit;
mod exporting;
mod link;
mod lsp;
mod request;
mod session;
mod shell;
mod threads;
mod ui;
mod watch;

pub use api::{Error, LivePlayer, Picture, Renderer, Sketch};
/// The whole of the `firebox` command. It takes over the process, and is no part of the library's interface.
#[doc(hidden)]
pub use cli::main as run_command_line;
