//! What a diagnostic points at.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Position, SourceFile, Span};

#[derive(Clone, Debug)]
pub enum Place {
    /// A file whose text is not at hand.
    Path(PathBuf),
    File(Arc<SourceFile>),
    /// It holds its file, since a load that fails leaves nothing else that does.
    Span(Arc<SourceFile>, Span),
}

impl Place {
    pub fn path(&self) -> &Path {
        match self {
            Self::Path(path) => path,
            Self::File(file) | Self::Span(file, _) => &file.path,
        }
    }

    /// The pass, when one file holds the text of several.
    pub fn pass(&self) -> Option<&str> {
        match self {
            Self::Path(_) => None,
            Self::File(file) | Self::Span(file, _) => file.pass.as_deref(),
        }
    }

    pub fn span(&self) -> Option<Span> {
        match self {
            Self::Path(_) | Self::File(_) => None,
            Self::Span(_, span) => Some(*span),
        }
    }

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
