//! One running sketch: its programs, textures and buffers. Draws a frame into a texture.
//!
//! The window, the terminal and every file go through this, so what is seen is what is written.

mod buffer;
mod clock;
pub mod health;
mod input;
mod pace;
mod scene;
mod stage;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

pub use clock::{Clock, Moment, Timeline};
pub use input::{Keyboard, Mouse};
pub use pace::{FramePlan, Pace, Pacer, Step};
pub use scene::FrameInputs;

use self::buffer::Buffer;
use self::pace::{AtOnce, PassDraw, Slicing};
use self::stage::{Compiler, Stage};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::geometry::Size;
use crate::glsl::Shape;
use crate::gpu::{Geometry, Gpu, GpuError, Surface, Texture, TextureFormat};
use crate::sketch::{
    Channel, Feed, FeedSource, Image, Input, Output, Pass, Sketch, TextureKind, Values,
};
use crate::translate::Precision;

pub struct Player {
    sketch: Arc<Sketch>,
    compiler: Compiler,
    /// One for each pass.
    stages: Vec<Stage>,
    /// By the name of the pass that draws it.
    buffers: HashMap<String, Buffer>,
    images: Vec<Upload>,
    /// By the number of rows, with the keys that it shows.
    keyboards: HashMap<u32, (Keyboard, Texture)>,
    /// Whether every buffer holds a whole frame, which the next can build on.
    is_whole: bool,
    /// Last, so that the context outlives all that was made in it.
    gpu: Rc<Gpu>,
}

/// All that a player has kept of earlier frames.
pub struct BufferContents {
    buffers: HashMap<String, Buffer>,
    is_whole: bool,
}

/// How far a frame has been drawn.
#[derive(Default)]
pub struct Progress {
    is_begun: bool,
    pass: usize,
    face: u32,
    slicing: Option<Slicing>,
}

#[derive(Clone)]
struct Upload {
    image: Arc<Image>,
    texture: Rc<Texture>,
    has_mipmaps: bool,
}

/// What a sketch's picture depends on, going by the uniforms that its programs really use.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dependencies {
    pub time: bool,
    pub mouse: bool,
    pub keyboard: bool,
    /// Earlier frames.
    pub memory: bool,
}

impl Dependencies {
    /// Whether the picture changes with nothing touched.
    pub fn moves(self) -> bool {
        self.time || self.memory
    }
}

impl Player {
    pub fn new(
        gpu: Rc<Gpu>,
        sketch: Arc<Sketch>,
        values: &Values,
        precision: Precision,
    ) -> Result<Self, Failure> {
        let (buffers, keyboards) = Default::default();
        let mut player = Self {
            sketch: sketch.clone(),
            compiler: Compiler::new(precision),
            stages: Vec::new(),
            buffers,
            images: Vec::new(),
            keyboards,
            is_whole: false,
            gpu,
        };
        player.load(sketch, values).map(|()| player)
    }

    /// Swaps in `sketch` if all of it builds. Buffers stay, and so do programs whose code is the same.
    pub fn load(&mut self, sketch: Arc<Sketch>, values: &Values) -> Result<(), Failure> {
        self.compiler.trim();
        let build =
            |pass: &Pass| Stage::build(&self.gpu, &mut self.compiler, &sketch, pass, values);
        let built = sketch
            .passes
            .iter()
            .map(build)
            .collect::<Result<_, _>>()
            .and_then(|stages| Ok((stages, self.upload(&sketch)?)));
        (self.stages, self.images) = built.map_err(|failure| failure.in_file(sketch.path()))?;

        self.buffers.retain(|name, buffer| {
            sketch
                .passes
                .iter()
                .any(|pass| pass.name == *name && buffer.suits(pass.output))
        });
        self.buffers.values_mut().for_each(Buffer::forget_inputs);
        self.sketch = sketch;
        Ok(())
    }

    fn upload(&self, sketch: &Sketch) -> Result<Vec<Upload>, Failure> {
        let mut uploads: Vec<Upload> = Vec::new();
        for channel in sketch.channels() {
            let Input::Image(image) = &channel.input else {
                continue;
            };
            let is_same = |upload: &Upload| Arc::ptr_eq(&upload.image, image);
            if !uploads.iter().any(is_same) {
                let fresh = || {
                    let fault = |error| {
                        Diagnostic::error(format!(
                            "cannot use the texture of `{}`: {error}",
                            channel.name
                        ))
                    };
                    Ok::<_, Failure>(Upload {
                        image: image.clone(),
                        texture: Rc::new(self.gpu.upload(image).map_err(fault)?),
                        has_mipmaps: false,
                    })
                };
                uploads.push(
                    self.images
                        .iter()
                        .find(|upload| is_same(upload))
                        .cloned()
                        .map_or_else(fresh, Ok)?,
                );
            }
            for upload in uploads.iter_mut().filter(|upload| {
                is_same(upload) && channel.sampling.mipmaps.is_some() && !upload.has_mipmaps
            }) {
                upload.texture.make_mipmaps();
                upload.has_mipmaps = true;
            }
        }
        Ok(uploads)
    }

