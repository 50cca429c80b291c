//! The `--scale` setting: the resolution that panes are drawn at.

use std::str::FromStr;

/// A `Scale` is the resolution that panes are drawn at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// This is the pane's own resolution, unless the shader is too slow to move at that.
    Auto,
    /// This gives the picture's sides, as a multiple of the pane's.
    Fixed(f64),
}

/// A `ScaleSyntax` is the error for a value of `--scale` that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("expected `auto`, or a number from 0.01 to 4 such as 0.5 for half the resolution")]
pub struct ScaleSyntax;

impl FromStr for Scale {
    type Err = ScaleSyntax;

    fn from_str(text: &str) -> Result<Self, ScaleSyntax> {
        if text == "auto" {
            return Ok(Self::Auto);
        }
        match text.parse() {
            Ok(factor) if (0.01..=4.0).contains(&factor) => Ok(Self::Fixed(factor)),
            _ => Err(ScaleSyntax),
        }
    }
}
