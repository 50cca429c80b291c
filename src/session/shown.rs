//! What a pane draws of its sketch.

use firebox_core::sketch::{Show, ShowTarget};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Shown {
    #[default]
    Image,
    /// The buffer with this name.
    Buffer(String),
    Value(Show),
}

impl Shown {
    pub fn value(&self) -> Option<&Show> {
        match self {
            Self::Value(show) => Some(show),
            Self::Image | Self::Buffer(_) => None,
        }
    }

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
