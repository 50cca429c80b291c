//! The encoders that the user's ffmpeg was built with.

use super::error::FfmpegError;
use super::process::Invocation;

/// This is one encoder that ffmpeg lists. It may still lack its library or its hardware.
pub struct ListedEncoder {
    pub name: String,
    /// This is the format that it writes, such as `h264`.
    pub codec: String,
}

/// Asks ffmpeg which encoders it has.
pub fn list_encoders() -> Result<Vec<ListedEncoder>, FfmpegError> {
    let listing = Invocation::ffmpeg("-hide_banner -encoders").answer()?;
    Ok(listing.lines().filter_map(parse_line).collect())
}

/// A line has flags, a name, and a description that ends with the codec unless that is the name.
fn parse_line(line: &str) -> Option<ListedEncoder> {
    let name = line.split_whitespace().nth(1)?;
    let codec = line
        .rsplit_once("(codec ")
        .and_then(|(_, rest)| rest.trim_end().strip_suffix(')'));
    Some(ListedEncoder {
        name: name.into(),
        codec: codec.unwrap_or(name).into(),
    })
}
