//! Loading a sketch onto the GPU, and drawing its passes in order.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use firebox_core::sketch::{Pass, Sketch, Values};
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::{Diagnostic, Failure};

use super::buffer::Buffer;
use super::compile::{FrameShape, ProgramCache, ProgramSource};
use super::compiled_pass::CompiledPass;
use super::dependencies::{Dependencies, reads_time};
use super::error::DrawError;
use super::frame_inputs::FrameInputs;
use super::images::UploadedImages;
use super::pace::{FramePlan, Pace, PaceStep, Pacer, SharedCost, Unpaced};
use super::pass_run::{PassProgress, PassRun};
use super::textures::Textures;
use super::uniforms::UniformValues;
use super::warnings;
use crate::gpu::{Gpu, GpuError, Texture};

/// A `Player` is one sketch on the GPU: its programs, textures and buffers.
pub struct Player {
    sketch: Arc<Sketch>,
    pub programs: ProgramCache,
    /// There is one for each pass of the sketch.
    compiled: Vec<CompiledPass>,
    textures: Textures,
    /// This says whether every buffer holds a finished frame, which the next can build on.
    is_frame_complete: bool,
    /// This comes last, so that the context outlives all that was made in it.
    gpu: Rc<Gpu>,
}

/// `BufferContents` is all that a player has kept of earlier frames.
pub struct BufferContents {
    buffers: HashMap<String, Buffer>,
    is_frame_complete: bool,
}

/// `Progress` says how far a frame has been drawn.
#[derive(Default)]
pub struct Progress {
    /// The log times the frame from its first step until this is dropped.
    span: Option<tracing::Span>,
    is_begun: bool,
    pass: usize,
    within_pass: PassProgress,
}

impl Player {
    /// Compiles `sketch` for `values`, and uploads its images.
    pub fn new(
        gpu: Rc<Gpu>,
        sketch: Arc<Sketch>,
        values: &Values,
        precision: Precision,
    ) -> Result<Self, Failure> {
        let mut player = Self {
            sketch: sketch.clone(),
            programs: ProgramCache::new(precision),
            compiled: Vec::new(),
            textures: Textures::default(),
            is_frame_complete: false,
            gpu,
        };
        player.load(sketch, values)?;
        Ok(player)
    }

    /// Swaps in `sketch` if all of it builds. Buffers stay, and so do programs whose code is the same.
    pub fn load(&mut self, sketch: Arc<Sketch>, values: &Values) -> Result<(), Failure> {
        let in_sketch = |failure: Failure| failure.in_file(sketch.path());
        let compiled = sketch
            .passes
            .iter()
            .map(|pass| CompiledPass::build(&self.gpu, &mut self.programs, &sketch, pass, values))
            .collect::<Result<_, _>>()
            .map_err(in_sketch)?;
        let images =
            UploadedImages::new(&self.gpu, &sketch, &self.textures.images).map_err(in_sketch)?;

        self.compiled = compiled;
        self.programs.trim();
        self.textures.images = images;
        self.textures.keep_buffers_for(&sketch);
        self.sketch = sketch;
        Ok(())
    }

    /// Compiles a program for later, on this thread.
    pub fn compile(&mut self, source: &ProgramSource, frame: FrameShape) -> Result<(), Failure> {
        self.programs.compile(&self.gpu, source, frame)
    }

    /// Gives the sketch that last built.
    pub fn sketch(&self) -> &Arc<Sketch> {
        &self.sketch
    }

    /// Gives the context that the player draws in.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Says whether `values` take the branches that the programs were compiled for.
    pub fn is_valid_for(&self, values: &Values) -> bool {
        self.compiled
            .iter()
            .all(|compiled| compiled.is_valid_for(&self.sketch, values))
    }

    /// Finds what the picture depends on.
    pub fn dependencies(&self) -> Dependencies {
        Dependencies::of(&self.sketch, &self.compiled)
    }

