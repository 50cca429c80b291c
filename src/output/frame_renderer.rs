//! Takes repeatable pictures of one sketch, of any size.

use std::rc::Rc;
use std::sync::Arc;

use super::picture::Level;
use super::{OutputError, Picture, check_size};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::geometry::{Rect, Size};
use crate::base::limits;
use crate::gpu::{Gpu, Texture};
use crate::player::{FrameInputs, FramePlan, Pacer, Player, Timeline, health};
use crate::sketch::{Sketch, TextureKind, Values};
use crate::translate::Precision;

/// Pictures larger than this are drawn in tiles even if the driver could take them whole, to spare its memory.
const TILE_SIDE: u32 = 4096;
/// Buffers that are played up to a frame are not read back, so a sample of their cost is a wait of its own.
const RUN_UP_FRAMES_A_SAMPLE: i64 = 15;

#[derive(Clone, Copy, Debug)]
pub struct RenderSettings {
    pub size: Size,
    /// Draw this many times as wide and as high, and average.
    pub supersample: u32,
    pub keeps_alpha: bool,
    pub precision: Precision,
}

impl RenderSettings {
    pub fn plain(size: Size, precision: Precision) -> Self {
        Self {
            size,
            supersample: 1,
            keeps_alpha: false,
            precision,
        }
    }
}

pub struct FrameRenderer {
    target: Option<Texture>,
    lens: RenderSettings,
    tile: Size,
    scene: FrameInputs,
    /// The frame that the buffers hold.
    played: Option<(Timeline, i64)>,
    /// Whether any picture so far showed a colour.
    has_seen_colour: bool,
    pacer: Pacer,
    /// Last, since it may be all that keeps the context alive.
    player: Player,
}

impl FrameRenderer {
    pub fn new(
        gpu: Rc<Gpu>,
        sketch: Arc<Sketch>,
        values: Values,
        lens: RenderSettings,
    ) -> Result<Self, Failure> {
        let (size, limit) = (
            check_size(lens.size)?.scaled(lens.supersample.into()),
            gpu.abilities.longest_side,
        );
        let side = TILE_SIDE.min(limit) / lens.supersample * lens.supersample;
        let tile = size.overlap(Size::new(side, side));
        let (sketch, tile) = match (tile != size).then(|| sketch.tiled(tile)).flatten() {
            Some(tiled) => (Arc::new(tiled), tile),
            None if size.longest_side() > limit => {
                return Err(
                    Failure::from(OutputError::CannotTile { size, limit }).in_file(sketch.path())
                );
            }
            None => (sketch, size),
        };
        let scene = FrameInputs {
            size,
            values,
            keeps_alpha: lens.keeps_alpha,
            ..FrameInputs::default()
        };
        let pacer = Pacer::for_files(gpu.clone());
        let player = Player::new(gpu, sketch, &scene.values, lens.precision)?;
        Ok(Self {
            target: None,
            lens,
            tile,
            scene,
            played: None,
            has_seen_colour: false,
            pacer,
            player,
        })
    }

    /// What there is to say about the sketch on this device.
    pub fn notes(&self) -> Vec<Diagnostic> {
        [
            self.player.sketch().notes_with(&self.scene.values),
            self.player.warnings(),
        ]
        .concat()
    }

    /// A warning, if every picture so far was black.
    pub fn blackness(&mut self, is_interrupted: &mut dyn FnMut() -> bool) -> Option<Diagnostic> {
        let can_tell =
            self.target.is_some() && self.tile == self.scene.size && !self.lens.keeps_alpha;
        if !can_tell || self.has_seen_colour {
            return None;
        }
        // Bytes cannot hold what is not a number, so the frame is drawn again in floats.
        let gpu = self.player.gpu();
        let floats = gpu
            .blank(TextureKind::Flat, self.scene.size, gpu.abilities.drawable)
            .ok()
            .filter(|floats| {
                let drawn =
                    self.player
                        .draw(&self.scene, Some(floats), &mut self.pacer, is_interrupted);
                drawn.is_ok_and(|flow| flow.is_continue())
            });
        self.pacer.wait();
        let picture = floats.as_ref().or(self.target.as_ref())?;
        Some(health::explain(
            self.player.gpu(),
            picture,
            self.player.sketch(),
            &self.scene.values,
        ))
    }

