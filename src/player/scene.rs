//! Everything from outside the sketch that a frame depends on.

use super::{Keyboard, Moment, Mouse};
use crate::base::geometry::Size;
use crate::sketch::{Builtin, Output, Values};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FrameInputs {
    pub moment: Moment,
    /// Of the whole picture.
    pub size: Size,
    /// Where the target's bottom left corner lies in the picture.
    pub tile_origin: [u32; 2],
    pub values: Values,
    pub mouse: Mouse,
    pub keyboard: Keyboard,
    pub keeps_alpha: bool,
}

impl FrameInputs {
    /// A built-in's value in a pass with `output`. A uniform takes as many of the four as it has room for.
    pub fn builtin(&self, builtin: Builtin, output: Output, face: u32) -> [f64; 4] {
        let one = |number: f64| [number, 0.0, 0.0, 0.0];
        let sides = |size: Size| [size.width, size.height, 1, 0].map(f64::from);
        let ([width, height, ..], [x, y]) = (sides(self.size), self.mouse.pointer);
        match builtin {
            Builtin::Time => one(self.moment.time),
            Builtin::Delta => one(self.moment.delta),
            Builtin::Frame => one(self.moment.frame as f64),
            Builtin::FrameRate => one(if self.moment.delta > 0.0 {
                1.0 / self.moment.delta
            } else {
                60.0
            }),
            Builtin::Date => self.moment.date,
            Builtin::Resolution if output != Output::Cube => sides(self.size),
            Builtin::Resolution | Builtin::TargetSize => sides(output.size(self.size)),
            Builtin::Drag => self.mouse.drag(),
            Builtin::Pointer => [x, y, 0.0, 0.0],
            Builtin::UnitPointer => [x / width, y / height, 0.0, 0.0],
            Builtin::SampleRate => one(44_100.0),
            Builtin::SurfaceSize => [width / height, 1.0, 0.0, 0.0],
            Builtin::CubeFace => one(face.into()),
            Builtin::TileOrigin => [
                self.tile_origin[0].into(),
                self.tile_origin[1].into(),
                0.0,
                0.0,
            ],
            Builtin::KeepsAlpha => one(self.keeps_alpha.into()),
        }
    }
}
