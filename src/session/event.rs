//! What other threads tell the session.

use std::sync::Arc;

use firebox_core::load::Shader;
use firebox_core::sketch::Sketch;
use firebox_glsl::diagnostic::Failure;

use super::command::Command;
use super::worker::{Report, WorkerId};
use crate::exporting::ExportReceipt;

/// An `Event` is what another thread tells the session.
pub enum Event {
    /// This command comes from outside the front end, such as an editor.
    Command(Command),
    /// There are messages from controllers, or about a device.
    Inbox,
    /// A shader has been loaded again, or for the first time.
    Loaded {
        shader: Shader,
        outcome: Result<Arc<Sketch>, Failure>,
    },
    /// The shader was deleted from its folder, or has become a part of another shader there.
    Removed(Shader),
    /// The loader panicked, other than in the load of one shader.
    LoaderCrashed(Failure),
    /// A pane's worker has something to report.
    Worker { worker: WorkerId, report: Report },
    /// An export has ended.
    Exported(Box<FinishedExport>),
}

/// A `FinishedExport` says how the export of a shader went.
pub struct FinishedExport {
    pub shader: Shader,
    /// This line for the log has the command that does the same.
    pub how_to_repeat: String,
    pub outcome: Result<ExportReceipt, Failure>,
}

/// An `EventSender` hands an event to the front end's thread, and wakes that thread.
pub type EventSender = Arc<dyn Fn(Event) + Send + Sync>;
