//! Draws repeatable pictures of one sketch, of any size.

use std::rc::Rc;
use std::sync::Arc;

use firebox_core::geometry::{Rect, Size};
use firebox_core::limits;
use firebox_core::rewrite::tiles;
use firebox_core::sketch::{Sketch, TextureKind, Values};
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::error::OutputError;
use super::picture::{Component, Picture, check_size};
use crate::debug::{self, PassRunner, Programs};
use crate::gpu::{Gpu, Texture};
use crate::player::{DrawError, FrameInputs, FramePlan, Pacer, Player, Timeline};

/// Pictures larger than this are drawn in tiles even if the driver could take them whole, to spare
/// its memory.
const TILE_SIDE: u32 = 4096;
/// While buffers are played up to a frame, their cost is probed only this often, since each probe
/// adds a wait.
const FRAMES_BETWEEN_PROBES: i64 = 15;

/// `RenderSettings` says how each picture of a render is drawn.
#[derive(Clone, Copy, Debug)]
pub struct RenderSettings {
    pub size: Size,
    /// Each picture is drawn this many times as wide and as high, and averaged.
    pub supersample: u32,
    pub keeps_alpha: bool,
    /// This says whether a shader that works in linear light is left in it, as a file of floats expects.
    pub keeps_linear_light: bool,
    pub precision: Precision,
}

impl RenderSettings {
    /// Makes settings with no supersampling and no transparency.
    pub fn opaque(size: Size, precision: Precision) -> Self {
        Self {
            size,
            supersample: 1,
            keeps_alpha: false,
            keeps_linear_light: false,
            precision,
        }
    }
}

/// A `FrameRenderer` draws any frame of one sketch into memory, in tiles if it must.
pub struct FrameRenderer {
    /// Each tile is drawn into this. The first frame makes it.
    target: Option<Texture>,
    settings: RenderSettings,
    /// This is the same as `inputs.size` if the picture is drawn whole.
    tile_size: Size,
    inputs: FrameInputs,
    /// This is the timeline and the number of the frame that the buffers hold.
    buffered_frame: Option<(Timeline, i64)>,
    /// This says whether any picture so far showed a colour.
    has_seen_colour: bool,
    pacer: Pacer,
    /// This comes last, since it may be all that keeps the context alive.
    player: Player,
}

impl FrameRenderer {
    /// Compiles `sketch` for pictures with `settings`.
    pub fn new(
        gpu: Rc<Gpu>,
        mut sketch: Arc<Sketch>,
        values: Values,
        settings: RenderSettings,
    ) -> Result<Self, Failure> {
        if settings.keeps_linear_light
            && let Some(linear) = sketch.in_linear_light()
        {
            sketch = Arc::new(linear);
        }
        let size = check_size(settings.size)?.scaled(settings.supersample.into());
        let limit = gpu.capabilities.longest_side;
        // Each tile is downsampled by itself, so its side is a multiple of the factor.
        let tile_side = TILE_SIDE.min(limit) / settings.supersample * settings.supersample;
        let mut tile_size = size.overlap(Size::new(tile_side, tile_side));
        if tile_size != size {
            match tiles::tiled(&sketch, tile_size) {
                Some(tiled) => sketch = Arc::new(tiled),
                None if size.longest_side() <= limit => tile_size = size,
                None => {
                    let failure = Failure::from(OutputError::CannotTile { size, limit });
                    return Err(failure.in_file(sketch.path()));
                }
            }
        }
        let inputs = FrameInputs {
            size,
            values,
            keeps_alpha: settings.keeps_alpha,
            ..FrameInputs::default()
        };
        let pacer = Pacer::for_files(gpu.clone());
        let player = Player::new(gpu, sketch, &inputs.values, settings.precision)?;
        Ok(Self {
            target: None,
            settings,
            tile_size,
            inputs,
            buffered_frame: None,
            has_seen_colour: false,
            pacer,
            player,
        })
    }

