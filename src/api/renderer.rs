//! Drawing with no display, for a program that uses the library.

use std::rc::Rc;
use std::sync::Arc;

use firebox_core::geometry::Size;
use firebox_core::validate::Precision;
use firebox_render::gpu::Gpu;
use firebox_render::output::{FrameRenderer, RenderSettings};
use firebox_render::player::Timeline;

use super::error::Error;
use super::picture::{Picture, checked_size};
use super::sketch::Sketch;

/// A `Renderer` draws sketches with no display.
///
/// It has an OpenGL context of its own, which each call makes current on the calling thread. Any thread may
/// make one, and a program may have several.
pub struct Renderer {
    /// This is kept, so that further frames of one sketch are neither compiled nor played from the start
    /// again.
    latest: Option<CachedRenderer>,
    gpu: Rc<Gpu>,
}

struct CachedRenderer {
    sketch: Sketch,
    size: Size,
    renderer: FrameRenderer,
}

impl Renderer {
    /// Fails where there is no OpenGL, and says what to install.
    pub fn new() -> Result<Self, Error> {
        let gpu = Gpu::headless(None).map_err(Error::new)?;
        Ok(Self::with_gpu(Rc::new(gpu)))
    }

    /// Makes a renderer that draws in `gpu`.
    pub(crate) fn with_gpu(gpu: Rc<Gpu>) -> Self {
        Self { latest: None, gpu }
    }

    /// Gives the opaque picture at `seconds`, as `firebox render` draws it. Buffers are played up to there at
    /// 60 frames a second.
    pub fn render(
        &mut self,
        sketch: &Sketch,
        width: u32,
        height: u32,
        seconds: f64,
    ) -> Result<Picture, Error> {
        self.gpu.make_current().map_err(Error::new)?;
        let size = checked_size(width, height)?;
        let reusable = self.latest.take().filter(|old| old.is_for(sketch, size));
        let cached = match reusable {
            Some(cached) => cached,
            None => CachedRenderer::new(self.gpu.clone(), sketch, size)?,
        };
        let renderer = &mut self.latest.insert(cached).renderer;
        let (timeline, offset) = frame_at(seconds);
        let picture = renderer.render_uninterrupted(timeline, offset);
        picture.map(Picture).map_err(Error::new)
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        // Freeing GL names in another context would destroy that context's objects, so they are leaked.
        if self.gpu.make_current().is_err() {
            std::mem::forget(self.latest.take());
            std::mem::forget(self.gpu.clone());
        }
    }
}

impl CachedRenderer {
    fn new(gpu: Rc<Gpu>, sketch: &Sketch, size: Size) -> Result<Self, Error> {
        let settings = RenderSettings::opaque(size, Precision::High);
        let renderer =
            FrameRenderer::new(gpu, sketch.loaded.clone(), sketch.values.clone(), settings)
                .map_err(Error::new)?;
        Ok(Self {
            sketch: sketch.clone(),
            size,
            renderer,
        })
    }

    fn is_for(&self, sketch: &Sketch, size: Size) -> bool {
        Arc::ptr_eq(&self.sketch.loaded, &sketch.loaded)
            && self.sketch.values == sketch.values
            && self.size == size
    }
}

/// Gives a timeline, and the offset in it of the frame at `seconds`.
fn frame_at(seconds: f64) -> (Timeline, i64) {
    let from_zero = Timeline::at(0.0);
    let from_here = Timeline::at(seconds);
    let frame = from_here.start_frame();
    // A time that falls on a frame is counted from zero, so that buffers can go on from the call before.
    if (from_zero.moment(frame).time - seconds).abs() < 1e-9 {
        (from_zero, frame)
    } else {
        (from_here, 0)
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    /// It is a unit test so that it also runs under Wine.
    #[test]
    fn several_threads_each_have_several_renderers() {
        let draw = |level: u8| {
            let text =
                format!("void main() {{ gl_FragColor = vec4({level}.0 / 255.0, 0, 0, 1); }}");
            let sketch = Sketch::from_source("a.frag", &text).unwrap();
            let mut renderers = [Renderer::new().unwrap(), Renderer::new().unwrap()];
            for index in [0, 1, 0] {
                let picture = renderers[index].render(&sketch, 1, 1, 0.0).unwrap();
                assert_eq!(picture.rgba(), [level, 0, 0, 255]);
            }
        };
        thread::scope(|scope| {
            scope.spawn(|| draw(50));
            scope.spawn(|| draw(100));
        });
        draw(150);
    }
}
