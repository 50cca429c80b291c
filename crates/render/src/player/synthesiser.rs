//! Runs a Sound pass, a chunk of samples at a time.

use std::rc::Rc;
use std::sync::Arc;

use firebox_core::geometry::Size;
use firebox_core::sketch::{SAMPLE_RATE, Sketch, Stereo, TextureKind, Values};
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::clock::Moment;
use super::error::DrawError;
use super::frame_inputs::FrameInputs;
use super::pace::{FramePlan, Pacer};
use super::playback::Player;
use crate::gpu::{Gpu, Texture, TextureFormat};

/// Each pixel is one sample.
const CHUNK: Size = Size::new(512, 8);
/// One draw makes this many samples.
pub const CHUNK_SAMPLES: usize = (CHUNK.width * CHUNK.height) as usize;
/// Shadertoy draws this many rows at once, and its times round accordingly.
const BLOCK_ROWS: u32 = 512;

/// A `Synthesiser` draws the samples of a Sound pass.
pub struct Synthesiser {
    target: Texture,
    pacer: Pacer,
    /// This comes last, since it may be all that keeps the context alive.
    player: Player,
}

impl Synthesiser {
    /// Compiles `sound`, which is the sketch of a Sound pass.
    pub fn new(gpu: Rc<Gpu>, sound: Arc<Sketch>, values: &Values) -> Result<Self, Failure> {
        if gpu.capabilities.drawable != TextureFormat::Float {
            let message = "a Sound pass needs 32-bit floats, which this device cannot draw to";
            let error = Diagnostic::error(Code::Graphics, message);
            return Err(error.in_file(sound.path()).into());
        }
        Ok(Self {
            target: gpu.create_texture(TextureKind::Flat, CHUNK, TextureFormat::Float)?,
            pacer: Pacer::for_files(gpu.clone()),
            player: Player::new(gpu, sound, values, Precision::High)?,
        })
    }

    /// Draws the chunk with this `number`, from 0. NaN is silent, and what is too loud is clipped.
    pub fn chunk(
        &mut self,
        number: u32,
        values: &Values,
        is_interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Vec<Stereo>, DrawError> {
        let row = number.saturating_mul(CHUNK.height);
        let block_start = f64::from(row - row % BLOCK_ROWS) * f64::from(CHUNK.width);
        let inputs = FrameInputs {
            moment: Moment {
                time: block_start / f64::from(SAMPLE_RATE),
                ..Moment::default()
            },
            size: CHUNK,
            tile_origin: [0, row],
            values: values.clone(),
            ..FrameInputs::default()
        };
        self.pacer.start_frame(FramePlan::default());
        self.player
            .draw(&inputs, Some(&self.target), &mut self.pacer, is_interrupted)?;
        self.pacer.wait();
        let pixels = self.player.gpu().read_floats(&self.target, CHUNK.into());
        self.player.gpu().check()?;
        let safe = |level: f32| {
            if level.is_nan() {
                0.0
            } else {
                level.clamp(-1.0, 1.0)
            }
        };
        let stereo = |&[left, right, ..]: &[f32; 4]| [left, right].map(safe);
        Ok(pixels.as_chunks().0.iter().map(stereo).collect())
    }
}
