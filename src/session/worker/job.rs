//! One picture that a worker draws, perhaps over many steps.

use std::sync::Arc;
use std::time::{Duration, Instant};

use firebox_render::gpu::Texture;
use firebox_render::player::{FrameInputs, Progress};

use super::message::{FrameRequest, Request};

const OVERDUE_AFTER: Duration = Duration::from_secs(1);

/// A `Job` is one picture that is being drawn, with how far it has got.
pub struct Job {
    pub purpose: JobPurpose,
    /// These are scaled to the resolution that the picture is drawn at.
    pub inputs: FrameInputs,
    pub resolution_factor: f64,
    /// This is `None` for a warm-up, which draws only the buffers.
    pub target: Option<Arc<Texture>>,
    pub progress: Progress,
}

/// A `JobPurpose` says why a picture is drawn, and so what to do with it.
pub enum JobPurpose {
    /// This draws the buffers of a frame that comes before the requested one.
    WarmUp(FrameRequest),
    Requested(FrameRequest),
    /// This draws the last frame again, at full resolution.
    Sharpen,
    /// This draws the last frame again, in floats, to see why it is black.
    ExplainBlack,
}

impl Job {
    /// Says whether the pane is waiting for this job.
    pub fn answers_request(&self) -> bool {
        matches!(
            self.purpose,
            JobPurpose::WarmUp(_) | JobPurpose::Requested(_)
        )
    }

    /// Says whether `request` is more urgent than finishing this job.
    pub fn is_interrupted_by(&self, request: &Request) -> bool {
        match request {
            Request::Build(..) => true,
            // Buffers that are half drawn must not be copied or looked at.
            Request::SendBuffers(_) | Request::Inspect(_) => false,
            Request::AbandonBuild | Request::ExpectEdits => false,
            // A pane that moves always has a request waiting, so its blackness would never be explained.
            _ => !matches!(self.purpose, JobPurpose::ExplainBlack),
        }
    }
}

/// An `OverdueTimer` times a requested frame. It counts from the end of the first slice, which leaves out the
/// driver's compile.
pub enum OverdueTimer {
    NotStarted,
    RunningSince(Instant),
    Expired,
}

impl OverdueTimer {
    /// Notes the end of a slice. It returns true once, when the frame becomes overdue.
    pub fn has_just_expired(&mut self) -> bool {
        match *self {
            Self::NotStarted => *self = Self::RunningSince(Instant::now()),
            Self::RunningSince(start) if start.elapsed() > OVERDUE_AFTER => {
                *self = Self::Expired;
                return true;
            }
            Self::RunningSince(_) | Self::Expired => {}
        }
        false
    }
}
