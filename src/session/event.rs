//! What the loader and the workers tell the session.

use std::sync::Arc;

use super::worker::{Report, WorkerId};
use crate::base::diagnostic::Failure;
use crate::load::Shader;
use crate::sketch::Sketch;

pub enum Event {
    Loaded {
        shader: Shader,
        outcome: Result<Arc<Sketch>, Failure>,
    },
    /// The shader was deleted from its folder, or has become a part of another shader there.
    Removed(Shader),
    Worker {
        worker: WorkerId,
        report: Report,
    },
}

/// Hands an event to the front end's thread, and wakes that thread.
pub type EventSender = Arc<dyn Fn(Event) + Send + Sync>;
