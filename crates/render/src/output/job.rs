//! A whole render: every frame of every pane, on its way to one destination.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use firebox_core::geometry::Size;
use firebox_core::sketch::TunedSketch;
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_os::console::report;

use super::destination::{Destination, FileType};
use super::error::OutputError;
use super::frame_renderer::RenderSettings;
use super::panes::PanesRenderer;
use super::picture::{Component, Picture, tiled_size};
use super::sheet::Sheet;
use super::sink::Sink;
use super::{open, soundtrack};
use crate::debug::Style;
use crate::gpu::Gpu;
use crate::player::{DrawError, Timeline};

/// A `RenderJob` says which frames to draw, how, and where to write them.
pub struct RenderJob {
    pub settings: RenderSettings,
    pub timeline: Timeline,
    /// This is counted from the start of the timeline.
    pub first_frame: i64,
    pub frames: i64,
    /// This says whether to cross-fade so that the last frame runs into the first.
    pub loops: bool,
    /// This is how the panes that show a value are to store it.
    pub value_style: Style,
    /// This holds the columns and rows of a flipbook.
    pub flipbook: Option<Size>,
    pub destination: Destination,
    /// This says whether a video is to be without sound.
    pub is_muted: bool,
}

impl RenderJob {
    /// Makes the job of one picture, at `time`.
    pub fn still(settings: RenderSettings, time: f64, destination: Destination) -> Self {
        Self {
            settings,
            timeline: Timeline::at(time),
            first_frame: 0,
            frames: 1,
            loops: false,
            value_style: Style::default(),
            flipbook: None,
            is_muted: false,
            destination,
        }
    }

    /// Draws and writes every frame, calling `on_frame` after each. Writes nothing more once interrupted.
    pub fn run(
        &self,
        gpu: &Rc<Gpu>,
        panes: &[TunedSketch],
        refuse_overwrite: &dyn Fn(&Path) -> Result<(), OutputError>,
        is_interrupted: &mut dyn FnMut() -> bool,
        on_frame: &dyn Fn(),
    ) -> Result<(), DrawError> {
        let frames = self.first_frame..self.first_frame + self.frames;
        for path in self.destination.paths(frames) {
            refuse_overwrite(&path)?;
        }
        let file_type = self.destination.file_type;
        if file_type == FileType::Wav {
            return self.write_sound(gpu, panes, is_interrupted);
        }
        if file_type == FileType::Exr {
            let open_sink = |_: &mut dyn FnMut() -> bool| Ok(open::float_sink(self));
            return self.write_frames(gpu, panes, is_interrupted, on_frame, open_sink);
        }
        let carries_sound = matches!(file_type, FileType::Mp4 | FileType::Webm) && !self.is_muted;
        let is_heard = |pane: &&TunedSketch| carries_sound && pane.sketch.is_audible();
        let open_sink = |is_interrupted: &mut dyn FnMut() -> bool| {
            let write = |pane| soundtrack::write(self, gpu, pane, is_interrupted);
            let sound = panes.iter().find(is_heard).map(write).transpose()?;
            Ok(open::byte_sink(self, sound)?)
        };
        self.write_frames(gpu, panes, is_interrupted, on_frame, open_sink)
    }

    /// Gives the stretch of time that the frames cover.
    pub(super) fn seconds(&self) -> Range<f64> {
        let time_of = |frame: i64| self.timeline.start + frame as f64 / self.timeline.fps;
        time_of(self.first_frame)..time_of(self.first_frame + self.frames)
    }

    /// Of several panes, the first that has a sound is heard.
    fn write_sound(
        &self,
        gpu: &Rc<Gpu>,
        panes: &[TunedSketch],
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<(), DrawError> {
        if let Some(Err(failure)) = panes.iter().find_map(|pane| pane.sketch.sound.clone()) {
            return Err(failure.into());
        }
        let Some(pane) = panes.iter().find(|pane| pane.sketch.is_audible()) else {
            report(&panes[0].sketch.notes);
            let error = Diagnostic::error(Code::Usage, "there is no sound to write")
                .hint("give the shader a `vec2 mainSound(int samp, float time)`, or a sound file to listen to");
            return Err(error.in_file(panes[0].sketch.path()).into());
        };
        report(&pane.sketch.notes_with(&pane.values));
        Ok(soundtrack::write(self, gpu, pane, is_interrupted)?.commit()?)
    }

    /// The sink is opened only once every shader has compiled, so that a broken one makes no folder.
    fn write_frames<T: Component>(
        &self,
        gpu: &Rc<Gpu>,
        panes: &[TunedSketch],
        is_interrupted: &mut dyn FnMut() -> bool,
        on_frame: &dyn Fn(),
        open_sink: impl FnOnce(&mut dyn FnMut() -> bool) -> Result<Box<dyn Sink<T>>, DrawError>,
    ) -> Result<(), DrawError> {
        // A lone pane has no sheet, and so no label.
        let sheet = (panes.len() != 1).then(|| Sheet::new(panes, self.settings.size));
        let sheet = sheet.transpose()?;
        let mut renderer = PanesRenderer::new(gpu, panes, self.settings)?;
        report(&renderer.notes());
        // Feedback cannot jump between two times, and a stream does so slowly.
        // So the frames past the end get a renderer of their own.
        let runs_in_order = |pane: &TunedSketch| {
            pane.sketch.has_feedback() || pane.sketch.streams().next().is_some()
        };
        let mut overrun_renderer = None;
        if self.loops && panes.iter().any(runs_in_order) {
            overrun_renderer = Some(PanesRenderer::new(gpu, panes, self.settings)?);
        }
        let mut sink = open_sink(is_interrupted)?;
        let mut flipbook: Option<Picture<T>> = None;

        for index in 0..self.frames {
            let offset = self.first_frame + index;
            let mut frame =
                renderer.render(sheet.as_ref(), self.timeline, offset, is_interrupted)?;
            // A loop opens on what would follow its last frame, and fades to its own time by half way.
            let overrun_share = 1.0 - index as f32 / (self.frames as f32 / 2.0);
            if self.loops && overrun_share > 0.0 {
                let renderer = overrun_renderer.as_mut().unwrap_or(&mut renderer);
                let later = offset + self.frames;
                let overrun =
                    renderer.render(sheet.as_ref(), self.timeline, later, is_interrupted)?;
                frame.mix(&overrun, overrun_share);
            }
            match self.flipbook {
                Some(cells) => self.add_cell(&mut flipbook, cells, index as u32, &frame)?,
                None => sink.write(offset, frame)?,
            }
            on_frame();
        }
        if let Some(flipbook) = flipbook {
            sink.write(self.first_frame, flipbook)?;
        }
        sink.finish()?;
        report(&renderer.range_notes(panes));
        report(&renderer.black_warnings(is_interrupted));
        Ok(())
    }

    /// The first frame makes the flipbook.
    /// Cells run left to right, then top to bottom, as game engines read them.
    fn add_cell<T: Component>(
        &self,
        flipbook: &mut Option<Picture<T>>,
        cells: Size,
        index: u32,
        frame: &Picture<T>,
    ) -> Result<(), OutputError> {
        let Size { width, height } = frame.size;
        let flipbook = match flipbook {
            Some(flipbook) => flipbook,
            None => {
                let size = tiled_size(frame.size, cells);
                let alpha = if self.settings.keeps_alpha { 0.0 } else { 1.0 };
                flipbook.insert(Picture::filled(size, [0.0, 0.0, 0.0, alpha])?)
            }
        };
        let column = index % cells.width;
        let row = index / cells.width;
        flipbook.paste(frame, column * width, row * height);
        Ok(())
    }
}
