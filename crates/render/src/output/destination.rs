//! The name of an output, and what it says: the type of file, and where the number of a frame goes.

use std::ops::Range;
use std::path::{Path, PathBuf};

/// A `FileType` is a format that a render can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileType {
    Png,
    Jpeg,
    Exr,
    Gif,
    Mp4,
    Webm,
    /// This holds the sound alone.
    Wav,
    /// RGBA bytes go to standard output.
    Raw,
}

impl FileType {
    /// Says whether a file holds one picture.
    pub fn is_still(self) -> bool {
        matches!(self, Self::Png | Self::Jpeg | Self::Exr)
    }

    /// Says whether a file holds a stretch of time.
    pub fn is_clip(self) -> bool {
        matches!(self, Self::Gif | Self::Mp4 | Self::Webm | Self::Wav)
    }

    /// Says whether asking for transparency loses nothing.
    pub fn holds_alpha(self) -> bool {
        !matches!(self, Self::Jpeg | Self::Mp4)
    }
}

/// A `Destination` is the file, or the numbered files, that a render writes.
#[derive(Clone, Debug)]
pub struct Destination {
    pub path: PathBuf,
    pub file_type: FileType,
    numbering: Option<Numbering>,
}

/// A `Numbering` is a name with `%04d` in it, taken apart there.
#[derive(Clone, Debug)]
struct Numbering {
    before: String,
    width: usize,
    after: String,
}

impl Numbering {
    /// Finds the last pattern in `name`. Any other percent sign is part of the name.
    fn find(name: &str) -> Option<Self> {
        name.rmatch_indices('%')
            .find_map(|(at, _)| Self::read(&name[..at], &name[at + 1..]))
    }

    /// Reads a pattern from the text on each side of a percent sign.
    fn read(before: &str, rest: &str) -> Option<Self> {
        let (digits, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
        let after = rest.strip_prefix('d')?;
        // In `50%done` and `my%20drawing` the `d` starts a word. Only a pattern has a leading zero.
        if after.starts_with(char::is_alphanumeric) && !digits.starts_with('0') {
            return None;
        }
        let width: u8 = match digits {
            "" => 0,
            _ => digits.parse().ok()?,
        };
        Some(Self {
            before: before.into(),
            width: width.into(),
            after: after.into(),
        })
    }
}

#[derive(Debug, thiserror::Error)]
#[error(
    "expected a name that ends in .png, .jpg, .exr, .gif, .mp4, .webm or .wav, or `-` for raw RGBA"
)]
/// `UnknownFileType` is the error for a name whose ending gives no format.
pub struct UnknownFileType;

impl Destination {
    /// Reads the format and any numbering from `path`.
    pub fn new(path: PathBuf) -> Result<Self, UnknownFileType> {
        let ending = path.extension().unwrap_or_default().to_string_lossy();
        let file_type = match ending.to_lowercase().as_str() {
            _ if path == Path::new("-") => FileType::Raw,
            "png" => FileType::Png,
            "jpg" | "jpeg" => FileType::Jpeg,
            "exr" => FileType::Exr,
            "gif" => FileType::Gif,
            "mp4" => FileType::Mp4,
            "webm" => FileType::Webm,
            "wav" => FileType::Wav,
            _ => return Err(UnknownFileType),
        };
        let numbering = path.to_str().and_then(Numbering::find);
        Ok(Self {
            path,
            file_type,
            numbering,
        })
    }

    /// Says whether each frame gets a file of its own.
    pub fn is_numbered(&self) -> bool {
        self.numbering.is_some()
    }

    /// Gives the file that `frame` is written to.
    pub(super) fn path_of(&self, frame: i64) -> PathBuf {
        let Some(name) = &self.numbering else {
            return self.path.clone();
        };
        format!("{}{frame:02$}{}", name.before, name.after, name.width).into()
    }

    /// Gives the files that `frames` will be written to.
    pub fn paths(&self, frames: Range<i64>) -> impl Iterator<Item = PathBuf> {
        let file_count = if self.is_numbered() { usize::MAX } else { 1 };
        frames.take(file_count).map(|frame| self.path_of(frame))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seventh(name: &str) -> PathBuf {
        Destination::new(name.into()).unwrap().path_of(7)
    }

    #[test]
    fn a_pattern_stands_for_the_frame() {
        for (name, written) in [
            ("f%d.png", "f7.png"),
            ("%04d.png", "0007.png"),
            ("%3d.png", "007.png"),
            ("frame%03d_x.png", "frame007_x.png"),
            ("%02dleft.png", "07left.png"),
            ("%d/a.png", "7/a.png"),
            ("f%d-50%done.png", "f7-50%done.png"),
        ] {
            assert_eq!(seventh(name), Path::new(written));
        }
    }

    #[test]
    fn any_other_percent_sign_is_part_of_the_name() {
        for name in [
            "50%done.png",
            "50%dark/a.png",
            "my%20drawing.png",
            "%d0%b0.png",
            "100%.png",
            "5%+3d.png",
        ] {
            assert_eq!(seventh(name), Path::new(name));
        }
    }
}