    /// Gives the ways in which the sketch runs here other than as it was written.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let warnings = [
            warnings::buffer_fallback(&self.sketch, self.gpu.capabilities.buffer_format()),
            warnings::desktop_only(&self.sketch),
        ];
        warnings.into_iter().flatten().collect()
    }

    /// Brings sound and video to the moment of `inputs`.
    /// Drawing does that too, but then it counts as the shader's time.
    pub fn prepare_streams(&mut self, inputs: &FrameInputs) -> Result<(), Failure> {
        self.textures
            .streams
            .prepare(&self.gpu, &self.sketch, inputs)
    }

    /// Says whether some video's texture is not yet the frame that was last asked for.
    pub fn has_late_video(&self) -> bool {
        self.textures.streams.is_late()
    }

    /// Gives the warnings about sound and video that have stopped since this was last called.
    pub fn take_stream_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.textures.streams.warnings)
    }

    /// Makes the frame last drawn the one that the next builds on. False if it was never finished,
    /// in which case the next frame takes its place.
    pub fn advance(&mut self) -> bool {
        if !self.is_frame_complete {
            return false;
        }
        self.textures.buffers.values_mut().for_each(Buffer::advance);
        self.is_frame_complete = false;
        true
    }

    /// Gives a copy of the buffers, for a player of the same sketch in the same share group.
    pub fn copy_buffers(&self) -> Result<BufferContents, GpuError> {
        let mut buffers = HashMap::new();
        for (name, buffer) in &self.textures.buffers {
            buffers.insert(name.clone(), buffer.duplicate(&self.gpu)?);
        }
        // Another context sees the copies only once they are finished.
        self.gpu.finish();
        Ok(BufferContents {
            buffers,
            is_frame_complete: self.is_frame_complete,
        })
    }

    /// Goes on from another player's buffers.
    pub fn restore_buffers(&mut self, contents: BufferContents) {
        self.textures.buffers = contents.buffers;
        self.is_frame_complete = contents.is_frame_complete;
    }

    /// Empties the buffers.
    pub fn restart(&mut self) {
        self.textures.buffers.clear();
        self.is_frame_complete = false;
    }

    /// Draws the buffers, and then the image into `target` if there is one. `is_interrupted` is asked between
    /// slices. Without `advance` in between, a second call draws the same frame again from the same past.
    pub fn draw(
        &mut self,
        inputs: &FrameInputs,
        target: Option<&Texture>,
        pace: &mut dyn Pace,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<(), DrawError> {
        let mut progress = Progress::default();
        while !is_interrupted() {
            match self.draw_step(inputs, target, pace, &mut progress)? {
                PaceStep::Done => return Ok(()),
                PaceStep::Unfinished => {}
                PaceStep::TooSlow(_) => break,
            }
        }
        Err(DrawError::Interrupted)
    }

    /// Draws as `draw` does, with one draw call for each pass and no waiting.
    pub fn draw_unpaced(&mut self, inputs: &FrameInputs, target: &Texture) -> Result<(), Failure> {
        self.draw(inputs, Some(target), &mut Unpaced, &mut || false)
            .map_err(DrawError::into_failure)
    }

    /// Goes on with a frame until it is done or a slice has been waited for.
    /// Others may use the context between calls.
    pub fn draw_step(
        &mut self,
        inputs: &FrameInputs,
        target: Option<&Texture>,
        pace: &mut dyn Pace,
        progress: &mut Progress,
    ) -> Result<PaceStep, Failure> {
        let span = progress.span.get_or_insert_with(
            || tracing::debug_span!("frame", number = inputs.moment.frame, size = %inputs.size),
        );
        let _span = span.clone().entered();
        if !progress.is_begun {
            self.begin_frame(inputs)?;
            progress.is_begun = true;
        }
        let mut step = self.draw_buffers(inputs, pace, progress);
        if let (PaceStep::Done, Some(target)) = (step, target) {
            step = self.draw_pass(inputs, target, pace, progress);
        }
        self.gpu.check()?;
        Ok(step)
    }

    /// Draws `variant` as the pass of its name would be drawn in the frame that the buffers hold, and
    /// waits for it. No buffer changes.
    pub fn draw_variant(
        &mut self,
        variant: &Pass,
        inputs: &FrameInputs,
        target: &Texture,
        pacer: &mut Pacer,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<(), DrawError> {
        let programs = &mut self.programs;
        let compiled =
            CompiledPass::build(&self.gpu, programs, &self.sketch, variant, &inputs.values)?;
        let image = self.sketch.passes.len() - 1;
        let index = self.sketch.pass_index(&variant.name).unwrap_or(image);
        let run = PassRun {
            gpu: &self.gpu,
            compiled: &compiled,
            // Its uniforms choose how much work it does, so its last draw says nothing of this one.
            cost: &SharedCost::default(),
            values: UniformValues {
                pass: variant,
                ..self.uniform_values(index, inputs)
            },
            needs_clear: true,
        };
        pacer.start_frame(FramePlan::default());
        let mut progress = PassProgress::default();
        while run.draw(target, pacer, &mut progress) != PaceStep::Done {
            if is_interrupted() {
                return Err(DrawError::Interrupted);
            }
        }
        pacer.wait();
        Ok(self.gpu.check()?)
    }

    /// Gives what the buffer pass called `name` has drawn in this frame.
    pub fn buffer(&self, name: &str) -> Option<&Texture> {
        Some(&self.textures.buffers.get(name)?.current)
    }

    /// Says whether a frame with `inputs` would cost far more than the frames so far, going by a few patches
    /// of it. The patches overwrite parts of `target` and of this frame's buffers, so a whole frame must be
    /// drawn next.
    pub fn is_far_heavier(
        &mut self,
        inputs: &FrameInputs,
        target: &Texture,
        pacer: &mut Pacer,
    ) -> bool {
        self.is_frame_complete = false;
        let mut cost_check = pacer.cost_check();
        for (index, pass) in self.sketch.passes.iter().enumerate() {
            let compiled = &self.compiled[index];
            // Where the next frame writes no pixel, a patch would stay in the buffer for good.
            let patches_would_stay = compiled.may_skip_pixels && self.sketch.is_fed_back(index);
            if patches_would_stay || !reads_time(pass, compiled) {
                continue;
            }
            let buffer = self.textures.buffers.get(&pass.name);
            let texture = buffer.map_or(target, |buffer| &buffer.current);
            let mut progress = Progress {
                pass: index,
                ..Progress::default()
            };
            // A cost check is always done in one step.
            let _ = self.draw_pass(inputs, texture, &mut cost_check, &mut progress);
            if let Some(buffer) = self.textures.buffers.get_mut(&pass.name) {
                buffer.invalidate();
            }
        }
        cost_check.found_heavier
    }

    /// Compiles again if a parameter now takes another branch, and brings the textures up to date.
    fn begin_frame(&mut self, inputs: &FrameInputs) -> Result<(), Failure> {
        if !self.is_valid_for(&inputs.values) {
            self.load(self.sketch.clone(), &inputs.values)?;
        }
        self.textures
            .prepare_buffers(&self.gpu, &self.sketch, inputs)?;
        self.textures
            .prepare_keyboards(&self.gpu, &self.sketch, &inputs.keyboard)?;
        self.prepare_streams(inputs)?;
        self.is_frame_complete = false;
        Ok(())
    }

    /// Goes on with the passes before the last, which draws the image.
    /// Skips those whose inputs are unchanged.
    fn draw_buffers(
        &mut self,
        inputs: &FrameInputs,
        pace: &mut dyn Pace,
        progress: &mut Progress,
    ) -> PaceStep {
        while progress.pass < self.sketch.passes.len() - 1 {
            let name = &self.sketch.passes[progress.pass].name;
            let values = self.uniform_values(progress.pass, inputs);
            let fingerprint = values.fingerprint(&self.compiled[progress.pass]);
            let buffer = &self.textures.buffers[name];
            let is_up_to_date = fingerprint.is_some() && buffer.fingerprint == fingerprint;
            if !is_up_to_date {
                let step = self.draw_pass(inputs, &buffer.current, pace, progress);
                let buffer = self.textures.buffers.get_mut(name);
                let buffer = buffer.expect("every buffer has been prepared");
                if step != PaceStep::Done {
                    buffer.invalidate();
                    return step;
                }
                buffer.mark_drawn(fingerprint);
            }
            progress.pass += 1;
        }
        self.is_frame_complete = true;
        PaceStep::Done
    }

    /// Goes on with the pass that `progress` is at.
    fn draw_pass(
        &self,
        inputs: &FrameInputs,
        target: &Texture,
        pace: &mut dyn Pace,
        progress: &mut Progress,
    ) -> PaceStep {
        let compiled = &self.compiled[progress.pass];
        let run = PassRun {
            gpu: &self.gpu,
            compiled,
            cost: compiled.cost(),
            values: self.uniform_values(progress.pass, inputs),
            // A buffer that is fed back keeps the pixels that its pass does not write.
            needs_clear: compiled.may_skip_pixels && !self.sketch.is_fed_back(progress.pass),
        };
        run.draw(target, pace, &mut progress.within_pass)
    }

    fn uniform_values<'a>(
        &'a self,
        pass_index: usize,
        inputs: &'a FrameInputs,
    ) -> UniformValues<'a> {
        UniformValues {
            sketch: &self.sketch,
            pass: &self.sketch.passes[pass_index],
            pass_index,
            inputs,
            textures: &self.textures,
        }
    }
}