    /// The frame `offset` after the start of `timeline`, or `None` if interrupted. Buffers are played up to it from frame 0.
    pub fn shoot<T: Level>(
        &mut self,
        timeline: Timeline,
        offset: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Picture<T>>, Failure> {
        let sketch = self.player.sketch().clone();
        self.try_shoot(timeline, offset, is_interrupted)
            .map_err(|failure| failure.in_file(sketch.path()))
    }

    /// As `shoot`, with nothing to interrupt it.
    pub fn still<T: Level>(
        &mut self,
        timeline: Timeline,
        offset: i64,
    ) -> Result<Picture<T>, Failure> {
        Ok(self
            .shoot(timeline, offset, &mut || false)?
            .expect("nothing interrupts it"))
    }

    fn try_shoot<T: Level>(
        &mut self,
        timeline: Timeline,
        offset: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Picture<T>>, Failure> {
        let moment = timeline.moment(offset);
        if self.player.sketch().has_feedback() && moment.frame > limits::FRAMES {
            return Err(Diagnostic::error(format!(
                "buffers are played from frame 0, and frame {} is past the limit of {}",
                moment.frame,
                limits::FRAMES
            ))
            .into());
        }
        if self.player.sketch().has_feedback()
            && !self.play_up_to(timeline, moment.frame, is_interrupted)?
        {
            return Ok(None);
        }
        self.player.advance();
        (self.scene.moment, self.played) = (moment, Some((timeline, moment.frame)));

        let (whole, factor) = (self.scene.size, self.lens.supersample);
        if self.tile == whole {
            return self.draw_tile(whole.into(), is_interrupted);
        }
        let mut picture = Picture::filled(self.lens.size, [0.0; 4])?;
        for y in (0..whole.height).step_by(self.tile.height as usize) {
            for x in (0..whole.width).step_by(self.tile.width as usize) {
                let part = Rect {
                    x,
                    y,
                    size: self
                        .tile
                        .overlap(Size::new(whole.width - x, whole.height - y)),
                };
                let Some(tile) = self.draw_tile(part, is_interrupted)? else {
                    return Ok(None);
                };
                picture.paste(&tile, x / factor, part.flipped(whole.height).y / factor);
            }
        }
        Ok(Some(picture))
    }

    /// Draws the buffers of every frame before `end` that they have not seen.
    fn play_up_to(
        &mut self,
        timeline: Timeline,
        end: i64,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<bool, Failure> {
        let resumes = self
            .played
            .take()
            .filter(|&(played, frame)| played == timeline && frame < end);
        if resumes.is_none() {
            self.player.restart();
        }
        for frame in resumes.map_or(0, |(_, frame)| frame + 1).max(0)..end {
            self.player.advance();
            self.scene.moment = timeline.moment_of_frame(frame);
            self.pacer.start_frame(FramePlan {
                patience: None,
                doubts_cost: frame % RUN_UP_FRAMES_A_SAMPLE == 0,
            });
            if self
                .player
                .draw(&self.scene, None, &mut self.pacer, is_interrupted)?
                .is_break()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn draw_tile<T: Level>(
        &mut self,
        part: Rect,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Picture<T>>, Failure> {
        let format = T::FORMAT.min(self.player.gpu().abilities.drawable);
        let target = match self.target.take().filter(|target| target.format == format) {
            Some(target) => self.target.insert(target),
            None => self.target.insert(self.player.gpu().blank(
                TextureKind::Flat,
                self.tile,
                format,
            )?),
        };
        self.scene.tile_origin = [part.x, part.y];
        // Another tile or another moment may cost far more than the last one did.
        self.pacer.start_frame(FramePlan {
            patience: None,
            doubts_cost: true,
        });
        if self
            .player
            .draw(&self.scene, Some(target), &mut self.pacer, is_interrupted)?
            .is_break()
        {
            return Ok(None);
        }
        self.pacer.wait();
        let gpu = self.player.gpu();
        let picture = Picture::<T>::read(gpu, target, part.size.into(), self.lens.keeps_alpha);
        // After a reset, a read gives black and no error.
        gpu.check()?;
        let has_colour = |pixel: &[T; 4]| {
            pixel[..3]
                .iter()
                .any(|level| level.to_float() >= 0.5 / 255.0)
        };
        self.has_seen_colour = self.has_seen_colour || picture.pixels().iter().any(has_colour);
        Ok(Some(picture.shrunk(self.lens.supersample)))
    }
}
