//! Finds how long a video is, and how many frames it has.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use super::error::VideoError;
use super::ffmpeg;
use crate::sketch::Video;
use crate::source::ReadSet;
use crate::source::disk::ReadError;

const QUESTIONS: &str = "-v error -select_streams v:0 -of json -show_entries stream=r_frame_rate,avg_frame_rate,duration:stream_tags=DURATION:format=duration";
/// A file with uneven frames may claim the rate of its clock.
const FASTEST: f64 = 240.0;

pub fn probe(path: &Path, read_set: &mut ReadSet) -> Result<Video, VideoError> {
    read_set.look_at(path)?;
    if path
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("gif"))
    {
        return probe_gif(path);
    }
    let mut command = Command::new("ffprobe");
    let output = command
        .args(QUESTIONS.split(' '))
        .args(ffmpeg::local_input(path))
        .stdin(Stdio::null())
        .output()
        .map_err(VideoError::NoFfmpeg)?;
    if !output.status.success() {
        return Err(ffmpeg::complaint(&output.stderr));
    }
    let answers: Value = serde_json::from_slice(&output.stdout).map_err(|_| VideoError::Empty)?;
    let stream = &answers["streams"][0];
    let rates = [&stream["r_frame_rate"], &stream["avg_frame_rate"]];
    let rate = rates
        .into_iter()
        .filter_map(fraction)
        .find(|rate| (1e-3..=FASTEST).contains(rate))
        .unwrap_or(60.0);
    let lengths = [
        &stream["duration"],
        &stream["tags"]["DURATION"],
        &answers["format"]["duration"],
    ];
    let length = lengths
        .into_iter()
        .find_map(seconds)
        .filter(|_| stream.is_object())
        .ok_or(VideoError::Empty)?;
    let frame_count = ((length * rate).round() as u64).max(1);
    Ok(Video {
        path: path.into(),
        duration: frame_count as f64 / rate,
        frame_count,
        gif_starts: None,
    })
}

/// `30000/1001`
fn fraction(value: &Value) -> Option<f64> {
    let (above, below) = value.as_str()?.split_once('/')?;
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
}

/// `62.5` or `00:01:02.5`
fn seconds(value: &Value) -> Option<f64> {
    let total = value.as_str()?.split(':').try_fold(0.0, |total, part| {
        Some(60.0 * total + part.parse::<f64>().ok()?)
    })?;
    (total > 0.0 && total < 1e9).then_some(total)
}

fn probe_gif(path: &Path) -> Result<Video, VideoError> {
    let mut options = gif::DecodeOptions::new();
    options.skip_frame_decoding(true);
    let file = BufReader::new(File::open(path).map_err(ReadError::from)?);
    let mut decoder = options
        .read_info(file)
        .map_err(|error| VideoError::Gif(error.to_string()))?;
    let (mut starts, mut hundredths) = (Vec::new(), 0_u64);
    while let Ok(Some(frame)) = decoder.read_next_frame() {
        starts.push(hundredths as f64 / 100.0);
        // Browsers slow the fastest GIFs down.
        hundredths += if frame.delay < 2 {
            10
        } else {
            u64::from(frame.delay)
        };
    }
    if starts.is_empty() {
        return Err(VideoError::Empty);
    }
    Ok(Video {
        path: path.into(),
        duration: hundredths as f64 / 100.0,
        frame_count: starts.len() as u64,
        gif_starts: Some(starts),
    })
}
