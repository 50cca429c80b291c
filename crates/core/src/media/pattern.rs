//! The pictures that are generated rather than read.

/// A `Pattern` names a picture that firebox works out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// Green repeats red, and alpha blue, 37 across and 17 down: 3D noise functions rely on that.
    PairedNoise,
    Noise {
        side: u32,
    },
    RedNoise {
        side: u32,
    },
    Bayer,
    BlueNoise,
    /// This is seamless, and covers the whole range.
    Clouds,
    StandIn,
    /// This is a scene with colours, gradients, edges and detail, for a filter to work on.
    TestCard {
        is_night: bool,
    },
    Checker,
    /// This is a grid of characters, with their distance field.
    Font,
}

impl Pattern {
    /// Says whether the picture that this stands for has only a red channel.
    pub fn is_red_only(self) -> bool {
        matches!(self, Self::RedNoise { .. } | Self::Bayer)
    }
}
