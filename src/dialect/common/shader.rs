//! Where a shader's text comes from.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, SourceFile, limits};
use crate::source::Files;
use crate::source::disk::ReadError;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shader {
    File(PathBuf),
    Text {
        name: PathBuf,
        text: Cow<'static, str>,
    },
}

impl Shader {
    pub fn path(&self) -> &Path {
        match self {
            Self::File(path) | Self::Text { name: path, .. } => path,
        }
    }

    /// Reads the text into `files`.
    pub fn open(&self, files: &mut Files) -> Result<FileId, Failure> {
        match self {
            Self::Text { name, text } => {
                Ok(files.sources.add(SourceFile::new(name, text.as_ref())))
            }
            // Whether it is JSON shows only once it is read, so the larger limit holds until then.
            Self::File(path) => files
                .open(path, limits::JSON_BYTES)
                .map_err(|cause| unreadable(&cause).in_file(path).into()),
        }
    }
}

fn unreadable(cause: &ReadError) -> Diagnostic {
    let error = Diagnostic::error(format!("cannot read this shader: {cause}"));
    if !matches!(cause, ReadError::TooLarge(_)) {
        return error;
    }
    let limit = limits::SOURCE_BYTES / limits::MIB;
    error.hint(format!(
        "the limit is for JSON; for a shader it is {limit} MiB"
    ))
}
