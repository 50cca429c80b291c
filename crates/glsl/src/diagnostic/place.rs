//! What a diagnostic points at.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Position, SourceFile, Span};

/// A `Place` is the file, or the text in it, that a diagnostic points at.
#[derive(Clone, Debug)]
pub enum Place {
    /// The file's text is not at hand.
    Path(PathBuf),
    File(Arc<SourceFile>),
    /// It holds its file, since a load that fails leaves nothing else that does.
    Span(Arc<SourceFile>, Span),
}

impl Place {
    /// Gives the path of the file.
    pub fn path(&self) -> &Path {
        match self {
            Self::Path(path) => path,
            Self::File(file) | Self::Span(file, _) => &file.path,
        }
    }

    /// Gives the pass, when one file holds the text of several.
    pub fn pass(&self) -> Option<&str> {
        match self {
            Self::Path(_) => None,
            Self::File(file) | Self::Span(file, _) => file.pass.as_deref(),
        }
    }

    /// Gives the marked text's span, unless the place is a whole file.
    pub fn span(&self) -> Option<Span> {
        match self {
            Self::Path(_) | Self::File(_) => None,
            Self::Span(_, span) => Some(*span),
        }
    }

    /// Gives the line and column, unless the place is a whole file.
    pub fn position(&self) -> Option<Position<'_>> {
        match self {
            Self::Path(_) | Self::File(_) => None,
            Self::Span(file, span) => Some(file.position(span.range())),
        }
    }
}

/// Places are equal when they would be shown alike, even if they come from different loads.
impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        self.path() == other.path()
            && self.pass() == other.pass()
            && self.position() == other.position()
    }
}

impl Eq for Place {}
