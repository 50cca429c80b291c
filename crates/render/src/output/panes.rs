//! Draws every pane of a render as one picture.

use std::rc::Rc;

use firebox_core::sketch::TunedSketch;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::frame_renderer::{FrameRenderer, RenderSettings};
use super::picture::{Component, Picture};
use super::sheet::Sheet;
use crate::debug::format;
use crate::gpu::Gpu;
use crate::player::{DrawError, Timeline};

/// A `PanesRenderer` has a renderer for each pane of a render.
pub struct PanesRenderer {
    renderers: Vec<FrameRenderer>,
}

impl PanesRenderer {
    /// Compiles every pane.
    pub fn new(
        gpu: &Rc<Gpu>,
        panes: &[TunedSketch],
        settings: RenderSettings,
    ) -> Result<Self, Failure> {
        let mut renderers = Vec::new();
        for TunedSketch { sketch, values, .. } in panes {
            let renderer =
                FrameRenderer::new(gpu.clone(), sketch.clone(), values.clone(), settings)?;
            renderers.push(renderer);
        }
        Ok(Self { renderers })
    }

    /// Gives the notes of all the panes, each once.
    pub fn notes(&self) -> Vec<Diagnostic> {
        let mut notes = Vec::new();
        for note in self.renderers.iter().flat_map(FrameRenderer::notes) {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        notes
    }

    /// Gives a warning for each pane that was black in every frame.
    pub fn black_warnings(&mut self, is_interrupted: &mut dyn FnMut() -> bool) -> Vec<Diagnostic> {
        self.renderers
            .iter_mut()
            .filter_map(|renderer| renderer.black_warning(is_interrupted))
            .collect()
    }

    /// Gives a note of the last frame's range for each pane that shows a value with an automatic one.
    pub fn range_notes(&self, panes: &[TunedSketch]) -> Vec<Diagnostic> {
        let note = |(renderer, pane): (&FrameRenderer, &TunedSketch)| {
            let range = renderer.shown_range()?;
            let [low, high] = range.map(|end| format::number(end.into()));
            let message = format!("the range of `{}` is {low}..{high}", pane.label);
            Some(Diagnostic::note(Code::ShownRange, message))
        };
        self.renderers.iter().zip(panes).filter_map(note).collect()
    }

    /// Draws one frame of every pane onto `sheet`. Without one, it gives the first pane's picture.
    pub fn render<T: Component>(
        &mut self,
        sheet: Option<&Sheet<T>>,
        timeline: Timeline,
        offset: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Picture<T>, DrawError> {
        let mut pictures = Vec::new();
        for renderer in &mut self.renderers {
            pictures.push(renderer.render(timeline, offset, is_interrupted)?);
        }
        match sheet {
            Some(sheet) => Ok(sheet.compose(&pictures)?),
            None => Ok(pictures.remove(0)),
        }
    }
}
