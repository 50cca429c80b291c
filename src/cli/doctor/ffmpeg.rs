//! What the ffmpeg on the path can encode.

use std::io::ErrorKind;
use std::process::{Command, Stdio};

#[derive(Default, serde::Serialize)]
pub struct FfmpegReport {
    pub error: Option<String>,
    pub version: Option<String>,
    /// For MP4.
    pub h264_encoders: Vec<String>,
    /// For WebM.
    pub vp9_encoders: Vec<String>,
}

impl FfmpegReport {
    pub fn find() -> Self {
        Self::ask().unwrap_or_else(|error| Self {
            error: Some(error),
            ..Self::default()
        })
    }

    fn ask() -> Result<Self, String> {
        let banner = output("-version")?;
        let version = banner
            .strip_prefix("ffmpeg version ")
            .and_then(|rest| rest.split_whitespace().next());
        let listing = output("-encoders")?;
        Ok(Self {
            error: None,
            version: version.map(str::to_owned),
            h264_encoders: encoders(&listing, "h264"),
            vp9_encoders: encoders(&listing, "vp9"),
        })
    }
}

fn output(flag: &str) -> Result<String, String> {
    let output = Command::new("ffmpeg")
        .args(["-hide_banner", flag])
        .stdin(Stdio::null())
        .output();
    match output {
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).into_owned())
        }
        Ok(output) => {
            let messages = String::from_utf8_lossy(&output.stderr);
            Err(format!(
                "it ended with {}: {}",
                output.status,
                messages.lines().next().unwrap_or("no message")
            ))
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Err("it is not on the path".into()),
        Err(error) => Err(format!("it cannot be started: {error}")),
    }
}

/// Each line of the listing has an encoder's flags, its name, and a description that ends with its codec.
fn encoders(listing: &str, codec: &str) -> Vec<String> {
    let ending = format!("(codec {codec})");
    let lines = listing
        .lines()
        .filter(|line| line.trim_end().ends_with(&ending));
    lines
        .filter_map(|line| line.split_whitespace().nth(1))
        .map(str::to_owned)
        .collect()
}
