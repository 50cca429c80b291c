//! Loads and draws shaders from strings for the tests of this crate.

use std::rc::Rc;
use std::sync::Arc;

use firebox_angle::Angle;
use firebox_core::World;
use firebox_core::files::MemoryFiles;
use firebox_core::geometry::Size;
use firebox_core::load::{self, Options, Shader};
use firebox_core::sketch::{Sketch, Values};
use firebox_core::validate::Precision;
use firebox_media::MediaCache;

use crate::gpu::Gpu;
use crate::output::{FrameRenderer, Picture, RenderSettings};
use crate::player::Timeline;

/// Loads one shader that has no fault.
pub fn sketch(text: &str) -> Arc<Sketch> {
    let world = World {
        files: &MemoryFiles::of(&[("a.frag", text)]),
        validator: &Angle,
    };
    let shader = Shader::File("a.frag".into());
    let media = &mut MediaCache::default();
    let loaded = load::load(world, &shader, &Options::default(), media);
    Arc::new(loaded.outcome.unwrap())
}

/// Draws `text` as a picture of one pixel.
pub fn pixel(gpu: &Rc<Gpu>, text: &str) -> Vec<u8> {
    let settings = RenderSettings::opaque(Size::new(1, 1), Precision::High);
    let mut renderer =
        FrameRenderer::new(gpu.clone(), sketch(text), Values::new(), settings).unwrap();
    let picture: Picture<u8> = renderer.render_uninterrupted(Timeline::at(0.0), 0).unwrap();
    picture.components
}