    /// Gives the warnings and notes about the sketch, on this device.
    pub fn notes(&self) -> Vec<Diagnostic> {
        let mut notes = self.player.sketch().notes_with(&self.inputs.values);
        notes.extend(self.player.warnings());
        notes
    }

    /// Gives a warning, if every picture so far was black.
    pub fn black_warning(
        &mut self,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Option<Diagnostic> {
        let can_tell = self.target.is_some() && !self.is_tiled() && !self.settings.keeps_alpha;
        if !can_tell || self.has_seen_colour || self.player.sketch().shows_value {
            return None;
        }
        // Bytes cannot hold NaN or a negative colour. If floats fail, the bytes still give a warning.
        let floats = self.redraw_in_floats(is_interrupted).ok();
        self.pacer.wait();
        let picture = floats.as_ref().or(self.target.as_ref())?;
        let mut programs = Programs::new(self.player.sketch().clone());
        let mut runner = PassRunner {
            player: &mut self.player,
            pacer: &mut self.pacer,
            inputs: &self.inputs,
            is_interrupted,
            missing_program: None,
        };
        Some(debug::explain_black(&mut runner, &mut programs, picture))
    }

    /// Gives the values of black and white in the last picture, if it shows one with an automatic range.
    pub fn shown_range(&self) -> Option<[f32; 2]> {
        debug::read_range(&self.player)
    }

    /// Brings the buffers to the start of `timeline`, and then lets `look` run the passes again.
    pub fn look_inside<T>(
        &mut self,
        timeline: Timeline,
        look: impl FnOnce(&mut PassRunner<'_>, &mut Programs) -> Result<T, DrawError>,
    ) -> Result<T, Failure> {
        let sketch = self.player.sketch().clone();
        let is_interrupted = &mut || false;
        self.runner_at(timeline, is_interrupted)
            .and_then(|mut runner| look(&mut runner, &mut Programs::new(sketch.clone())))
            .map_err(|error| error.into_failure().in_file(sketch.path()))
    }

    fn runner_at<'a>(
        &'a mut self,
        timeline: Timeline,
        is_interrupted: &'a mut dyn FnMut() -> bool,
    ) -> Result<PassRunner<'a>, DrawError> {
        if self.inputs.size.longest_side() > TILE_SIDE {
            let message =
                format!("looking inside a shader takes a size of at most {TILE_SIDE} a side");
            return Err(Diagnostic::error(Code::PastLimit, message).into());
        }
        self.go_to(timeline, 0, is_interrupted)?;
        self.player
            .draw(&self.inputs, None, &mut self.pacer, is_interrupted)?;
        Ok(PassRunner {
            player: &mut self.player,
            pacer: &mut self.pacer,
            inputs: &self.inputs,
            is_interrupted,
            missing_program: None,
        })
    }

