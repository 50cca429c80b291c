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

const SITE_PATTERNS: [(&str, Pattern); 9] = [
    ("08b42b43", Pattern::Font),
    ("f735bee5", Pattern::PairedNoise),
    ("3083c722", Pattern::Noise { side: 64 }),
    ("0c7bf5fe", Pattern::RedNoise { side: 256 }),
    ("0a405623", Pattern::RedNoise { side: 64 }),
    ("85a6d686", Pattern::Bayer),
    ("cb49c003", Pattern::BlueNoise),
    ("27012b4e", Pattern::RedNoise { side: 32 }),
    ("aea6b99d", Pattern::Noise { side: 32 }),
];

impl Pattern {
    /// Gives the pattern of the site's file called `name`, if it is one that can be generated.
    pub fn of_site(name: &str) -> Option<Self> {
        let mut patterns = SITE_PATTERNS.iter();
        Some(patterns.find(|(hash, _)| name.starts_with(hash))?.1)
    }

    /// Says whether the picture that this stands for has only a red channel.
    pub fn is_red_only(self) -> bool {
        matches!(self, Self::RedNoise { .. } | Self::Bayer)
    }
}
