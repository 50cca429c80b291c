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

/// A `Request` goes from a pane to its worker.
pub enum Request {
    /// This is answered by `Built`, `BuildFailed` or `BuildAbandoned`, perhaps after `Compiling`.
    Build(Box<Build>),
    /// This gives up the build that is compiling, if it still is.
    AbandonBuild,
    /// This makes quick programs worth compiling before any number has been edited.
    ExpectEdits,
    /// This asks for a frame of the sketch. It is answered by `Drawn`, `DrawCancelled` or `DrawFailed`.
    Draw(Box<FrameRequest>, Arc<Sketch>),
    /// This is answered by `Inspected`.
    Inspect(Questions),
    /// This empties the buffers.
    Restart,
    /// This sends a copy of the buffers to the worker of a pinned pane.
    SendBuffers(Sender<BufferSnapshot>),
    ReceiveBuffers(Receiver<BufferSnapshot>),
    Recycle(RecycledTexture),
}

/// A `Build` is a sketch to run, with what the user has changed in it.
pub struct Build {
    pub sketch: Arc<Sketch>,
    pub values: Values,
    pub shown: Shown,
    /// These are the numbers that the user has dragged.
    pub numbers: NumberEdits,
}

/// A `FrameRequest` describes the frame that a pane wants.
#[derive(Clone, PartialEq)]
pub struct FrameRequest {
    pub inputs: FrameInputs,
    /// This is false to draw the same frame again, from the same earlier contents of the buffers.
    pub advances_buffers: bool,
    pub is_paused: bool,
    /// This says where the clock was started. Empty buffers are played up to there, as `render` does.
    pub warm_up: Option<Timeline>,
}

/// A `BufferSnapshot` is a copy of a pane's buffers, for a pinned pane to go on from.
pub struct BufferSnapshot {
    pub contents: BufferContents,
    /// This is the number of the frame that the buffers hold.
    pub frame: i64,
}

/// A `RecycledTexture` is the texture of a frame that is no longer on the screen, for a later frame to be
/// drawn into.
pub struct RecycledTexture {
    pub texture: Arc<Texture>,
    /// This follows the front end's last use of the texture, if that may still be running.
    pub last_use: Option<Fence>,
}

/// A `Report` goes from a worker to its pane.
pub enum Report {
    Built(Box<Built>),
    BuildFailed(Failure),
    BuildAbandoned,
    /// The build goes on in the background, so the old sketch can still be drawn.
    Compiling,
    /// The last frame must be drawn again, because other programs have taken over or a video's frame came
    /// late.
    OutOfDate,
    Drawn(Frame),
    /// This is the last frame again, at full resolution.
    Sharpened(Frame),
    /// The frame is still being drawn, after a second.
    Overdue,
    /// A later request made the frame pointless.
    DrawCancelled,
    DrawFailed(Failure),
    /// This holds nothing if the questions were cancelled, or there was no frame to ask about.
    Inspected(Option<Box<Answers>>),
    /// The picture has turned black, and the warning says why.
    TurnedBlack(Diagnostic),
    NoLongerBlack,
    /// A device or a video has stopped, and the picture goes on without it.
    StreamStopped(Diagnostic),
    /// The worker has stopped without being told to, and will send nothing more.
    Exited(ExitReason),
}

/// `Built` holds what a pane needs to know of a build that succeeded.
pub struct Built {
    /// These warn of what the sketch has to do without on this GPU.
    pub warnings: Vec<Diagnostic>,
    /// This is set if a value was asked for. In place of one that failed, the pane draws its image.
    pub shown_value: Option<Result<ShownValue, Failure>>,
}

/// A `Reporter` takes a worker's reports to the front end's thread.
pub type Reporter = Arc<dyn Fn(Report) + Send + Sync>;

/// A `Frame` is a picture that the GPU has finished, so that any context of the share group can read it.
pub struct Frame {
    /// The worker keeps the latest texture too, to check later whether it is black.
    pub texture: Arc<Texture>,
    /// This is below 1 if the resolution was lowered to keep up.
    pub resolution_factor: f64,
    pub cost: Duration,
    pub dependencies: Dependencies,
    /// For a value with an automatic range, these numbers are drawn as black and as white.
    pub range: Option<[f32; 2]>,
}

/// An `ExitReason` says why a worker stopped without being told to.
pub enum ExitReason {
    GpuReset(ResetStatus),
    /// The worker panicked, with this message.
    Panic(String),
    /// The shared context could not be made current on the worker's thread, for this reason.
    NoContext(String),
}
