//! Draws each pane's frame at its placement.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use firebox_core::geometry::{Rect, Size};
use firebox_core::sketch::{Filter, Sampling, TextureKind, Wrap};
use firebox_glsl::Shape;
use firebox_glsl::diagnostic::Failure;
use firebox_render::gpu::{Geometry, Gpu, Program, RenderTarget, Texture, TextureFormat};
use firebox_render::output::Picture;

use super::effect::Effect;
use crate::session::layout::Placement;
use crate::session::state::Session;
use crate::session::view::Layout;

const UI_BACKGROUND: [f32; 4] = [0.063, 0.063, 0.07, 1.0];
const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// A `DrawTarget` says where a frame is copied to. Here `y` runs up, as it does in GL.
#[derive(Clone, Copy)]
struct DrawTarget<'a> {
    surface: RenderTarget<'a>,
    /// The frame is stretched over this.
    viewport: Rect,
    /// Only this part is drawn.
    scissor: Rect,
}

/// A `Compositor` copies finished frames to a screen or a texture.
pub struct Compositor {
    programs: HashMap<Effect, Program>,
    gpu: Rc<Gpu>,
}

impl Compositor {
    /// Makes a compositor, which compiles each effect when it is first used.
    pub fn new(gpu: Rc<Gpu>) -> Self {
        Self {
            programs: HashMap::new(),
            gpu,
        }
    }

    /// Draws the panes on `surface`, which stands for the part `region` of the screen.
    pub fn draw(
        &mut self,
        session: &Session,
        surface: RenderTarget<'_>,
        region: Rect,
    ) -> Result<(), Failure> {
        let mut frames: Vec<(Placement, &Texture)> = Vec::new();
        for placement in session.placements() {
            if let Some(frame) = session.panes()[placement.pane].shown_frame() {
                frames.push((placement, &frame.texture));
            }
        }
        let is_covered = frames
            .iter()
            .any(|(placement, _)| placement.visible == region);
        if !is_covered {
            let has_ui = session.settings().has_ui;
            self.gpu.bind_target(surface, region.size.into());
            self.gpu.clear(if has_ui { UI_BACKGROUND } else { BLACK });
        }

        let target = |placement: &Placement| DrawTarget {
            surface,
            viewport: on_surface(placement.picture, region),
            scissor: on_surface(placement.visible, region),
        };
        let view = session.view();
        if let (Layout::Diff, [(placement, a), (_, b)]) = (session.layout(), &frames[..]) {
            let gain = view.difference_gain;
            return self.copy(Effect::Difference, &[a, b], gain, target(placement));
        }
        for (placement, texture) in &frames {
            // A frame of bytes has been clamped, so nothing is left in it to mark.
            let effect = if view.has_marks && texture.format != TextureFormat::Byte {
                Effect::Marks
            } else {
                Effect::Plain
            };
            self.copy(effect, &[texture], 1.0, target(placement))?;
        }
        Ok(())
    }

    /// Has the driver compile what the first frame will be copied with, and draws nothing.
    pub fn warm_up(&mut self, session: &Session, surface: RenderTarget<'_>) -> Result<(), Failure> {
        let size = Size::new(3, 3);
        let format = session.settings().frame_format(&self.gpu);
        let texture = self.gpu.create_texture(TextureKind::Flat, size, format)?;
        let target = DrawTarget {
            surface,
            viewport: size.into(),
            scissor: Rect::default(),
        };
        self.copy(Effect::Plain, &[&texture], 1.0, target)
    }

    /// Draws one frame at the bottom left of `surface`.
    pub fn show(&mut self, frame: &Texture, surface: RenderTarget<'_>) -> Result<(), Failure> {
        let target = DrawTarget {
            surface,
            viewport: frame.size.into(),
            scissor: frame.size.into(),
        };
        self.copy(Effect::Plain, &[frame], 1.0, target)
    }

    /// Draws the part `region` of the screen into a texture, and reads it back.
    pub fn read_picture(&mut self, session: &Session, region: Rect) -> Result<Picture, Failure> {
        let texture =
            self.gpu
                .create_texture(TextureKind::Flat, region.size, TextureFormat::Byte)?;
        self.draw(session, RenderTarget::Texture(&texture, 0), region)?;
        let picture = Picture::read(&self.gpu, &texture, region.size.into(), false);
        // After a reset, a read gives black and no error.
        self.gpu.check()?;
        Ok(picture)
    }

    fn copy(
        &mut self,
        effect: Effect,
        textures: &[&Texture],
        gain: f64,
        target: DrawTarget<'_>,
    ) -> Result<(), Failure> {
        let gpu = &*self.gpu;
        gpu.bind_target(target.surface, target.viewport);
        let program = match self.programs.entry(effect) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(effect.link(gpu)?),
        };
        program.activate();
        let set_uniform = |name: &str, shape: Shape, number: f64| {
            if let Some(uniform) = program.uniform(name) {
                program.set(&uniform, shape, &[number]);
            }
        };
        for (texture, (name, unit)) in textures.iter().zip([("a", 1), ("b", 2)]) {
            // Filtering would spread a NaN to the pixels beside it.
            let is_filtered = texture.size != target.viewport.size
                && effect != Effect::Marks
                && texture.format <= gpu.capabilities.filterable;
            let filter = if is_filtered {
                Filter::Linear
            } else {
                Filter::Nearest
            };
            gpu.bind_texture(unit, texture, Sampling::plain(filter, Wrap::Clamp));
            set_uniform(name, Shape::INT, unit.into());
        }
        set_uniform("gain", Shape::floats(1), gain);
        gpu.draw(Geometry::Quad, target.scissor);
        Ok(())
    }
}

/// Says where a rectangle of the screen lies on a surface that stands for `region`.
fn on_surface(rect: Rect, region: Rect) -> Rect {
    let Size { width, height } = rect.size;
    Rect::new(rect.x - region.x, rect.y - region.y, width, height).flipped(region.size.height)
}
