//! What a pane draws of its sketch.

use firebox_core::sketch::{Show, ShowTarget};

/// `Shown` says what a pane draws: its image, a buffer, or a value from its code.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Shown {
    #[default]
    Image,
    /// This is the buffer with this name.
    Buffer(String),
    Value(Show),
}

impl Shown {
    /// Gives the value that is shown, if one is.
    pub fn value(&self) -> Option<&Show> {
        match self {
            Self::Value(show) => Some(show),
            Self::Image | Self::Buffer(_) => None,
        }
    }

    /// Says whether the heat map of the cost is shown.
    pub fn is_cost(&self) -> bool {
        self.value()
            .is_some_and(|show| show.target == ShowTarget::Cost)
    }
}

impl From<Option<Show>> for Shown {
    fn from(show: Option<Show>) -> Self {
        show.map_or(Self::Image, Self::Value)
    }
}
