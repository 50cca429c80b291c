//! What a pane and its worker say to each other.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use firebox_core::rewrite::numbers::NumberEdits;
use firebox_core::sketch::{Sketch, Values};
use firebox_glsl::diagnostic::{Diagnostic, Failure};
use firebox_render::debug::ShownValue;
use firebox_render::gpu::{Fence, ResetStatus, Texture};
use firebox_render::player::{BufferContents, Dependencies, FrameInputs, Timeline};

use super::inspection::{Answers, Questions};
use crate::session::shown::Shown;

/// From a pane to its worker.
pub enum Request {
    /// Answered by `Built`, `BuildFailed` or `BuildAbandoned`, perhaps after `Compiling`.
    Build(Box<Build>),
    /// Gives up the build that is compiling, if it still is.
    AbandonBuild,
    /// Makes quick programs worth compiling before any number has been edited.
    ExpectEdits,
    /// A frame of this sketch. Answered by `Drawn`, `DrawCancelled` or `DrawFailed`.
    Draw(Box<FrameRequest>, Arc<Sketch>),
    /// Answered by `Inspected`.
    Inspect(Questions),
    /// Empties the buffers.
    Restart,
    /// Sends a copy of the buffers to the worker of a pinned pane.
    SendBuffers(Sender<BufferSnapshot>),
    ReceiveBuffers(Receiver<BufferSnapshot>),
    Recycle(RecycledTexture),
}

pub struct Build {
    pub sketch: Arc<Sketch>,
    pub values: Values,
    pub shown: Shown,
    /// Those that the user has dragged.
    pub numbers: NumberEdits,
}

#[derive(Clone, PartialEq)]
pub struct FrameRequest {
    pub inputs: FrameInputs,
    /// False to draw the same frame again, from the same earlier contents of the buffers.
    pub advances_buffers: bool,
    pub is_paused: bool,
    /// Where the clock was started. Empty buffers are played up to there, as `render` does.
    pub warm_up: Option<Timeline>,
}

pub struct BufferSnapshot {
    pub contents: BufferContents,
    /// The number of the frame that the buffers hold.
    pub frame: i64,
}

/// The texture of a frame that is no longer on the screen, for a later frame to be drawn into.
pub struct RecycledTexture {
    pub texture: Arc<Texture>,
    /// Follows the front end's last use of the texture, if that may still be running.
    pub last_use: Option<Fence>,
}

/// From a worker to its pane.
pub enum Report {
    Built(Box<Built>),
    BuildFailed(Failure),
    BuildAbandoned,
    /// The build goes on in the background, so the old sketch can still be drawn.
    Compiling,
    /// The last frame must be drawn again, because other programs have taken over or a video's frame came late.
    OutOfDate,
    Drawn(Frame),
    /// The last frame again, at full resolution.
    Sharpened(Frame),
    /// The frame is still being drawn, after a second.
    Overdue,
    /// A later request made the frame pointless.
    DrawCancelled,
    DrawFailed(Failure),
    /// With nothing if the questions were cancelled, or there was no frame to ask about.
    Inspected(Option<Box<Answers>>),
    /// With a warning that says why.
    TurnedBlack(Diagnostic),
    NoLongerBlack,
    /// A device or a video has stopped, and the picture goes on without it.
    StreamStopped(Diagnostic),
    /// The worker has stopped without being told to, and will send nothing more.
    Exited(ExitReason),
}

pub struct Built {
    /// Of what the sketch has to do without on this GPU.
    pub warnings: Vec<Diagnostic>,
    /// If a value was asked for. In place of one that failed, the pane draws its image.
    pub shown_value: Option<Result<ShownValue, Failure>>,
}

/// Takes a worker's reports to the front end's thread.
pub type Reporter = Arc<dyn Fn(Report) + Send + Sync>;

/// A frame that the GPU has finished, so that any context of the share group can read it.
pub struct Frame {
    /// The worker keeps the latest texture too, to check later whether it is black.
    pub texture: Arc<Texture>,
    /// Below 1 if the resolution was lowered to keep up.
    pub resolution_factor: f64,
    pub cost: Duration,
    pub dependencies: Dependencies,
    /// For a value with an automatic range, what is black and what white.
    pub range: Option<[f32; 2]>,
}

pub enum ExitReason {
    GpuReset(ResetStatus),
    /// With the panic's message.
    Panic(String),
    /// The shared context could not be made current on the worker's thread, for this reason.
    NoContext(String),
}
