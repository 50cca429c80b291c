//! What a pane's worker holds between requests: its player, its pacer and its last frame.

mod black;
mod jobs;
mod programs;

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use firebox_core::geometry::Size;
use firebox_core::sketch::Values;
use firebox_glsl::diagnostic::Failure;
use firebox_render::gpu::{Gpu, ResetStatus, Texture};
use firebox_render::player::{FrameInputs, FrameShape, Pacer, Player};

use super::black_check::BlackCheck;
use super::frame_textures::FrameTextures;
use super::inspection::{Inspection, Inspector, Questions};
use super::job::OverdueTimer;
use super::look_ahead::LookAhead;
use super::message::{BufferSnapshot, RecycledTexture, Report, Reporter};
use super::program_loader::{Loading, ProgramLoader};
use crate::session::settings::SessionSettings;

/// This size is assumed until the first frame is asked for.
const LIKELY_SIZE: Size = Size::new(800, 600);

/// A `LastFrame` is the frame that was last reported.
struct LastFrame {
    /// These are not scaled: the size is the pane's own.
    inputs: FrameInputs,
    resolution_factor: f64,
    texture: Arc<Texture>,
    needs_sharpening: bool,
}

/// A `PaneRenderer` builds and draws one pane's sketch, in its worker's context.
pub struct PaneRenderer {
    settings: SessionSettings,
    report: Reporter,
    /// This is `None` until a sketch has built.
    player: Option<Player>,
    inspector: Option<Inspector>,
    pub loader: ProgramLoader,
    /// These are the values that the player's programs are for.
    values: Values,
    /// This is set while the programs for newer values are being compiled.
    draws_old_values: bool,
    /// This says when the next frame may start, if a compile needs the cores.
    rests_until: Instant,
    pacer: Pacer,
    textures: FrameTextures,
    /// This is `None` once the sketch or its buffers have moved on from it.
    last_frame: Option<LastFrame>,
    /// A sketch with feedback counts its own frames from 0, however many the clock has had.
    feedback_frame: Option<i64>,
    /// This is what the next requested frame is drawn at.
    resolution_factor: f64,
    overdue_timer: OverdueTimer,
    black_check: BlackCheck,
    look_ahead: LookAhead,
    /// The context must outlive everything that was made in it, so it is the last field.
    gpu: Rc<Gpu>,
}

impl PaneRenderer {
    /// Makes a renderer with no sketch. Only a worker that `has_thread` can have more contexts.
    pub fn new(
        gpu: Rc<Gpu>,
        has_thread: bool,
        settings: SessionSettings,
        report: Reporter,
    ) -> Self {
        let format = settings.frame_format(&gpu);
        let frame = FrameShape {
            size: LIKELY_SIZE,
            format,
        };
        Self {
            loader: ProgramLoader::new(has_thread.then(|| gpu.clone()), frame),
            values: Values::new(),
            draws_old_values: false,
            rests_until: Instant::now(),
            settings,
            report,
            player: None,
            inspector: None,
            pacer: Pacer::live(gpu.clone()),
            textures: FrameTextures::new(format),
            last_frame: None,
            feedback_frame: None,
            resolution_factor: 1.0,
            overdue_timer: OverdueTimer::NotStarted,
            black_check: BlackCheck::default(),
            look_ahead: LookAhead::default(),
            gpu,
        }
    }

    /// Says whether any sketch has built.
    pub fn has_sketch(&self) -> bool {
        self.player.is_some()
    }

    /// Gives the inspector of the running sketch.
    pub fn inspector(&self) -> Option<&Inspector> {
        self.inspector.as_ref()
    }

    /// Says whether to put off the next frame, so that a compile gets most of the cores that it shares with a
    /// software driver.
    pub fn is_resting(&self, now: Instant) -> bool {
        self.gpu.is_software() && self.loader.has_urgent_work() && now < self.rests_until
    }

    /// Reports the answers, unless they need a program that is being compiled.
    pub fn inspect(&mut self, questions: &Questions) -> Loading {
        let answers = loop {
            // Each of a run of edits would need programs of its own, so questions wait for the frame after
            // it.
            let last = self.last_frame.as_ref().filter(|_| !self.loader.is_quick());
            let inputs = last.map(|last| self.scaled(&last.inputs, last.resolution_factor));
            let (Some(inputs), Some(inspector), Some(player)) =
                (inputs, &mut self.inspector, &mut self.player)
            else {
                break None;
            };
            match inspector.answer(questions, player, &mut self.pacer, &inputs) {
                Inspection::Answered(answers) => break Some(answers),
                Inspection::Dropped => break None,
                Inspection::NeedsProgram(source) => match self.loader.prepare(player, *source) {
                    Ok(Loading::Done) => {}
                    Ok(Loading::Compiling) => return Loading::Compiling,
                    Err(failure) => {
                        let answers = questions.unanswered(inputs.moment.time, Some(failure));
                        break Some(Box::new(answers));
                    }
                },
            }
        };
        (self.report)(Report::Inspected(answers));
        Loading::Done
    }

    /// Empties the buffers, and counts their frames from 0 again.
    pub fn restart(&mut self) {
        if let Some(player) = &mut self.player {
            player.restart();
        }
        self.feedback_frame = None;
        self.last_frame = None;
    }

    /// Copies the buffers for a pinned pane, if there is a sketch.
    pub fn copy_buffers(&mut self) -> Result<Option<BufferSnapshot>, Failure> {
        let Some(player) = &mut self.player else {
            return Ok(None);
        };
        Ok(Some(BufferSnapshot {
            contents: player.copy_buffers()?,
            frame: self.feedback_frame.unwrap_or(0),
        }))
    }

    /// Goes on from the buffers of another pane.
    pub fn restore_buffers(&mut self, snapshot: BufferSnapshot) {
        if let Some(player) = &mut self.player {
            player.restore_buffers(snapshot.contents);
            self.feedback_frame = Some(snapshot.frame);
        }
    }

    /// Takes back a texture, to draw a later frame into.
    pub fn recycle(&mut self, texture: RecycledTexture) {
        self.textures.recycle(texture);
    }

    /// Keeps the last frame from being checked, sharpened or inspected.
    pub fn forget_last_frame(&mut self) {
        self.last_frame = None;
    }

    /// Waits until the GPU is idle. Fails if it has been reset.
    pub fn wait_for_gpu(&mut self) -> Result<(), ResetStatus> {
        self.pacer.wait();
        self.gpu.reset_status().map_or(Ok(()), Err)
    }
}
