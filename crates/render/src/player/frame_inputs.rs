//! Everything from outside the sketch that a frame depends on.

use std::time::Duration;

use firebox_core::geometry::Size;
use firebox_core::sketch::{Builtin, Output, Pass, SAMPLE_RATE, Values};

use super::clock::Moment;
use super::input::{Keyboard, Mouse};

/// `FrameInputs` is everything from outside the sketch that a frame depends on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FrameInputs {
    pub moment: Moment,
    /// This is the size of the whole picture, even when a tile of it is drawn.
    pub size: Size,
    /// This is where the target's bottom left corner lies in the picture.
    pub tile_origin: [u32; 2],
    pub values: Values,
    pub mouse: Mouse,
    pub keyboard: Keyboard,
    pub keeps_alpha: bool,
    /// This is how long the live view waits for a video's frame. A file waits for the exact one.
    pub patience: Option<Duration>,
}

impl FrameInputs {
    /// A moving picture would stutter if it waited longer for a video.
    pub const PATIENCE_WHEN_PLAYING: Duration = Duration::from_millis(4);
    /// A still picture can wait longer for the right frame.
    pub const PATIENCE_WHEN_STILL: Duration = Duration::from_millis(100);

    /// Gives a built-in's value in `pass`. A uniform takes as many of the four as it has room for.
    pub fn builtin(&self, builtin: Builtin, pass: &Pass, face: u32) -> [f64; 4] {
        let scalar = |number: f64| [number, 0.0, 0.0, 0.0];
        let sides = |size: Size| [size.width, size.height, 1, 0].map(f64::from);
        let [width, height, ..] = sides(self.size);
        let [x, y] = self.mouse.pointer;
        let [tile_x, tile_y] = self.tile_origin.map(f64::from);
        match builtin {
            Builtin::Time => scalar(self.moment.time),
            Builtin::Elapsed if self.moment.frame == 0 => scalar(0.0),
            Builtin::Delta | Builtin::Elapsed => scalar(self.moment.delta),
            Builtin::FrameFromOne => scalar(self.moment.frame as f64 + 1.0),
            Builtin::CalendarDate => {
                let [year, month, day, seconds] = self.moment.date;
                [year, month + 1.0, day, seconds]
            }
            Builtin::PixelSize => [1.0 / width, 1.0 / height, 0.0, 0.0],
            Builtin::Button => scalar(self.mouse.is_down().into()),
            Builtin::Frame => scalar(self.moment.frame as f64),
            Builtin::FrameRate if self.moment.delta > 0.0 => scalar(1.0 / self.moment.delta),
            Builtin::FrameRate => scalar(60.0),
            Builtin::Date => self.moment.date,
            Builtin::Resolution if pass.output != Output::Cube => sides(self.size),
            Builtin::Resolution | Builtin::TargetSize => sides(pass.size(self.size, &self.values)),
            Builtin::Drag => self.mouse.drag_value(),
            Builtin::Pointer => [x, y, 0.0, 0.0],
            Builtin::UnitPointer => [x / width, y / height, 0.0, 0.0],
            Builtin::SampleRate => scalar(SAMPLE_RATE.into()),
            Builtin::SurfaceSize => [width / height, 1.0, 0.0, 0.0],
            Builtin::CubeFace => scalar(face.into()),
            Builtin::TileOrigin => [tile_x, tile_y, 0.0, 0.0],
            Builtin::KeepsAlpha => scalar(self.keeps_alpha.into()),
        }
    }
}
