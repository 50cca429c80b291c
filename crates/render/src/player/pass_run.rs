//! One pass on its way through one frame: its textures, its uniforms and its draws.

use firebox_core::geometry::Rect;
use firebox_glsl::Shape;

use super::compiled_pass::CompiledPass;
use super::pace::{Pace, PaceStep, PassDraw, SharedCost, Slicing};
use super::uniforms::UniformValues;
use crate::gpu::{Geometry, Gpu, RenderTarget, Texture};

/// A `PassRun` holds all that it takes to draw one pass of one frame.
pub struct PassRun<'a> {
    pub gpu: &'a Gpu,
    pub compiled: &'a CompiledPass,
    pub cost: &'a SharedCost,
    pub values: UniformValues<'a>,
    pub needs_clear: bool,
}

/// A `PassProgress` says how far a pass has been drawn.
#[derive(Default)]
pub struct PassProgress {
    face: u32,
    slicing: Option<Slicing>,
}

impl PassRun<'_> {
    /// Goes on until the pass is done or a slice has been waited for.
    pub fn draw(
        &self,
        target: &Texture,
        pace: &mut dyn Pace,
        progress: &mut PassProgress,
    ) -> PaceStep {
        match self.compiled.home() {
            Some(home) => home.draw_in(|gpu| self.draw_with(gpu, target, pace, progress)),
            None => self.draw_with(self.gpu, target, pace, progress),
        }
    }

    fn draw_with(
        &self,
        gpu: &Gpu,
        target: &Texture,
        pace: &mut dyn Pace,
        progress: &mut PassProgress,
    ) -> PaceStep {
        let pass = self.values.pass;
        let program = self.compiled.program();
        program.activate();
        for ((channel, uniform), unit) in self.compiled.channels(pass).zip(1..) {
            if let Some(texture) = self.values.texture(channel) {
                gpu.bind_texture(unit, texture, channel.sampling);
                program.set(uniform, Shape::INT, &[f64::from(unit)]);
            }
        }

        let geometry = if pass.vertex.is_some() {
            Geometry::Quad
        } else {
            Geometry::Triangle
        };
        let draw = PassDraw {
            size: target.size,
            cost: self.cost,
            draw: &|part| {
                let draw_pixel = || gpu.draw(geometry, Rect::new(0, 0, 1, 1));
                let sketch = self.values.sketch;
                self.compiled
                    .finish_compiling(gpu, sketch, pass, target.format, draw_pixel);
                gpu.draw(geometry, part);
            },
        };
        while progress.face < target.layers {
            for (feed, uniform) in self.compiled.feeds(pass) {
                program.set(uniform, feed.shape, &self.values.get(feed, progress.face));
            }
            let face = RenderTarget::Texture(target, progress.face);
            gpu.bind_target(face, target.size.into());
            if self.needs_clear && progress.slicing.is_none() {
                gpu.clear([0.0; 4]);
            }
            let step = pace.draw_pass(draw, &mut progress.slicing);
            if step != PaceStep::Done {
                return step;
            }
            progress.face += 1;
            progress.slicing = None;
        }
        progress.face = 0;
        PaceStep::Done
    }
}
