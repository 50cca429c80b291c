//! What firebox asks of each host.

use super::builder::Builder;
use super::options::Options;
use super::pass::Convention;
use crate::base::diagnostic::Failure;
use crate::base::{FileId, limits};
use crate::glsl::Reader;
use crate::glsl::preprocess::PreprocessOptions;
use crate::sketch::{Pass, TextureKind};

pub trait Host {
    /// The largest file that it is asked about.
    fn size_limit(&self) -> u64 {
        limits::SOURCE_BYTES
    }

    /// Whether `file` is in this host's format.
    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool;

    /// Whether a file that it recognises is a shader, rather than a library or something else.
    fn is_drawable(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool;

    /// Whether the preprocessor reads its files as they are.
    fn has_directives(&self) -> bool {
        true
    }

    /// How to find the includes of `file`, and tell what in it is active.
    fn preprocess_options(
        &self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
    ) -> PreprocessOptions {
        options.for_preprocessor(&reader.files.sources[file].path)
    }

    /// The passes of `root`, in drawing order.
    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure>;

    /// The GLSL in `root` as its author gave it to a browser, in drawing order.
    fn texts(
        &self,
        reader: &mut Reader,
        options: &Options,
        root: FileId,
    ) -> Result<Vec<PassText>, Failure>;
}

/// The text of one pass, and what the host would declare before it.
pub struct PassText {
    /// Read as one text. The last is the pass's own.
    pub files: Vec<FileId>,
    pub convention: Convention,
    pub channels: [TextureKind; 4],
    pub is_cube: bool,
}

impl PassText {
    pub fn own_file(&self) -> FileId {
        self.files.last().copied().unwrap_or_default()
    }
}