    pub fn sketch(&self) -> &Arc<Sketch> {
        &self.sketch
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    pub fn dependencies(&self) -> Dependencies {
        let mut dependencies = Dependencies {
            memory: self.sketch.has_feedback(),
            ..Dependencies::default()
        };
        for (pass, stage) in self.sketch.passes.iter().zip(&self.stages) {
            for (feed, _) in stage.feeds(pass) {
                dependencies.time |= moves(feed);
                dependencies.mouse |=
                    matches!(feed.source, FeedSource::Builtin(builtin) if builtin.follows_mouse());
            }
            dependencies.keyboard |= stage
                .channels(pass)
                .any(|(channel, _)| matches!(channel.input, Input::Keyboard { .. }));
        }
        dependencies
    }

    /// What this device makes the sketch do without.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let format = self.gpu.abilities.buffer_format();
        let falls_back = format != TextureFormat::Float
            && self
                .sketch
                .passes
                .iter()
                .any(|pass| matches!(pass.output, Output::FloatBuffer(_)));
        let depth = if format == TextureFormat::Half {
            "16-bit floats"
        } else {
            "8 bits, from 0 to 1"
        };
        let fallback = Diagnostic::warning(format!(
            "this device cannot draw to and filter RGBA32F, so buffers fall back to {depth}"
        ));
        let as_desktop = self
            .sketch
            .passes
            .iter()
            .filter_map(|pass| pass.es_failure.as_ref()?.0.first())
            .map(|refusal| Diagnostic {
                place: refusal.place.clone(),
                ..Diagnostic::note(format!(
                    "this runs as desktop GLSL; a browser would refuse it: {}",
                    refusal.message
                ))
            });
        falls_back
            .then(|| fallback.in_file(self.sketch.path()))
            .into_iter()
            .chain(as_desktop.take(1))
            .collect()
    }

    /// Makes the frame last drawn the one that the next builds on. False if it was never finished,
    /// in which case the next frame takes its place.
    pub fn advance(&mut self) -> bool {
        if self.is_whole {
            self.buffers.values_mut().for_each(Buffer::advance);
        }
        std::mem::take(&mut self.is_whole)
    }

    /// A copy of the buffers, for a player of the same sketch in the same share group.
    pub fn memory(&self) -> Result<BufferContents, GpuError> {
        let buffers = self
            .buffers
            .iter()
            .map(|(name, buffer)| Ok((name.clone(), buffer.duplicate(&self.gpu)?)))
            .collect::<Result<_, GpuError>>()?;
        self.gpu.finish();
        Ok(BufferContents {
            buffers,
            is_whole: self.is_whole,
        })
    }

    pub fn recall(&mut self, memory: BufferContents) {
        (self.buffers, self.is_whole) = (memory.buffers, memory.is_whole);
    }

    /// Empties the buffers.
    pub fn restart(&mut self) {
        self.buffers.clear();
        self.is_whole = false;
    }

