//! What a pane and its worker say to each other.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use crate::base::diagnostic::{Diagnostic, Failure};
use crate::gpu::{Fence, Loss, Texture};
use crate::player::{BufferContents, Dependencies, FrameInputs, Timeline};
use crate::sketch::{Sketch, Values};

/// Buffers, and the number of the frame that they hold.
pub type Past = (BufferContents, i64);

pub enum Command {
    /// Answered by `Loaded` or `Refused`.
    Load(Arc<Sketch>, Values),
    /// Answered by `Drawn`, `Dropped` or `Failed`.
    Draw(Box<Order>),
    Restart,
    /// Send a copy of the buffers to a pane that is being pinned.
    SendBuffers(Sender<Past>),
    ReceiveBuffers(Receiver<Past>),
    Recycle(Spare),
}

/// A frame's texture that is no longer on the screen, to draw the next into.
pub struct Spare {
    pub texture: Arc<Texture>,
    /// After the window's last use of it, if that may still be running.
    pub last_use: Option<Fence>,
}

#[derive(Clone, PartialEq)]
pub struct Order {
    pub scene: FrameInputs,
    /// False to draw the same frame again, leaving the buffers' past as it is.
    pub advances: bool,
    pub is_paused: bool,
    /// Where the clock was started. Empty buffers are played up to there, as `render` does.
    pub run_up: Option<Timeline>,
}

/// A frame that the GPU has finished, so that any context of the share group can read it.
pub struct Frame {
    /// The worker keeps the latest, to check it for blackness later.
    pub texture: Arc<Texture>,
    /// Below 1 if the resolution was lowered to keep up.
    pub factor: f64,
    pub cost: Duration,
    pub dependencies: Dependencies,
}

pub enum Report {
    Loaded(Vec<Diagnostic>),
    Refused(Failure),
    Drawn(Frame),
    /// The last frame again, at full resolution.
    Sharpened(Frame),
    /// The frame is still being drawn, after a second.
    Overdue,
    /// A later command made the order pointless.
    Dropped,
    Failed(Failure),
    /// Why the picture is black, or `None` once it is not.
    Health(Option<Diagnostic>),
    /// Its last word.
    Ended(End),
}

/// Why a worker stopped without being told to.
pub enum End {
    Reset(Loss),
    /// With the panic's message.
    Panic(String),
    /// The shared context could not be made current on its thread, for this reason.
    NoContext(String),
}
