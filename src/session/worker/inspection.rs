//! What the debugger asks a worker about its last frame, and the answers.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use firebox_core::geometry::Size;
use firebox_core::rewrite::numbers::NumberEdits;
use firebox_core::sketch::Sketch;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_render::debug::{
    self, PassRunner, Profile, ProfileSampling, Programs, ShownValue, Trace,
};
use firebox_render::player::{DrawError, FrameInputs, Pacer, Player, ProgramSource};

/// A `PickedPixel` is a pixel that keeps its place in the picture when that is drawn at another size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PickedPixel {
    /// This counts from the bottom left.
    pub pixel: [u32; 2],
    pub picture: Size,
}

impl PickedPixel {
    /// Gives the pixel at the same place in a picture of `size`.
    pub fn in_picture(self, size: Size) -> [u32; 2] {
        self.picture.map_pixel(self.pixel, size)
    }
}

/// `Questions` says what the debugger wants to know of the last frame.
pub struct Questions {
    /// This is the sketch that `pass` is an index of.
    pub sketch: Arc<Sketch>,
    pub pass: usize,
    pub pixel: Option<PickedPixel>,
    /// This is set once the answers are no longer wanted.
    pub is_cancelled: Arc<AtomicBool>,
    /// This is for a worker that holds up the front end while it answers.
    pub time_limit: Option<Duration>,
}

/// `Answers` holds what a worker found out for some `Questions`.
pub struct Answers {
    pub sketch: Arc<Sketch>,
    pub pass: usize,
    /// This is the frame's time, in seconds.
    pub time: f64,
    pub trace: Option<Trace>,
    /// There is a profile if the cost is shown.
    pub profile: Option<Profile>,
    /// This is the most times that a pixel gets to the value that is shown.
    pub most_hits: u32,
    /// This says why some answers are missing.
    pub failure: Option<Failure>,
    pub took: Duration,
}

/// An `Inspector` holds what a worker keeps in order to look inside its sketch.
pub struct Inspector {
    /// This is the sketch as the pane knows it.
    pub loaded: Arc<Sketch>,
    pub numbers: NumberEdits,
    /// These are the programs of `loaded` with `numbers`.
    pub programs: Programs,
    pub shown_value: Option<ShownValue>,
}

impl Questions {
    /// Says whether the answers are no longer wanted.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// Makes answers that say only why there are none.
    pub fn unanswered(&self, time: f64, failure: Option<Failure>) -> Answers {
        Answers {
            sketch: self.sketch.clone(),
            pass: self.pass,
            time,
            trace: None,
            profile: None,
            most_hits: 1,
            failure,
            took: Duration::ZERO,
        }
    }
}

/// An `Inspection` is the outcome of one try at answering.
pub enum Inspection {
    Answered(Box<Answers>),
    /// The questions were cancelled, or are about another sketch.
    Dropped,
    NeedsProgram(Box<ProgramSource>),
}

impl Inspector {
    /// Draws the frame of `inputs` again with instrumented programs, to answer `questions`.
    pub fn answer(
        &mut self,
        questions: &Questions,
        player: &mut Player,
        pacer: &mut Pacer,
        inputs: &FrameInputs,
    ) -> Inspection {
        if questions.is_cancelled() || !Arc::ptr_eq(&questions.sketch, &self.loaded) {
            return Inspection::Dropped;
        }
        // The time limit counts from the first slice, which leaves out the driver's compile.
        let started_at = Instant::now();
        let mut first_slice_at = None;
        let is_interrupted = &mut || {
            let elapsed = first_slice_at.get_or_insert_with(Instant::now).elapsed();
            questions.is_cancelled() || questions.time_limit.is_some_and(|limit| elapsed > limit)
        };
        let mut missing = None;
        let mut runner = PassRunner {
            player,
            pacer,
            inputs,
            is_interrupted,
            missing_program: Some(&mut missing),
        };
        let mut answers = questions.unanswered(inputs.moment.time, None);
        let outcome = self.fill_in(&mut answers, questions.pixel, &mut runner);
        if let Some(source) = missing {
            return Inspection::NeedsProgram(Box::new(source));
        }
        answers.failure = match outcome {
            Ok(()) => None,
            Err(DrawError::Failed(failure)) => Some(failure),
            Err(DrawError::Interrupted) if questions.is_cancelled() => return Inspection::Dropped,
            Err(DrawError::Interrupted) => {
                let message = "this takes too long for a window that shares its context";
                let hint = "`firebox trace` and `firebox profile` have no time limit";
                Some(Diagnostic::error(Code::Timeout, message).hint(hint).into())
            }
        };
        answers.took = started_at.elapsed();
        Inspection::Answered(Box::new(answers))
    }

    fn fill_in(
        &mut self,
        answers: &mut Answers,
        pixel: Option<PickedPixel>,
        runner: &mut PassRunner<'_>,
    ) -> Result<(), DrawError> {
        let sketch = self.programs.sketch().clone();
        let pass = answers.pass;
        match &self.shown_value {
            Some(value) if value.is_cost => {
                let mut profile = Profile::default();
                profile.add_pass(runner, &mut self.programs, pass, ProfileSampling::Sparse)?;
                answers.profile = Some(profile);
            }
            Some(value) if value.may_repeat => {
                answers.most_hits = debug::most_hits(runner, &sketch, value)?
            }
            _ => {}
        }
        if let Some(picked) = pixel {
            let pixel = picked.in_picture(runner.size_of(&sketch.passes[pass]));
            answers.trace = Some(debug::trace(runner, &mut self.programs, pass, pixel)?);
        }
        Ok(())
    }
}
