//! Panes that follow their files, in a window or in a terminal.
//!
//! The front end's thread holds the `Session` and only ever copies finished frames to the screen.
//! One thread watches and loads files, and each pane has a thread and a context that compile and
//! draw, so nothing that a shader does can stop the window from answering.

pub mod actions;
pub mod compositor;
pub mod layout;
mod loader;
pub mod pane;
pub mod panic;
mod roster;
mod scale;
pub mod state;
mod worker;
mod workers;

use std::sync::Arc;

pub use compositor::Compositor;
pub use layout::Layout;
pub use loader::Opening;
pub use scale::Scale;

use crate::base::diagnostic::Failure;
use crate::load::Shader;
use crate::sketch::Sketch;
use crate::translate::{Api, Precision};

/// What both front ends are started with.
#[derive(Clone, Copy)]
pub struct SessionSettings {
    pub time: f64,
    pub is_paused: bool,
    /// False to show the picture and nothing else.
    pub has_ui: bool,
    pub layout: Layout,
    pub scale: Scale,
    pub polls: bool,
    pub api: Option<Api>,
    pub precision: Precision,
}

/// What the other threads tell the session.
pub enum Event {
    Loaded {
        shader: Shader,
        outcome: Result<Arc<Sketch>, Failure>,
    },
    /// It is no longer one of its folder's shaders.
    Gone(Shader),
    Worker {
        worker: worker::WorkerId,
        report: worker::Report,
    },
}

/// Hands an event to the front end's thread, and wakes it.
type Notify = Arc<dyn Fn(Event) + Send + Sync>;