    fn redraw_in_floats(
        &mut self,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Texture, DrawError> {
        let gpu = self.player.gpu();
        let format = gpu.capabilities.drawable;
        let floats = gpu.create_texture(TextureKind::Flat, self.inputs.size, format)?;
        self.player
            .draw(&self.inputs, Some(&floats), &mut self.pacer, is_interrupted)?;
        Ok(floats)
    }

    /// Draws the frame `offset` after the start of `timeline`. Buffers are played up to it from frame 0.
    pub fn render<T: Component>(
        &mut self,
        timeline: Timeline,
        offset: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Picture<T>, DrawError> {
        match self.draw_frame(timeline, offset, is_interrupted) {
            Err(DrawError::Failed(failure)) => {
                Err(failure.in_file(self.player.sketch().path()).into())
            }
            outcome => outcome,
        }
    }

    /// Draws as `render` does, with nothing to interrupt it.
    pub fn render_uninterrupted<T: Component>(
        &mut self,
        timeline: Timeline,
        offset: i64,
    ) -> Result<Picture<T>, Failure> {
        self.render(timeline, offset, &mut || false)
            .map_err(DrawError::into_failure)
    }

    fn is_tiled(&self) -> bool {
        self.tile_size != self.inputs.size
    }

    fn draw_frame<T: Component>(
        &mut self,
        timeline: Timeline,
        offset: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Picture<T>, DrawError> {
        self.go_to(timeline, offset, is_interrupted)?;
        let whole = self.inputs.size;
        if !self.is_tiled() {
            return self.draw_tile(whole.into(), is_interrupted);
        }
        let factor = self.settings.supersample;
        let mut picture = Picture::filled(self.settings.size, [0.0; 4])?;
        for y in (0..whole.height).step_by(self.tile_size.height as usize) {
            for x in (0..whole.width).step_by(self.tile_size.width as usize) {
                let remaining = Size::new(whole.width - x, whole.height - y);
                let size = self.tile_size.overlap(remaining);
                let part = Rect { x, y, size };
                let tile = self.draw_tile(part, is_interrupted)?;
                picture.paste(&tile, x / factor, part.flipped(whole.height).y / factor);
            }
        }
        Ok(picture)
    }

    /// Gets the inputs and the buffers ready for the frame `offset` after the start of `timeline`.
    fn go_to(
        &mut self,
        timeline: Timeline,
        offset: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<(), DrawError> {
        let moment = timeline.moment(offset);
        if self.player.sketch().has_feedback() {
            self.play_up_to(timeline, moment.frame, is_interrupted)?;
        }
        self.player.advance();
        self.inputs.moment = moment;
        self.buffered_frame = Some((timeline, moment.frame));
        Ok(())
    }

    /// Draws the buffers of every frame before `end` that they have not seen.
    fn play_up_to(
        &mut self,
        timeline: Timeline,
        end: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<(), DrawError> {
        if end > limits::FRAMES {
            let limit = limits::FRAMES;
            let message = format!(
                "buffers are played from frame 0, and frame {end} is past the limit of {limit}"
            );
            return Err(Diagnostic::error(Code::PastLimit, message).into());
        }
        let start = match self.buffered_frame.take() {
            Some((buffered, frame)) if buffered == timeline && frame < end => (frame + 1).max(0),
            _ => {
                self.player.restart();
                0
            }
        };
        for frame in start..end {
            self.player.advance();
            self.inputs.moment = timeline.moment_of_frame(frame);
            self.pacer.start_frame(FramePlan {
                time_limit: None,
                rechecks_cost: frame % FRAMES_BETWEEN_PROBES == 0,
            });
            self.player
                .draw(&self.inputs, None, &mut self.pacer, is_interrupted)?;
        }
        Ok(())
    }

    fn draw_tile<T: Component>(
        &mut self,
        part: Rect,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Picture<T>, DrawError> {
        let gpu = self.player.gpu();
        let format = T::FORMAT.min(gpu.capabilities.drawable);
        let target = match self.target.take() {
            Some(target) if target.format == format => target,
            _ => gpu.create_texture(TextureKind::Flat, self.tile_size, format)?,
        };
        let target = self.target.insert(target);
        self.inputs.tile_origin = [part.x, part.y];
        // Another tile or another moment may cost far more than the last one did.
        self.pacer.start_frame(FramePlan {
            time_limit: None,
            rechecks_cost: true,
        });
        self.player
            .draw(&self.inputs, Some(target), &mut self.pacer, is_interrupted)?;
        self.pacer.wait();

        let gpu = self.player.gpu();
        let picture = Picture::<T>::read(gpu, target, part.size.into(), self.settings.keeps_alpha);
        // After a reset, a read gives black and no error.
        gpu.check()?;
        if !self.has_seen_colour {
            self.has_seen_colour = picture.pixels().iter().any(has_colour);
        }
        Ok(picture.downsampled(self.settings.supersample))
    }
}

/// Says whether a pixel would be other than black in eight bits.
fn has_colour<T: Component>([colour @ .., _]: &[T; 4]) -> bool {
    colour.iter().any(|level| level.to_float() >= 0.5 / 255.0)
}
