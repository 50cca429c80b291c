//! A whole render: every frame of every pane, on its way to one destination.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use super::inputs::Inputs;
use super::picture::Level;
use super::sheet::Sheet;
use super::sink::{self, Sink};
use super::{Destination, FrameRenderer, Medium, Picture, RenderSettings};
use crate::base::diagnostic::{Failure, report};
use crate::base::geometry::Size;
use crate::gpu::Gpu;
use crate::player::Timeline;
use crate::sketch::{Sketch, Values};

/// One pane.
pub struct TunedSketch {
    pub label: String,
    pub sketch: Arc<Sketch>,
    pub values: Values,
}

pub struct RenderJob {
    pub lens: RenderSettings,
    pub timeline: Timeline,
    pub first_frame: i64,
    pub frames: i64,
    pub loops: bool,
    /// Columns and rows of a flipbook.
    pub flipbook: Option<Size>,
    pub destination: Destination,
}

impl RenderJob {
    /// Draws and writes every frame, calling `on_frame` after each. Writes nothing more once interrupted.
    pub fn shoot(
        &self,
        gpu: &Rc<Gpu>,
        subjects: &[TunedSketch],
        inputs: &Inputs,
        is_interrupted: &mut dyn FnMut() -> bool,
        on_frame: &dyn Fn(),
    ) -> Result<ControlFlow<()>, Failure> {
        let numbers = self.first_frame..self.first_frame + self.frames;
        self.destination
            .paths(numbers)
            .try_for_each(|path| inputs.spare(&path))?;
        match self.destination.medium {
            Medium::Exr => self.run(gpu, subjects, is_interrupted, on_frame, || {
                Ok(sink::of_floats(&self.destination, self.lens.keeps_alpha))
            }),
            _ => self.run(gpu, subjects, is_interrupted, on_frame, || {
                sink::of_bytes(&self.destination, self.lens.keeps_alpha, self.timeline.fps)
            }),
        }
    }

    fn run<T: Level>(
        &self,
        gpu: &Rc<Gpu>,
        subjects: &[TunedSketch],
        is_interrupted: &mut dyn FnMut() -> bool,
        on_frame: &dyn Fn(),
        open: impl FnOnce() -> Result<Box<dyn Sink<T>>, super::OutputError>,
    ) -> Result<ControlFlow<()>, Failure> {
        let mut crew = Crew::new(gpu, subjects, self.lens)?;
        let mut notes: Vec<_> = Vec::new();
        for note in crew.cameras.iter().flat_map(FrameRenderer::notes) {
            notes.extend((!notes.contains(&note)).then_some(note));
        }
        report(&notes);
        // A sketch with buffers cannot jump between two times, so the far end of a loop gets its own.
        let mut ahead = (self.loops
            && subjects.iter().any(|subject| subject.sketch.has_feedback()))
        .then(|| Crew::new(gpu, subjects, self.lens))
        .transpose()?;
        let mut sink = open()?;
        let mut flipbook: Option<Picture<T>> = None;

        for index in 0..self.frames {
            let offset = self.first_frame + index;
            let Some(mut frame) = crew.shoot(self.timeline, offset, is_interrupted)? else {
                return Ok(ControlFlow::Break(()));
            };
            // The clip opens on what follows its last frame, and fades to its own time by half way.
            let share = 1.0 - index as f32 / (self.frames as f32 / 2.0);
            if self.loops && share > 0.0 {
                let later = ahead.as_mut().unwrap_or(&mut crew).shoot(
                    self.timeline,
                    offset + self.frames,
                    is_interrupted,
                )?;
                let Some(later) = later else {
                    return Ok(ControlFlow::Break(()));
                };
                frame.fade(&later, share);
            }
            match self.flipbook {
                Some(cells) => self.add_cell(&mut flipbook, cells, index as u32, &frame)?,
                None => sink.take(offset, frame)?,
            }
            on_frame();
        }
        flipbook.map_or(Ok(()), |flipbook| sink.take(self.first_frame, flipbook))?;
        sink.finish()?;
        report(
            &crew
                .cameras
                .iter_mut()
                .filter_map(|camera| camera.blackness(is_interrupted))
                .collect::<Vec<_>>(),
        );
        Ok(ControlFlow::Continue(()))
    }

    /// Cells run left to right, then top to bottom, as game engines read them.
    fn add_cell<T: Level>(
        &self,
        flipbook: &mut Option<Picture<T>>,
        cells: Size,
        index: u32,
        frame: &Picture<T>,
    ) -> Result<(), Failure> {
        let Size { width, height } = frame.size;
        let unused = [0.0, 0.0, 0.0, if self.lens.keeps_alpha { 0.0 } else { 1.0 }];
        let flipbook = match flipbook {
            Some(flipbook) => flipbook,
            None => flipbook.insert(Picture::filled(
                Size::new(
                    width.saturating_mul(cells.width),
                    height.saturating_mul(cells.height),
                ),
                unused,
            )?),
        };
        flipbook.paste(
            frame,
            index % cells.width * width,
            index / cells.width * height,
        );
        Ok(())
    }
}

/// A camera for each pane.
struct Crew<T> {
    cameras: Vec<FrameRenderer>,
    sheet: Option<Sheet<T>>,
}

impl<T: Level> Crew<T> {
    fn new(gpu: &Rc<Gpu>, subjects: &[TunedSketch], lens: RenderSettings) -> Result<Self, Failure> {
        let labels: Vec<&str> = subjects
            .iter()
            .map(|subject| subject.label.as_str())
            .collect();
        let sheet = (labels.len() > 1)
            .then(|| Sheet::new(&labels, lens.size))
            .transpose()?;
        let camera = |subject: &TunedSketch| {
            FrameRenderer::new(
                gpu.clone(),
                subject.sketch.clone(),
                subject.values.clone(),
                lens,
            )
        };
        Ok(Self {
            cameras: subjects.iter().map(camera).collect::<Result<_, _>>()?,
            sheet,
        })
    }

    fn shoot(
        &mut self,
        timeline: Timeline,
        offset: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Picture<T>>, Failure> {
        let panes = self
            .cameras
            .iter_mut()
            .map(|camera| camera.shoot(timeline, offset, is_interrupted));
        let Some(mut panes) = panes.collect::<Result<Option<Vec<_>>, _>>()? else {
            return Ok(None);
        };
        Ok(match &self.sheet {
            Some(sheet) => Some(sheet.compose(&panes)?),
            None => panes.pop(),
        })
    }
}
