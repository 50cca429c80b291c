//! What the ffmpeg on the path can encode.

use std::io::ErrorKind;

use firebox_media::ffmpeg::{FfmpegError, Invocation, ListedEncoder, list_encoders};

/// An `FfmpegReport` says which ffmpeg is on the path, and what it can encode.
#[derive(Default, serde::Serialize)]
pub struct FfmpegReport {
    pub error: Option<String>,
    pub version: Option<String>,
    /// An MP4 needs one of these.
    pub h264_encoders: Vec<String>,
    /// A WebM needs one of these.
    pub vp9_encoders: Vec<String>,
}

impl FfmpegReport {
    /// Asks ffmpeg. A failure is a part of the report.
    pub fn find() -> Self {
        Self::ask().unwrap_or_else(|error| Self {
            error: Some(match error {
                FfmpegError::Start { cause, .. } if cause.kind() == ErrorKind::NotFound => {
                    "it is not on the path".into()
                }
                other => other.to_string(),
            }),
            ..Self::default()
        })
    }

    fn ask() -> Result<Self, FfmpegError> {
        let banner = Invocation::ffmpeg("-hide_banner -version").answer()?;
        let version = banner
            .strip_prefix("ffmpeg version ")
            .and_then(|rest| rest.split_whitespace().next());
        let listed = list_encoders()?;
        Ok(Self {
            error: None,
            version: version.map(str::to_owned),
            h264_encoders: names(&listed, "h264"),
            vp9_encoders: names(&listed, "vp9"),
        })
    }
}

fn names(listed: &[ListedEncoder], codec: &str) -> Vec<String> {
    let encoders = listed.iter().filter(|encoder| encoder.codec == codec);
    encoders.map(|encoder| encoder.name.clone()).collect()
}