    /// Draws the buffers, and then the image into `target` if there is one, unless interrupted between
    /// two slices. Without `advance` in between, a second call draws the same frame again from the same past.
    pub fn draw(
        &mut self,
        scene: &FrameInputs,
        target: Option<&Texture>,
        pace: &mut dyn Pace,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<ControlFlow<()>, Failure> {
        let mut progress = Progress::default();
        while !is_interrupted() {
            match self.draw_some(scene, target, pace, &mut progress)? {
                Step::Done => return Ok(ControlFlow::Continue(())),
                Step::Unfinished => {}
                Step::TooSlow(_) => break,
            }
        }
        Ok(ControlFlow::Break(()))
    }

    /// As `draw`, with one draw for each pass and no waiting.
    pub fn draw_at_once(&mut self, scene: &FrameInputs, target: &Texture) -> Result<(), Failure> {
        self.draw(scene, Some(target), &mut AtOnce, &mut || false)
            .map(drop)
    }

    /// Goes on with a frame until it is done or a slice has been waited for. Others may use the context between calls.
    pub fn draw_some(
        &mut self,
        scene: &FrameInputs,
        target: Option<&Texture>,
        pace: &mut dyn Pace,
        progress: &mut Progress,
    ) -> Result<Step, Failure> {
        if !progress.is_begun {
            self.begin(scene)?;
            progress.is_begun = true;
        }
        let mut step = self.draw_buffers(scene, pace, progress);
        if let (Step::Done, Some(target)) = (step, target) {
            step = self.run(scene, target, pace, progress);
        }
        self.gpu.check()?;
        Ok(step)
    }

    /// Whether samples of `scene` cost far more than the frames so far. They spoil `target` and the
    /// buffers of this frame, which must be drawn next.
    pub fn is_far_heavier(
        &mut self,
        scene: &FrameInputs,
        target: &Texture,
        pacer: &mut Pacer,
    ) -> bool {
        self.is_whole = false;
        let mut sampler = pacer.sampler();
        for (index, (pass, stage)) in self.sketch.passes.iter().zip(&self.stages).enumerate() {
            // A pixel that the frame discards would keep the sample.
            let keeps_pixels = stage.leaves_gaps && self.sketch.is_fed_back(index);
            if keeps_pixels || !stage.feeds(pass).any(|(feed, _)| moves(feed)) {
                continue;
            }
            let texture = self
                .buffers
                .get(&pass.name)
                .map_or(target, |buffer| &buffer.current);
            let _ = self.run(
                scene,
                texture,
                &mut sampler,
                &mut Progress {
                    pass: index,
                    ..Progress::default()
                },
            );
            if let Some(buffer) = self.buffers.get_mut(&pass.name) {
                buffer.forget_inputs();
            }
        }
        sampler.found_heavier
    }

    fn begin(&mut self, scene: &FrameInputs) -> Result<(), Failure> {
        let sketch = self.sketch.clone();
        if !self
            .stages
            .iter()
            .all(|stage| stage.suits(&sketch, &scene.values))
        {
            self.load(sketch.clone(), &scene.values)?;
        }
        self.prepare(&sketch, scene)?;
        self.is_whole = false;
        Ok(())
    }

    fn draw_buffers(
        &mut self,
        scene: &FrameInputs,
        pace: &mut dyn Pace,
        progress: &mut Progress,
    ) -> Step {
        let sketch = self.sketch.clone();
        while progress.pass < sketch.passes.len() - 1 {
            let name = &sketch.passes[progress.pass].name;
            let inputs = (!sketch.is_fed_back(progress.pass))
                .then(|| self.fingerprint(progress.pass, scene))
                .flatten();
            let buffer = &self.buffers[name];
            if inputs.is_none() || buffer.inputs != inputs {
                let step = self.run(scene, &buffer.current, pace, progress);
                let buffer = self
                    .buffers
                    .get_mut(name)
                    .expect("every buffer pass has been prepared");
                if step != Step::Done {
                    buffer.forget_inputs();
                    return step;
                }
                buffer.redrawn(inputs);
            }
            progress.pass += 1;
        }
        self.is_whole = true;
        Step::Done
    }

    /// Brings the buffers to their sizes, and the keyboard's textures up to date.
    fn prepare(&mut self, sketch: &Sketch, scene: &FrameInputs) -> Result<(), GpuError> {
        for (index, pass) in sketch
            .passes
            .iter()
            .enumerate()
            .filter(|(_, pass)| pass.output != Output::Image)
        {
            let size = pass.output.size(scene.size);
            if !self.buffers.contains_key(&pass.name) {
                self.buffers.insert(
                    pass.name.clone(),
                    Buffer::new(&self.gpu, pass.output, size)?,
                );
            }
            let reads_mipmaps = |channel: &Channel| {
                channel.sampling.mipmaps.is_some()
                    && matches!(&channel.input, Input::Pass(name) if *name == pass.name)
            };
            if let Some(buffer) = self.buffers.get_mut(&pass.name) {
                buffer.fit(
                    &self.gpu,
                    size,
                    sketch.is_fed_back(index),
                    sketch.channels().any(reads_mipmaps),
                )?;
            }
        }
        for channel in sketch.channels() {
            if let Input::Keyboard { rows } = channel.input
                && self
                    .keyboards
                    .get(&rows)
                    .is_none_or(|(shown, _)| *shown != scene.keyboard)
            {
                self.keyboards.insert(
                    rows,
                    (
                        scene.keyboard.clone(),
                        self.gpu.upload(&scene.keyboard.image(rows))?,
                    ),
                );
            }
        }
        Ok(())
    }

    /// The texture that pass `reader` finds in `channel`.
    fn texture(&self, reader: usize, channel: &Channel) -> Option<&Texture> {
        match &channel.input {
            Input::Image(image) => self
                .images
                .iter()
                .find(|upload| Arc::ptr_eq(&upload.image, image))
                .map(|upload| &*upload.texture),
            Input::Keyboard { rows } => self.keyboards.get(rows).map(|(_, texture)| texture),
            Input::Pass(name) if self.sketch.pass_index(name)? < reader => {
                Some(&self.buffers.get(name)?.current)
            }
            Input::Pass(name) => self.buffers.get(name)?.previous.as_ref(),
        }
    }

    fn numbers(&self, index: usize, feed: &Feed, scene: &FrameInputs, face: u32) -> Vec<f64> {
        let pass = &self.sketch.passes[index];
        let elements: Vec<[f64; 4]> = match &feed.source {
            FeedSource::Parameter(name) => {
                return self
                    .sketch
                    .parameter(name)
                    .map(|parameter| parameter.value(&scene.values).clone())
                    .unwrap_or_default();
            }
            FeedSource::Builtin(builtin) => {
                vec![scene.builtin(*builtin, pass.output, face); feed.shape.length.unwrap_or(1)]
            }
            FeedSource::Sizes(names) => {
                let texture = |name: &String| {
                    self.texture(
                        index,
                        pass.channels.iter().find(|channel| channel.name == *name)?,
                    )
                };
                let extent = |texture: &Texture| {
                    let Size { width, height } = texture.size;
                    [
                        width,
                        height,
                        if texture.kind == TextureKind::Cube {
                            1
                        } else {
                            texture.layers
                        },
                        0,
                    ]
                    .map(f64::from)
                };
                names
                    .iter()
                    .map(|name| texture(name).map(extent).unwrap_or_default())
                    .collect()
            }
        };
        elements
            .iter()
            .flat_map(|element| &element[..feed.shape.rows])
            .copied()
            .collect()
    }

    /// Numbers that are equal for two draws of a pass only if the results would be.
    fn fingerprint(&self, index: usize, scene: &FrameInputs) -> Option<Vec<f64>> {
        let (pass, stage) = (&self.sketch.passes[index], &self.stages[index]);
        let mut numbers: Vec<f64> = stage
            .feeds(pass)
            .flat_map(|(feed, _)| self.numbers(index, feed, scene, 0))
            .collect();
        for (channel, _) in stage.channels(pass) {
            match &channel.input {
                Input::Image(_) => {}
                Input::Pass(name) => numbers.push(self.buffers.get(name)?.revision as f64),
                Input::Keyboard { .. } => return None,
            }
        }
        Some(numbers)
    }

    /// Goes on with the pass that `progress` is at.
    fn run(
        &self,
        scene: &FrameInputs,
        target: &Texture,
        pace: &mut dyn Pace,
        progress: &mut Progress,
    ) -> Step {
        let index = progress.pass;
        let (gpu, pass, stage) = (&*self.gpu, &self.sketch.passes[index], &self.stages[index]);
        let program = stage.program();
        program.activate();
        for ((channel, uniform), unit) in stage.channels(pass).zip(1..) {
            if let Some(texture) = self.texture(index, channel) {
                gpu.sample(unit, texture, channel.sampling);
                program.set(uniform, Shape::INT, &[f64::from(unit)]);
            }
        }
        let geometry = if pass.vertex.is_some() {
            Geometry::Quad
        } else {
            Geometry::Cover
        };
        let draw = PassDraw {
            size: target.size,
            cost: stage.cost(),
            draw: &|part| gpu.draw(geometry, part),
        };
        while progress.face < target.layers {
            for (feed, uniform) in stage.feeds(pass) {
                program.set(
                    uniform,
                    feed.shape,
                    &self.numbers(index, feed, scene, progress.face),
                );
            }
            gpu.aim(Surface::Texture(target, progress.face), target.size.into());
            if progress.slicing.is_none() && stage.leaves_gaps && !self.sketch.is_fed_back(index) {
                gpu.clear([0.0; 4]);
            }
            let step = pace.pass(draw, &mut progress.slicing);
            if step != Step::Done {
                return step;
            }
            progress.face += 1;
            progress.slicing = None;
        }
        progress.face = 0;
        Step::Done
    }
}

fn moves(feed: &Feed) -> bool {
    matches!(feed.source, FeedSource::Builtin(builtin) if builtin.moves())
}

#[cfg(test)]
mod tests;
