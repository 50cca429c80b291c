//! The edits that mend what a diagnostic is about.

use crate::Span;

/// A `Fix` is a change to the user's text that an editor can offer.
#[derive(Clone, Debug, Eq)]
pub struct Fix {
    pub title: String,
    /// Each stretch of text comes with what takes its place.
    pub edits: Vec<(Span, String)>,
}

/// Fixes are equal when they would be shown alike, even if they come from different loads.
impl PartialEq for Fix {
    fn eq(&self, other: &Self) -> bool {
        self.title == other.title
    }
}
