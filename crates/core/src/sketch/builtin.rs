//! The values that the player supplies to any shader that asks.

/// A `Builtin` is the meaning of a built-in uniform, whichever name a host gives it. `help` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub enum Builtin {
    Time,
    Delta,
    /// This is `Delta`, but zero in the first frame.
    Elapsed,
    Frame,
    FrameFromOne,
    FrameRate,
    Date,
    CalendarDate,
    /// The two sides are followed by 1. A cube pass has those of a face.
    Resolution,
    TargetSize,
    PixelSize,
    Button,
    Drag,
    Pointer,
    UnitPointer,
    SampleRate,
    SurfaceSize,
    /// The faces are in the order +X, -X, +Y, -Y, +Z, -Z.
    CubeFace,
    /// A picture that is too large to draw whole is drawn in tiles.
    TileOrigin,
    KeepsAlpha,
}

impl Builtin {
    /// Says what to tell the author of a shader that reads it.
    pub fn help(self) -> &'static str {
        match self {
            Self::Time => "The time since the start, in seconds.",
            Self::Delta | Self::Elapsed => "The time since the frame before, in seconds.",
            Self::FrameFromOne => "The number of this frame, from 1.",
            Self::CalendarDate => {
                "The year, the month from 1, the day from 1, and the seconds since midnight."
            }
            Self::PixelSize => "One over the width and the height of the picture.",
            Self::Button => "`x` is 1 while the left button is held.",
            Self::Frame => "The number of this frame, from 0.",
            Self::FrameRate => "Frames a second.",
            Self::Date => {
                "The year, the month from 0, the day from 1, and the seconds since midnight."
            }
            Self::Resolution => "The width and the height of the picture, in pixels.",
            Self::TargetSize => "The width and the height of what this pass draws into, in pixels.",
            Self::Drag => {
                "In pixels: `xy` is where the mouse was last dragged, and `zw` where it was pressed. `z` is negative once it is released."
            }
            Self::Pointer => "Where the mouse is, in pixels from the bottom left.",
            Self::UnitPointer => "Where the mouse is, from 0 to 1.",
            Self::SampleRate => "Samples of sound a second.",
            Self::SurfaceSize => "The picture's width over its height, and then 1.",
            Self::CubeFace => "Which face of a cube map is being drawn, from 0 to 5.",
            Self::TileOrigin => "Where this tile lies in the whole picture, in pixels.",
            Self::KeepsAlpha => "1 if the picture keeps its transparency, and otherwise 0.",
        }
    }

    /// Says whether the value changes with the clock alone.
    pub fn moves(self) -> bool {
        use Builtin::{CalendarDate, Date, Delta, Elapsed, Frame, FrameFromOne, FrameRate, Time};
        matches!(
            self,
            Time | Delta | Elapsed | Frame | FrameFromOne | FrameRate | Date | CalendarDate
        )
    }

    /// Says whether the value changes with the mouse.
    pub fn follows_mouse(self) -> bool {
        matches!(
            self,
            Self::Drag | Self::Pointer | Self::UnitPointer | Self::Button
        )
    }
}
