//! Where a shader's text comes from.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{FileId, SourceFile};

use crate::files::{OpenFiles, ReadError};
use crate::limits;
use crate::sketch::Sketch;

/// A `Shader` says where the text of one shader comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shader {
    File(PathBuf),
    /// This is one of several in a file, by its name there.
    Part(PathBuf, String),
    Text {
        name: PathBuf,
        text: Cow<'static, str>,
    },
}

impl Shader {
    /// Gives the file that `sketch` was loaded from.
    pub fn of(sketch: &Sketch) -> Self {
        match &sketch.part {
            Some(name) => Self::Part(sketch.path().into(), name.clone()),
            None => Self::File(sketch.path().into()),
        }
    }

    /// Gives its name within a file that holds several.
    pub fn part(&self) -> Option<&str> {
        match self {
            Self::Part(_, name) => Some(name),
            _ => None,
        }
    }

    /// Gives the file's name, and any part's.
    pub fn name(&self) -> String {
        self.with_part(self.path().file_name().unwrap_or_default().display())
    }

    /// Gives the file's whole path, and any part's name.
    pub fn full_name(&self) -> String {
        self.with_part(self.path().display())
    }

    fn with_part(&self, file: impl Display) -> String {
        self.part()
            .map_or_else(|| file.to_string(), |part| format!("{file}: {part}"))
    }

    /// Gives the path of its file, or the name that stands for one.
    pub fn path(&self) -> &Path {
        match self {
            Self::File(path) | Self::Part(path, _) | Self::Text { name: path, .. } => path,
        }
    }

    /// Reads the text into `files`.
    pub fn open(&self, files: &mut OpenFiles) -> Result<FileId, Failure> {
        match self {
            Self::Text { name, text } => {
                Ok(files.sources.add(SourceFile::new(name, text.as_ref())))
            }
            // Whether it is JSON shows only once it is read, so the larger limit holds until then.
            Self::File(path) | Self::Part(path, _) => files
                .open(path, limits::JSON_BYTES)
                .map_err(|cause| unreadable(&cause).in_file(path).into()),
        }
    }
}

fn unreadable(cause: &ReadError) -> Diagnostic {
    let message = format!("cannot read this shader: {cause}");
    let error = Diagnostic::error(Code::CannotRead, message);
    let limit = limits::SOURCE_BYTES / limits::MIB;
    let hint = match cause {
        ReadError::NotText(_) => {
            "a picture, a sound or a video goes after a shader, as in `firebox a.frag tune.mp3`"
        }
        ReadError::TooLarge(_) => &format!("the limit is for JSON; for a shader it is {limit} MiB"),
        _ => return error,
    };
    error.hint(hint)
}
